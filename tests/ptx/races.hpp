// Finds the races in one stretch of memory.
#pragma once

#include <cstdlib>
#include <memory>

#include "tests/ptx/barriers.hpp"

namespace ptx {

// A race is two threads at one 4-byte word, with no barrier between that both took part in, unless
// both only read it or both are atomic.
class RaceDetector {
 public:
  // `memory` is its name in a Fault.
  RaceDetector(const Barriers& barriers, std::size_t bytes, const char* memory);

  // Throws a Fault at a race. The thread is numbered within its block.
  void record(std::uint64_t offset, int bytes, Kind access, unsigned thread);

 private:
  // The lanes of one warp that read a word at one time, or else added to it atomically.
  struct Visit {
    Time time;
    Mask lanes;
    std::uint32_t older;  // in `older_visits_`; 0 if there is none
    std::uint16_t warp;
    bool atomic;
  };

  struct Word {
    Time written;
    std::uint32_t writer;
    Visit latest;  // since that write
  };

  void record_among_others(Word& word, Kind access, unsigned thread);
  void record_write(Word& word, unsigned thread);
  void record_visit(Visit& latest, bool atomic, unsigned thread);
  void require_order(Time time, unsigned warp, Mask lanes, unsigned thread) const;
  std::uint32_t keep(const Visit& visit);
  void unlink(std::uint32_t& link);

  const Barriers* barriers_;
  const char* memory_;
  std::unique_ptr<Word, decltype(&std::free)> words_;  // calloc maps only the pages that are used
  std::vector<Visit> older_visits_{Visit{}};
  std::vector<std::uint32_t> vacant_;  // places among them
};

}  // namespace ptx
