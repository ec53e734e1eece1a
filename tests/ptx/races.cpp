#include "tests/ptx/races.hpp"

namespace ptx {
namespace {

[[noreturn]] void report_race(const char* memory, unsigned thread, const std::string& other) {
  throw Fault(std::string("a race on ") + memory + " memory, between thread " +
              std::to_string(thread) + " and " + other);
}

}  // namespace

RaceDetector::RaceDetector(const Barriers& barriers, std::size_t bytes, const char* memory)
    : barriers_(&barriers),
      memory_(memory),
      words_(static_cast<Word*>(std::calloc(bytes / 4 + 1, sizeof(Word))), std::free) {
  if (!words_) throw std::bad_alloc();
}

inline void RaceDetector::require_order(Time time, unsigned warp, Mask lanes,
                                        unsigned thread) const {
  const Mask racing = barriers_->unordered(time, warp, lanes, thread);
  if (racing == 0) return;
  report_race(memory_, thread,
              barriers_->in_this_block(time)
                  ? "thread " + std::to_string(warp * kLanes + std::countr_zero(racing))
                  : "another block");
}

inline void RaceDetector::record_write(Word& word, unsigned thread) {
  Visit& latest = word.latest;
  require_order(latest.time, latest.warp, latest.lanes, thread);
  while (latest.older != 0) {
    const Visit& older = older_visits_[latest.older];
    require_order(older.time, older.warp, older.lanes, thread);
    unlink(latest.older);
  }
  word = {barriers_->now(), thread, {}};
}

inline void RaceDetector::record_visit(Visit& latest, bool atomic, unsigned thread) {
  // Whatever comes after this visit also comes after those before it, which can be forgotten.
  const auto supersede = [&](Visit& visit) {
    if (visit.atomic == atomic) {
      visit.lanes = barriers_->unordered(visit.time, visit.warp, visit.lanes, thread);
    } else {
      require_order(visit.time, visit.warp, visit.lanes, thread);
    }
  };
  for (std::uint32_t* link = &latest.older; *link != 0;) {
    Visit& older = older_visits_[*link];
    supersede(older);
    if (older.lanes == 0) {
      unlink(*link);
    } else {
      link = &older.older;
    }
  }
  supersede(latest);
  const auto warp = static_cast<std::uint16_t>(thread / kLanes);
  const bool joins_latest =
      latest.time == barriers_->now() && latest.warp == warp && latest.atomic == atomic;
  if (latest.lanes != 0 && !joins_latest) {
    // Nothing comes after another block's visit, so that one finds any race that this one would.
    if (!barriers_->in_this_block(latest.time)) return;
    latest.older = keep(latest);
    latest.lanes = 0;
  }
  latest = {barriers_->now(), latest.lanes | Mask{1} << thread % kLanes, latest.older, warp,
            atomic};
}

// Out of line, so that the usual case below stays short.
[[gnu::noinline]] void RaceDetector::record_among_others(Word& word, Kind access, unsigned thread) {
  if (word.written != 0)
    require_order(word.written, word.writer / kLanes, Mask{1} << word.writer % kLanes, thread);
  if (access == Kind::kStore) {
    record_write(word, thread);
  } else {
    record_visit(word.latest, access == Kind::kAtomicAdd, thread);
  }
}

void RaceDetector::record(std::uint64_t offset, int bytes, Kind access, unsigned thread) {
  const Time now = barriers_->now();
  Word* const end = words_.get() + (offset + bytes + 3) / 4;
  for (Word* word = words_.get() + offset / 4; word != end; ++word) {
    // Most words are a thread's own, and what it has just written covers its reads.
    const bool just_written = word->written == now && word->writer == thread;
    if (!just_written) record_among_others(*word, access, thread);
  }
}

std::uint32_t RaceDetector::keep(const Visit& visit) {
  if (vacant_.empty()) {
    older_visits_.push_back(visit);
    return older_visits_.size() - 1;
  }
  const std::uint32_t place = vacant_.back();
  vacant_.pop_back();
  older_visits_[place] = visit;
  return place;
}

void RaceDetector::unlink(std::uint32_t& link) {
  vacant_.push_back(link);
  link = older_visits_[link].older;
}

}  // namespace ptx
