// The GPU of movant_ptx. The environment may set:
//   MOVANT_PTX_MULTIPROCESSORS   how many the card claims, which sizes batches and launches
//   MOVANT_PTX_KILOHERTZ         its clock, which sizes the teams' launches
//   MOVANT_PTX_COUNTERS          to end the output with each kernel's count of PTX instructions
#include <fmt/format.h>

#include <cstdlib>

#include "host/util/table.hpp"
#include "tests/cuda_on_host/stand_in.hpp"
#include "tests/ptx/gpu.hpp"
#include "tests/ptx/launches.hpp"

namespace ptx {
namespace {

class InterpretedGpu : public Gpu {
 public:
  [[nodiscard]] const char* name() const override { return "PTX interpreter"; }

  void prepare(const movant::Study& /*study*/, movant::Resources& /*resources*/) override {
    constexpr int kOfAnRtx4090 = 128;
    const char* const asked = std::getenv("MOVANT_PTX_MULTIPROCESSORS");
    stand_in::card().multiprocessors =
        asked != nullptr ? std::max(1, std::atoi(asked)) : kOfAnRtx4090;
    if (const char* const clock = std::getenv("MOVANT_PTX_KILOHERTZ"))
      stand_in::card().kilohertz = std::atoi(clock);
  }

  Counters run(const Launch& launch,
               const std::vector<std::span<const char>>& allocations) override {
    return execute(launch, allocations);
  }

  [[nodiscard]] bool reports() const override {
    return std::getenv("MOVANT_PTX_COUNTERS") != nullptr;
  }

  std::string report(double realizations) override {
    const auto slots = [&](const Counters& counted) {
      return static_cast<double>(counted.slots) / realizations;
    };
    const auto active = [](const Counters& counted) {
      return static_cast<double>(counted.active_slots) / static_cast<double>(counted.slots);
    };
    movant::TextTable table{{"kernel, per realization", "launches in all", "slots", "active"}};
    for (const auto& [kernel, counted] : profile().kernels) {
      table.push_back({kernel, fmt::to_string(counted.launches),
                       fmt::format("{:.0f}", slots(counted)),
                       fmt::format("{:.0f}%", 100 * active(counted))});
    }
    const Counters all = profile().total();
    return movant::as_columns(table, 1) +
           fmt::format("{{\"slots\": {:.0f}, \"active_lanes\": {:.4f}}}\n", slots(all),
                       active(all));
  }
};

}  // namespace

Gpu& gpu() {
  static InterpretedGpu interpreted;
  return interpreted;
}

}  // namespace ptx
