#include "tests/gpu_model/memory_timing.hpp"

namespace gpu_model {
namespace {

// The different sectors of an access, in order.
class Sectors {
 public:
  Sectors(const Access& access, int slot) {
    // A warp's stacks are interleaved word by word, and lie apart from every allocation.
    const Wide stacks = (Wide{1} << 50U) + (static_cast<Wide>(slot) << 24U);
    if (access.space == Space::kGlobal) {
      for_each_lane(access.lanes, [&](int lane) { add(access.addresses[lane]); });
    } else {
      for (int offset = 0; offset < access.bytes; offset += 4) {
        for_each_lane(access.lanes, [&](int lane) {
          add(stacks + ((access.addresses[lane] + offset) / 4 * kLanes + lane) * 4);
        });
      }
    }
    if (std::is_sorted(begin(), end())) return;
    std::sort(begin(), end());
    count_ = std::unique(begin(), end()) - begin();
  }

  Wide* begin() { return numbers_.data(); }
  Wide* end() { return numbers_.data() + count_; }

 private:
  void add(Wide address) {
    const Wide sector = address / Machine::kSectorBytes;
    if (count_ == 0 || numbers_[count_ - 1] != sector) numbers_[count_++] = sector;
  }

  std::array<Wide, std::size_t{kLanes} * Warp::kWidestOperand> numbers_;
  std::ptrdiff_t count_ = 0;
};

unsigned bit_of(Wide sector) { return 1U << sector % Machine::kLineSectors; }

}  // namespace

// An access is aligned, so two lanes whose first words differ in bank share no bank at all.
int deepest_bank(const Access& access) {
  std::array<Words, Machine::kBanks> wanted;
  std::array<int, Machine::kBanks> depths{};
  for_each_lane(access.lanes, [&](int lane) {
    const auto word = static_cast<Word>(access.addresses[lane] / 4);
    Word* const first = wanted[word % Machine::kBanks].data();
    int& depth = depths[word % Machine::kBanks];
    if (std::find(first, first + depth, word) == first + depth) first[depth++] = word;
  });
  return std::ranges::max(depths);
}

void MemoryTiming::start_launch(int l1_bytes) {
  l1_ = Cache(l1_bytes);
  traffic_ = {};
}

MemoryTiming::Served MemoryTiming::serve(const Access& access, int slot, Cycle start) {
  Served served{0, 0};
  Cache::Line* line = nullptr;
  Wide line_number = 0;
  for (const Wide sector : Sectors(access, slot)) {
    if (line == nullptr || sector / Machine::kLineSectors != line_number) {
      line_number = sector / Machine::kLineSectors;
      line = &l1_.find(line_number).line;
      ++served.lines;
    }
    if (access.writes) {
      write_l2(sector, start);
    } else {
      ++traffic_.l1_reads;
      Cycle& arrival = line->arrival[sector % Machine::kLineSectors];
      if ((line->valid & bit_of(sector)) == 0) arrival = read_l2(sector, start);
      served.arrival = std::max(served.arrival, arrival);
    }
    line->valid |= bit_of(sector);
  }
  return served;
}

Cache::Line& MemoryTiming::reach_l2(Wide sector, Cycle start) {
  l2_free_ = std::max<double>(l2_free_, start) + Machine::kSectorBytes / card_.l2_bytes_a_cycle;
  const auto [line, written_back] = l2_.find(sector / Machine::kLineSectors);
  if (written_back > 0) {
    traffic_.dram_writes += written_back;
    occupy_dram(written_back);
  }
  return line;
}

Cycle MemoryTiming::read_l2(Wide sector, Cycle start) {
  ++traffic_.l2_reads;
  Cache::Line& line = reach_l2(sector, start);
  Cycle& arrival = line.arrival[sector % Machine::kLineSectors];
  if ((line.valid & bit_of(sector)) == 0) {
    ++traffic_.dram_reads;
    occupy_dram(1);
    line.valid |= bit_of(sector);
    arrival = dram_free_ + Machine::kDramLatency;
  }
  return std::max<Cycle>(arrival, l2_free_ + Machine::kL2Latency);
}

void MemoryTiming::write_l2(Wide sector, Cycle start) {
  ++traffic_.l2_writes;
  Cache::Line& line = reach_l2(sector, start);
  line.valid |= bit_of(sector);
  line.dirty |= bit_of(sector);
}

void MemoryTiming::occupy_dram(int sectors) {
  dram_free_ =
      std::max(dram_free_, l2_free_) + Machine::kSectorBytes * sectors / card_.dram_bytes_a_cycle;
}

}  // namespace gpu_model
