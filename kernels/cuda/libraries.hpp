// cuBLAS and cuSOLVER, opened on first use. Linking them would cost every run a quarter of a
// gigabyte, and keep the program from starting on a machine without them.
#pragma once

#include <cublas_v2.h>
#include <cusolverDn.h>

#include <string>

#include "kernels/cuda/runtime.hpp"

namespace movant::cuda {

#define MOVANT_CUBLAS_FUNCTIONS(X) \
  X(cublasCreate_v2)               \
  X(cublasDestroy_v2)              \
  X(cublasSetStream_v2)            \
  X(cublasGetStatusString)         \
  X(cublasZgemmStridedBatched)

// It came with CUDA 12.6.2.
#if CUSOLVER_VERSION >= 11701
#define MOVANT_HAS_LARGE_EIGENSOLVER
#define MOVANT_LARGE_EIGENSOLVER(X) X(cusolverDnXsyevBatched_bufferSize) X(cusolverDnXsyevBatched)
#else
#define MOVANT_LARGE_EIGENSOLVER(X)
#endif

#define MOVANT_CUSOLVER_FUNCTIONS(X)    \
  X(cusolverDnCreate)                   \
  X(cusolverDnDestroy)                  \
  X(cusolverDnSetStream)                \
  X(cusolverDnCreateParams)             \
  X(cusolverDnDestroyParams)            \
  X(cusolverDnCreateSyevjInfo)          \
  X(cusolverDnDestroySyevjInfo)         \
  X(cusolverDnZheevjBatched_bufferSize) \
  X(cusolverDnZheevjBatched)            \
  MOVANT_LARGE_EIGENSOLVER(X)

struct Libraries {
// NOLINTNEXTLINE(bugprone-macro-parentheses): a member's name
#define MOVANT_DECLARE(name) decltype(&::name) name = nullptr;
  MOVANT_CUBLAS_FUNCTIONS(MOVANT_DECLARE)
  MOVANT_CUSOLVER_FUNCTIONS(MOVANT_DECLARE)
#undef MOVANT_DECLARE
  std::string problem;  // why they cannot be used; empty if they can
};

const Libraries& libraries();

void check(cublasStatus_t status, const char* expression, const char* file, int line);
void check(cusolverStatus_t status, const char* expression, const char* file, int line);

}  // namespace movant::cuda
