#include "kernels/cuda/library_route.hpp"

#include <algorithm>

namespace movant::cuda {
namespace {

using kernels::kReceive;
using kernels::kTransmit;

[[maybe_unused]] constexpr int kLargestJacobi = 32;  // heevjBatched slows sharply past this
constexpr int kMostMatrices = 16000;                 // XsyevBatched has refused larger batches
constexpr std::size_t kMostBytes = std::size_t{256} << 20U;

cuDoubleComplex* as_cuda(Entry* entries) { return reinterpret_cast<cuDoubleComplex*>(entries); }

template <class Owner, class Create>
void create(Owner& owner, const Create& function) {
  typename Owner::pointer handle = nullptr;
  MOVANT_CHECK(function(&handle));
  owner.reset(handle);
}

}  // namespace

LibraryRoute::LibraryRoute(const Stream& stream) : stream_(stream) {
  create(blas_, api_.cublasCreate_v2);
  create(solver_, api_.cusolverDnCreate);
  create(parameters_, api_.cusolverDnCreateParams);
  create(jacobi_, api_.cusolverDnCreateSyevjInfo);
  MOVANT_CHECK(api_.cublasSetStream_v2(blas_.get(), stream.get()));
  MOVANT_CHECK(api_.cusolverDnSetStream(solver_.get(), stream.get()));
}

int LibraryRoute::largest_wave(const kernels::Shape& shape) {
  const std::size_t antennas = std::max(shape.antennas[kTransmit], shape.antennas[kReceive]);
  const std::size_t bytes = 5 * antennas * shape.streams() * sizeof(Entry);
  return static_cast<int>(std::min<std::size_t>(kMostMatrices, kMostBytes / bytes)) /
         kernels::kWarpSize * kernels::kWarpSize;
}

void LibraryRoute::release_memory() {
  for (Buffer* buffer : {&factors_, &vectors_, &modes_, &mixes_, &beams_, &eigenvalues_, &loads_,
                         &info_, &workspace_})
    buffer->release();
}

Matrices LibraryRoute::reserve(const kernels::Shape& shape, int count) {
  const std::size_t antennas = std::max(shape.antennas[kTransmit], shape.antennas[kReceive]);
  const std::size_t users = std::max(shape.users[kTransmit], shape.users[kReceive]);
  const std::size_t rank = std::min<std::size_t>(antennas, shape.streams());
  return {factors_.reserve<Entry>(count * antennas * shape.streams()),
          vectors_.reserve<Entry>(count * rank * rank),
          modes_.reserve<Entry>(count * rank * users),
          mixes_.reserve<Entry>(count * rank * users),
          beams_.reserve<Entry>(count * antennas * users),
          eigenvalues_.reserve<double>(count * rank),
          loads_.reserve<double>(count * rank),
          info_.reserve<int>(count)};
}

void LibraryRoute::iterate(const Wave& wave, const kernels::Batch& batch, const int* live,
                           const kernels::IterationSettings& settings) {
  const kernels::Shape& shape = batch.plan.layout.shape;
  const int count = wave.size();
  const Matrices matrices = reserve(shape, count);
  const auto run = [&](LibraryStep step) {
    launch_step(wave, batch, live, settings, matrices, step);
  };
  for (const int s : {kTransmit, kReceive}) {
    const int n = shape.antennas[s];
    const int users = shape.users[s];
    run(s == kTransmit ? LibraryStep::kStageTransmit : LibraryStep::kStageReceive);
    if (users == 0) continue;
    const LibraryStep weigh =
        s == kTransmit ? LibraryStep::kWeighTransmit : LibraryStep::kWeighReceive;
    const int rank = std::min(n, shape.streams());
    const Operand g{matrices.factors, n, n * shape.streams()};
    const Operand u{matrices.vectors, rank, rank * rank};
    const Operand modes{matrices.modes, rank, rank * users};
    const Operand beams{matrices.beams, n, n * users};
    if (rank < n) {
      const Operand mixes{matrices.mixes, rank, rank * users};
      multiply(g.adjoint(), g, u, rank, n, count);
      decompose(matrices, rank, count);
      run(weigh);
      multiply(u, modes, mixes, users, rank, count);
      multiply(g, mixes, beams, users, rank, count);
    } else {
      multiply(g, g.adjoint(), u, n, shape.streams(), count);
      decompose(matrices, n, count);
      multiply(u.adjoint(), g, modes, users, n, count);
      run(weigh);
      multiply(u, modes, beams, users, n, count);
    }
  }
  run(LibraryStep::kFinish);
}

void LibraryRoute::multiply(const Operand& a, const Operand& b, const Operand& c, int columns,
                            int inner, int count) {
  const cuDoubleComplex one{1, 0};
  const cuDoubleComplex zero{0, 0};
  MOVANT_CHECK(api_.cublasZgemmStridedBatched(blas_.get(), a.operation, b.operation, c.rows,
                                              columns, inner, &one, as_cuda(a.data), a.rows,
                                              a.stride, as_cuda(b.data), b.rows, b.stride, &zero,
                                              as_cuda(c.data), c.rows, c.stride, count));
}

LibraryRoute::WorkspaceSize LibraryRoute::workspace_size(const Eigenproblems& problems) {
  const auto [vectors, values, info, order, count] = problems;
  WorkspaceSize size;
#if defined(MOVANT_HAS_LARGE_EIGENSOLVER)
  if (order > kLargestJacobi) {
    MOVANT_CHECK(api_.cusolverDnXsyevBatched_bufferSize(
        solver_.get(), parameters_.get(), CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_UPPER, order,
        CUDA_C_64F, vectors, order, CUDA_R_64F, values, CUDA_C_64F, &size.device, &size.host,
        count));
    return size;
  }
#endif
  int entries = 0;
  MOVANT_CHECK(api_.cusolverDnZheevjBatched_bufferSize(
      solver_.get(), CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_UPPER, order, as_cuda(vectors),
      order, values, &entries, jacobi_.get(), count));
  size.device = entries * sizeof(Entry);
  return size;
}

// The solvers have been reported to fail on the lower triangle, and to return wrong vectors from a
// workspace that was not zeroed. The weighing kernels read every `info`.
void LibraryRoute::solve(const Eigenproblems& problems) {
  const auto [vectors, values, info, order, count] = problems;
  const WorkspaceSize needed = workspace_size(problems);
  const std::size_t bytes = std::max(needed.device, sizeof(Entry));
  void* workspace = workspace_.reserve_bytes(bytes);
  MOVANT_CHECK(cudaMemsetAsync(workspace, 0, bytes, stream_.get()));
#if defined(MOVANT_HAS_LARGE_EIGENSOLVER)
  if (order > kLargestJacobi) {
    MOVANT_CHECK(api_.cusolverDnXsyevBatched(
        solver_.get(), parameters_.get(), CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_UPPER, order,
        CUDA_C_64F, vectors, order, CUDA_R_64F, values, CUDA_C_64F, workspace, needed.device,
        host_workspace_.reserve_bytes(needed.host), needed.host, info, count));
    return;
  }
#endif
  MOVANT_CHECK(api_.cusolverDnZheevjBatched(
      solver_.get(), CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_UPPER, order, as_cuda(vectors),
      order, values, static_cast<cuDoubleComplex*>(workspace),
      static_cast<int>(needed.device / sizeof(Entry)), info, jacobi_.get(), count));
}

void LibraryRoute::decompose(const Matrices& matrices, int order, int count) {
  const auto problems = [&](std::size_t first, int size) {
    return Eigenproblems{matrices.vectors + first * order * order,
                         matrices.eigenvalues + first * order, matrices.info + first, order, size};
  };
  int chunk = count;
  while (chunk > 1 && workspace_size(problems(0, chunk)).device > kMostBytes)
    chunk = (chunk + 1) / 2;
  for (int first = 0; first < count; first += chunk)
    solve(problems(first, std::min(chunk, count - first)));
}

}  // namespace movant::cuda
