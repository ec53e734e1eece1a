// Runs listings that are written by hand on the model.
#pragma once

#include <gmock/gmock.h>

#include "tests/gpu_model/listing.hpp"
#include "tests/gpu_model/multiprocessor.hpp"

namespace gpu_model {

class ListingFixture : public testing::Test {
 protected:
  static constexpr int kWords = 1 << 18;

  // The code starts at 0x40, with R0 = the thread, R2 and R3 = `words`, and R4 and R5 = the
  // thread's word there. It has 4 kB of shared memory, and exits once every scoreboard is free.
  Statistics run(const std::string& code, unsigned threads = kLanes, unsigned blocks = 1) {
    Listing listing(R"(kernel test
      registers 32 shared 4096 stack 0
      00:-:-:4 S2R R0, SR_TID.X
      00:-:-:4 MOV R1, c[0x0][0x28]
      00:-:-:4 LDC.64 R2, c[0x0][0x160]
      00:-:-:4 IMAD.WIDE R4, R0, 0x4, R2
      )" + code + "\n3f:-:-:1 EXIT");
    const auto parameters = std::bit_cast<std::array<char, sizeof(void*)>>(words.data());
    const std::array allocations{
        std::span(reinterpret_cast<const char*>(words.data()), words.size_bytes())};
    profile.clear();
    return multiprocessor.run({listing.kernel("test"), blocks, threads, 0, parameters, allocations},
                              profile);
  }

  Multiprocessor multiprocessor{kRtx4090};
  Profile profile;

 private:
  struct alignas(128) Line {
    std::array<Word, 32> words;
  };
  std::vector<Line> lines_ = std::vector<Line>(kWords / 32);

 protected:
  std::span<Word> words{lines_[0].words.data(), kWords};
};

}  // namespace gpu_model
