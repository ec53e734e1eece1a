// The launchers of the steps over records.
#include "kernels/cuda/launch.hpp"

namespace movant::cuda {
namespace {

template <class Step>
struct RecordBody {
  kernels::Batch batch;
  Step step;

  __device__ void operator()(int slot) const { run_on_slot(step, batch, slot); }
};

template <class Steps>
struct PipelineBody {
  kernels::Batch batch;
  Pipeline pipeline;

  __device__ void operator()(int slot) const { Steps::run(pipeline, batch, slot); }
};

template <class Variant>
void launch_alone(const Wave& wave, const kernels::Batch& batch, const Variant& any_step) {
  std::visit(
      [&]<class Step>(const Step& step) {
        if constexpr (Pipeline::kTakes<Step>) {
          throw std::logic_error("a pipeline's step has no kernel of its own");
        } else {
          launch(wave, RecordBody<Step>{batch, step});
        }
      },
      any_step);
}

}  // namespace

void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::TransferStep& step) {
  launch_alone(wave, batch, step);
}

void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::ExactStep& step) {
  launch_alone(wave, batch, step);
}

template <class Steps>
void launch_steps(const Wave& wave, const kernels::Batch& batch, const Pipeline& pipeline) {
  launch(wave, PipelineBody<Steps>{batch, pipeline});
}
template void launch_steps<Opening>(const Wave&, const kernels::Batch&, const Pipeline&);
template void launch_steps<Closing>(const Wave&, const kernels::Batch&, const Pipeline&);

cudaError_t probe_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes,
                               for_each_index<PipelineBody<Opening>, kResidentThreads, kBlockSize>);
}

}  // namespace movant::cuda
