// The GPU of movant_model. The environment may set:
//   CARD                   4090 or 3070
//   MOVANT_MODEL_PROFILE   a folder for each kernel's counts by instruction
//   MOVANT_MODEL_LISTING   other machine code than the build's
#include <cstdlib>

#include "host/study/limits.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"
#include "tests/cuda_on_host/stand_in.hpp"
#include "tests/gpu_model/listing.hpp"
#include "tests/gpu_model/multiprocessor.hpp"
#include "tests/gpu_model/report.hpp"
#include "tests/ptx/gpu.hpp"
#include "tests/ptx/launches.hpp"

namespace gpu_model {
namespace {

std::string setting(const char* name, std::string_view otherwise) {
  const char* const value = std::getenv(name);
  return std::string(value != nullptr && *value != '\0' ? value : otherwise);
}

Card chosen_card() {
  const std::string name = setting("CARD", kRtx4090.name);
  std::string known;
  for (const Card& card : kCards) {
    if (card.name == name) return card;
    known += fmt::format("{}{}", known.empty() ? "" : " and ", card.name);
  }
  movant::refuse("CARD: the model has no card {}; it has {}", movant::in_quotes(name), known);
}

std::string text_of_listing() {
  const std::string path = setting("MOVANT_MODEL_LISTING", MOVANT_LISTING);
  movant::File file = movant::File::to_read(path);
  std::string text(std::filesystem::file_size(path), '\0');
  file.read_at(0, text.data(), text.size());
  return text;
}

// The interpreter pads the parameters. In the constant bank, only their alignment parts them.
std::vector<char> parameters_of(const ptx::Launch& launch) {
  const ptx::Function& function = launch.module->function(launch.kernel);
  std::vector<char> packed;
  for (const ptx::Variable& parameter : std::span(function.variables).first(function.parameters)) {
    const std::size_t alignment = 1 << std::countr_zero(parameter.bytes | 8U);
    packed.resize((packed.size() + alignment - 1) / alignment * alignment);
    const auto first = launch.parameters.begin() + parameter.offset;
    packed.insert(packed.end(), first, first + parameter.bytes);
  }
  return packed;
}

class ModelledGpu : public ptx::Gpu {
 public:
  [[nodiscard]] const char* name() const override { return "GPU model"; }

  // One batch fills the one multiprocessor's queues, as a large run fills a card's.
  void prepare(const movant::Study& study, movant::Resources& resources) override {
    constexpr std::int64_t kDefaultRealizations = 10000;
    stand_in::card().multiprocessors = 1;
    if (resources.threads == 0) resources.threads = 1;
    if (resources.batch == 0) {
      resources.batch = std::clamp<std::int64_t>(study.realizations.value_or(kDefaultRealizations),
                                                 1, movant::limits::kBatch);
    }
    if (!profile_folder_.empty()) movant::make_folder(profile_folder_);
  }

  ptx::Counters run(const ptx::Launch& launch,
                    const std::vector<std::span<const char>>& allocations) override {
    const std::string kernel_name = ptx::short_name(launch.kernel);
    // The model has no barrier for a whole block, which these need.
    if (kernel_name == ptx::kThrust) return ptx::execute(launch, allocations);
    const Kernel& kernel = listing_.kernel(launch.kernel);
    const std::vector<char> parameters = parameters_of(launch);
    Profiled& profiled = profiles_[launch.kernel];
    profiled.kernel = &kernel;
    const Statistics counted = multiprocessor_.run(
        {kernel, launch.blocks, launch.block_size, static_cast<int>(launch.dynamic_shared_bytes),
         parameters, allocations},
        profiled.profile);
    kernels_[kernel_name].add(counted);
    return {.launches = 1,
            .slots = static_cast<std::int64_t>(kLanes * counted.instructions),
            .active_slots = static_cast<std::int64_t>(counted.active_lanes),
            .bytes_past_l1 = static_cast<std::int64_t>(counted.traffic.bytes_past_l1())};
  }

  [[nodiscard]] bool reports() const override { return true; }

  void restart_counts() override {
    kernels_.clear();
    profiles_.clear();
  }

  std::string report(double realizations) override {
    if (!profile_folder_.empty()) {
      for (const auto& [mangled, profiled] : profiles_) {
        movant::write_whole_file(profile_folder_ / (ptx::short_name(mangled) + ".profile"),
                                 profile_of(*profiled.kernel, profiled.profile));
      }
    }
    return report_of(kernels_, ptx::profile().total(), card_, realizations);
  }

 private:
  struct Profiled {
    const Kernel* kernel;
    Profile profile;
  };

  Card card_ = chosen_card();
  std::filesystem::path profile_folder_ = setting("MOVANT_MODEL_PROFILE", "");
  Listing listing_{text_of_listing()};
  Multiprocessor multiprocessor_{card_};
  std::map<std::string, Statistics> kernels_;  // by short name
  std::map<std::string, Profiled> profiles_;   // by mangled name
};

}  // namespace
}  // namespace gpu_model

ptx::Gpu& ptx::gpu() {
  static gpu_model::ModelledGpu modelled;
  return modelled;
}
