// The CUDA backend's engine: one stream, and the buffers of one batch. Channels are drawn on the
// device, and only the rows of results come back.
#include <algorithm>
#include <limits>
#include <optional>
#include <utility>

#include "kernels/cuda/devices.hpp"
#include "kernels/cuda/library_route.hpp"
#include "kernels/cuda/team_route.hpp"
#include "kernels/cuda/workload.hpp"

namespace movant::cuda {
namespace {

constexpr int kUnbounded = std::numeric_limits<int>::max();

class CudaEngine final : public kernels::Engine {
 public:
  // The device must be current.
  explicit CudaEngine(const EngineOptions& options) : options_(options) {
    std::size_t free_bytes = 0;
    std::size_t total_bytes = 0;
    MOVANT_CHECK(cudaMemGetInfo(&free_bytes, &total_bytes));
    resident_ =
        kResidentThreads * device_attribute(cudaDevAttrMultiProcessorCount, options.device.index);
    // The rest is left for the libraries and for other programs.
    batch_limits_ = {free_bytes / 10 * 6 / options.engines_on_device, 4 * resident_, true,
                     kernels::kWarpSize, resident_};
    if (options.route == RouteChoice::kLibrary && !libraries().problem.empty())
      throw std::runtime_error("the library route cannot run: " + libraries().problem);
  }
  CudaEngine(const CudaEngine&) = delete;
  CudaEngine& operator=(const CudaEngine&) = delete;
  ~CudaEngine() override {
    cudaSetDevice(options_.device.index);
    cudaStreamSynchronize(stream_.get());
  }

  [[nodiscard]] kernels::BatchLimits batch_limits() const override { return batch_limits_; }

  void open(const kernels::Plan& plan, int count, std::span<const double> conditions,
            std::span<const double> given) override {
    MOVANT_CHECK(cudaSetDevice(options_.device.index));
    stream_.synchronize();  // a batch that was abandoned may still be using the buffers
    const std::size_t slots = static_cast<std::size_t>(count + kernels::kWarpSize - 1) /
                              kernels::kWarpSize * kernels::kWarpSize;
    batch_.plan = plan;
    batch_.count = count;
    batch_.segments = static_cast<int>(conditions.size()) / plan.record.conditions_size;
    batch_.record_tiling = batch_.state_tiling = kernels::warp_tiling();
    live_count_.reset();
    waiting_ = {};
    releasing_if_full([&] {
      batch_.records = static_cast<double*>(records_.reserve_bytes(slots * plan.record_bytes()));
      batch_.states = states_.reserve_bytes(slots * plan.state_bytes());
      batch_.workspaces = workspaces_.reserve_bytes(slots * plan.workspace_bytes());
      batch_.outputs = outputs_.reserve<double>(output_size());
      live_ = live_slots_.reserve<int>(count);
      results_ = downloaded_.reserve<double>(output_size());
      upload(conditions, given);
    });
  }

  void run(const kernels::TransferStep& step) override { take(step); }
  void run(const kernels::ExactStep& step) override { take(step); }
  void run(const kernels::SolverStep& step) override { take(step); }
  void converge(const kernels::IterationSettings& settings) override { gather(Converge{settings}); }

  bool iterate(const kernels::IterationSettings& settings) override {
    run_waiting();
    releasing_if_full([&] {
      if (!live_count_) compact();
      if (const auto size = team_size(settings)) {
        teams_.iterate(batch_, settings, *size, live_, *live_count_);
      } else {
        iterate_in_waves(settings);
      }
      compact();
    });
    return *live_count_ > 0;
  }

  [[nodiscard]] bool any_running() override {
    run_waiting();
    releasing_if_full([&] { compact(); });
    return *live_count_ > 0;
  }

  std::span<const double> results() override {
    run_waiting();
    MOVANT_CHECK(cudaMemcpyAsync(results_, batch_.outputs, output_size() * sizeof(double),
                                 cudaMemcpyDeviceToHost, stream_.get()));
    stream_.synchronize();
    return {results_, output_size()};
  }

 private:
  [[nodiscard]] const kernels::Shape& shape() const { return batch_.plan.layout.shape; }
  [[nodiscard]] std::size_t output_size() const {
    return static_cast<std::size_t>(batch_.count) * batch_.plan.output_size;
  }

  // The convex step of `sca-bsum` has no eigendecomposition to hand to a library.
  [[nodiscard]] bool takes_library_route(const kernels::Shape& sizes, bool single,
                                         kernels::Beamforming beamforming) const override {
    if (beamforming != kernels::Beamforming::kFractional) return false;
    if (options_.route != RouteChoice::kFaster) return options_.route == RouteChoice::kLibrary;
    return library_route_wins(sizes, single, options_.device.double_cost) &&
           libraries().problem.empty();
  }

  [[nodiscard]] bool by_library(const kernels::IterationSettings& settings) const {
    return takes_library_route(shape(), batch_.plan.single, settings.beamforming);
  }
  [[nodiscard]] std::optional<TeamSize> team_size(
      const kernels::IterationSettings& settings) const {
    if (by_library(settings)) return {};
    return team_size_for(shape(), settings.beamforming, batch_.plan.single);
  }

  // Steps that a pipeline takes wait for those after them.
  template <class Variant>
  void take(const Variant& any_step) {
    std::visit(
        [&]<class Step>(const Step& step) {
          if constexpr (Pipeline::kTakes<Step>) {
            gather(step);
          } else {
            run_waiting();
            launch_alone(any_step);
          }
        },
        any_step);
  }

  template <class Step>
  void gather(const Step& step) {
    if (!waiting_.can_end_with<Step>()) run_waiting();
    waiting_.add(step);
  }

  void run_waiting() {
    const Pipeline pipeline = std::exchange(waiting_, {});
    const bool converges = pipeline.has<Converge>();
    const kernels::IterationSettings& settings = pipeline.get<Converge>().settings;
    if (const auto size = converges ? team_size(settings) : std::nullopt) {
      live_count_.reset();
      return releasing_if_full([&] { teams_.solve(batch_, pipeline, *size, stop()); });
    }
    launch_records<Opening>(pipeline);
    if (pipeline.has<kernels::BeginSolve>())
      launch_alone(kernels::SolverStep{pipeline.get<kernels::BeginSolve>()});
    if (converges) releasing_if_full([&] { converge_in_threads(settings); });
    launch_records<Closing>(pipeline);
  }

  template <class Launch>
  void over_records(const Launch& launch) {
    in_waves(batch_.count, step_workload(shape(), false, resident_).threads, launch);
  }
  template <class Steps>
  void launch_records(const Pipeline& pipeline) {
    if (Steps::in(pipeline))
      over_records([&](const Wave& wave) { launch_steps<Steps>(wave, batch_, pipeline); });
  }
  template <class RecordStep>
  void launch_alone(const RecordStep& step) {
    over_records([&](const Wave& wave) { launch_step(wave, batch_, step); });
  }
  void launch_alone(const kernels::SolverStep& step) {
    live_count_.reset();  // these steps may set a slot running
    const Workload load = step_workload(shape(), batch_.plan.single, resident_);
    const auto launch =
        batch_.plan.single ? SolverSteps<float>::launch_step : SolverSteps<double>::launch_step;
    const int parts = std::visit([&](const auto& kernel) { return kernel.parts(shape()); }, step);
    in_waves(batch_.count, load.threads, [&](const Wave& wave) {
      for (int first = 0; first < parts; first += load.repeats) {
        if (first > 0) heed_stop();
        launch(wave, batch_, step, first, std::min(first + load.repeats, parts));
      }
    });
  }

  void launch_fused(const kernels::IterationSettings& settings, const Queues& queues) const {
    (batch_.plan.single
         ? FusedRoute<float>::launch_iterations
         : FusedRoute<double>::launch_iterations)(stream_.get(), batch_, settings, queues);
  }

  // One iteration of each live slot, in a thread of its own.
  void iterate_in_waves(const kernels::IterationSettings& settings) {
    const int threads =
        iteration_threads(shape(), settings.beamforming, batch_.plan.single, resident_);
    if (by_library(settings)) {
      if (!library_) library_.emplace(stream_);
      in_waves(*live_count_, std::min(threads, LibraryRoute::largest_wave(shape())),
               [&](const Wave& wave) { library_->iterate(wave, batch_, live_, settings); });
    } else {
      in_waves(*live_count_, threads, [&](const Wave& wave) {
        launch_fused(settings, {live_ + wave.first, wave.size(), wave.size(), kUnbounded, 1});
      });
    }
  }

  // A fused launch is bounded by passes, so that no lane waits for another's sweeps.
  void converge_in_threads(const kernels::IterationSettings& settings) {
    std::optional<Queues> last;
    for (compact(); *live_count_ > 0; compact()) {
      if (by_library(settings)) {
        iterate_in_waves(settings);
        continue;
      }
      const Workload queued = queue_workload(
          shape(), settings.beamforming, batch_.plan.single, resident_, *live_count_,
          last ? next_passes(shape(), {last->threads, last->passes}, last->count, *live_count_)
               : first_passes(shape()));
      last = {live_, *live_count_, queued.threads, queued.repeats, kUnbounded};
      launch_fused(settings, *last);
    }
  }

  void compact() {
    live_count_ = list_running(stream_, batch_, live_, compaction_);
    stop().honour();
  }

  // Before a launch. One that is queued cannot be called back, so only a few may be.
  void heed_stop() {
    constexpr unsigned kMostQueued = 4;
    if (stop().flag != nullptr && ++launches_ % kMostQueued == 0) stream_.synchronize();
    stop().honour();
  }

  void upload(std::span<const double> conditions, std::span<const double> given) {
    const std::size_t size = conditions.size() + given.size();
    auto* staged = staged_.reserve<double>(size);
    auto* inputs = inputs_.reserve<double>(size);
    std::copy(given.begin(), given.end(), std::copy(conditions.begin(), conditions.end(), staged));
    MOVANT_CHECK(cudaMemcpyAsync(inputs, staged, size * sizeof(double), cudaMemcpyHostToDevice,
                                 stream_.get()));
    batch_.conditions = inputs;
    batch_.given = given.empty() ? nullptr : inputs + conditions.size();
  }

  template <class Launch>
  void in_waves(int count, int threads, const Launch& launch) {
    for (int first = 0; first < count; first += threads) {
      heed_stop();
      launch(Wave{stream_.get(), first, std::min(first + threads, count)});
    }
  }

  // The smaller batch that is tried next must not find the memory held by this one.
  template <class Action>
  void releasing_if_full(const Action& action) {
    try {
      action();
    } catch (const kernels::OutOfMemory&) {
      for (Buffer* buffer : {&inputs_, &records_, &states_, &workspaces_, &outputs_, &live_slots_,
                             &staged_, &downloaded_})
        buffer->release();
      teams_.release_memory();
      if (library_) library_->release_memory();
      throw;
    }
  }

  EngineOptions options_;
  kernels::BatchLimits batch_limits_{};
  int resident_ = 0;
  unsigned launches_ = 0;
  Stream stream_;
  Buffer inputs_, records_, states_, workspaces_, outputs_, live_slots_, compaction_;
  Buffer staged_{Memory::kPinned}, downloaded_{Memory::kPinned};
  std::optional<LibraryRoute> library_;
  TeamRoute teams_{stream_, options_.device.index};
  kernels::Batch batch_{};
  Pipeline waiting_;
  int* live_ = nullptr;
  std::optional<int> live_count_;  // none if the list is out of date
  double* results_ = nullptr;
};

}  // namespace

std::unique_ptr<kernels::Engine> open_engine(const EngineOptions& options) {
  MOVANT_CHECK(cudaSetDevice(options.device.index));
  return std::make_unique<CudaEngine>(options);
}

}  // namespace movant::cuda
