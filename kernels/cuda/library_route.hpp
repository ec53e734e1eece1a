// The route for large arrays: an iteration step by step, with cuBLAS batched products and cuSOLVER
// batched eigendecompositions for both beamformers.
#pragma once

#include <vector>

#include "kernels/cuda/libraries.hpp"
#include "kernels/cuda/library_steps.hpp"

namespace movant::cuda {

class LibraryRoute {
 public:
  explicit LibraryRoute(const Stream& stream);

  // The most threads that a wave may have, so that its matrices stay within a fixed size.
  static int largest_wave(const kernels::Shape& shape);

  // One iteration for the wave's entries of `live`.
  void iterate(const Wave& wave, const kernels::Batch& batch, const int* live,
               const kernels::IterationSettings& settings);

  void release_memory();

 private:
  template <class Handle, class Status>
  using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Status (*)(Handle)>;

  // A batch of column-major matrices.
  struct Operand {
    Entry* data;
    int rows;
    int stride;
    cublasOperation_t operation = CUBLAS_OP_N;

    [[nodiscard]] Operand adjoint() const { return {data, rows, stride, CUBLAS_OP_C}; }
  };
  struct Eigenproblems {
    Entry* vectors;
    double* values;
    int* info;
    int order;
    int count;
  };
  struct WorkspaceSize {
    std::size_t device = 0;
    std::size_t host = 0;
  };

  Matrices reserve(const kernels::Shape& shape, int count);
  // c (c.rows × columns) = a b, summed over `inner`.
  void multiply(const Operand& a, const Operand& b, const Operand& c, int columns, int inner,
                int count);
  // In chunks whose workspace stays within a fixed size.
  void decompose(const Matrices& matrices, int order, int count);
  WorkspaceSize workspace_size(const Eigenproblems& problems);
  void solve(const Eigenproblems& problems);

  const Libraries& api_ = libraries();
  const Stream& stream_;
  Owned<cublasHandle_t, cublasStatus_t> blas_{nullptr, api_.cublasDestroy_v2};
  Owned<cusolverDnHandle_t, cusolverStatus_t> solver_{nullptr, api_.cusolverDnDestroy};
  Owned<cusolverDnParams_t, cusolverStatus_t> parameters_{nullptr, api_.cusolverDnDestroyParams};
  Owned<syevjInfo_t, cusolverStatus_t> jacobi_{nullptr, api_.cusolverDnDestroySyevjInfo};
  Buffer factors_, vectors_, modes_, mixes_, beams_, eigenvalues_, loads_, info_, workspace_;
  Buffer host_workspace_{Memory::kPinned};
};

}  // namespace movant::cuda
