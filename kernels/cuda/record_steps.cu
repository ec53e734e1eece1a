// The launchers of the steps over records.
#include "kernels/cuda/launch.hpp"

namespace movant::cuda {
namespace {

template <class Step>
struct TransferBody {
  kernels::Batch batch;
  Step step;

  __device__ void operator()(int slot) const { step(batch, slot); }
};

template <class Step>
struct ExactBody {
  kernels::Batch batch;
  Step step;

  __device__ void operator()(int slot) const {
    const kernels::Plan& plan = batch.plan;
    double* work =
        kernels::warp_tiling()
            .elements_of(static_cast<double*>(batch.workspaces), slot, plan.layout.work.exact_size)
            .base;
    step(kernels::Record<double>{&plan.layout, &plan.record, batch.record(slot).base, work,
                                 plan.seed},
         batch.link<double>(slot));
  }
};

}  // namespace

void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::TransferStep& step) {
  std::visit(
      [&](const auto& transfer) {
        launch(wave, TransferBody<std::decay_t<decltype(transfer)>>{batch, transfer});
      },
      step);
}

void launch_step(const Wave& wave, const kernels::Batch& batch, const kernels::ExactStep& step) {
  std::visit(
      [&](const auto& exact) {
        launch(wave, ExactBody<std::decay_t<decltype(exact)>>{batch, exact});
      },
      step);
}

cudaError_t probe_kernels() {
  cudaFuncAttributes attributes{};
  return cudaFuncGetAttributes(&attributes,
                               for_each_index<ExactBody<kernels::DrawChannel>, kResidentThreads>);
}

}  // namespace movant::cuda
