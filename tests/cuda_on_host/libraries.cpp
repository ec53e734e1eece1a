// The stand-in's cuBLAS and cuSOLVER: BLAS and LAPACK, behind the documented rules for the
// arguments and the precautions that the real eigensolvers have been reported to need.
#include <cblas.h>
#include <cublas_v2.h>
#include <cusolverDn.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstring>
#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>

#include "tests/cuda_on_host/device.hpp"

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name):
// NVIDIA's names
struct cublasContext {
  cudaStream_t stream = nullptr;
};
struct cusolverDnContext {
  cudaStream_t stream = nullptr;
};
struct cusolverDnParams {};
struct syevjInfo {};

namespace {

using stand_in::hold;
using stand_in::is_current;
using stand_in::on_device;
using Number = std::complex<double>;

template <class Status, class Handle>
Status create(Handle** handle) {
  const auto lock = hold();
  *handle = new Handle;
  ++stand_in::counts().resources;
  return Status{};
}

template <class Status, class Handle>
Status destroy(Handle* handle) {
  const auto lock = hold();
  delete handle;
  --stand_in::counts().resources;
  return Status{};
}

bool is_operand(const void* data, int rows, int columns, int leading, std::int64_t stride,
                int count) {
  return STAND_IN_OBEYS(rows > 0 && columns > 0 && leading >= rows) && STAND_IN_OBEYS(stride > 0) &&
         STAND_IN_OBEYS(
             on_device(data, ((count - 1) * stride + std::int64_t{leading} * (columns - 1) + rows) *
                                 sizeof(Number)));
}

struct EigenCall {
  cusolverEigMode_t mode;
  cublasFillMode_t triangle;
  int n, leading, count;
  void* matrices;
  double* values;
  void* workspace;
  std::size_t workspace_bytes;
  int* info;

  [[nodiscard]] bool is_valid() const {
    return STAND_IN_OBEYS(mode == CUSOLVER_EIG_MODE_VECTOR && triangle == CUBLAS_FILL_MODE_UPPER) &&
           STAND_IN_OBEYS(count > 0 && count <= 16000) &&
           is_operand(matrices, n, n, leading, std::int64_t{leading} * n, count) &&
           STAND_IN_OBEYS(on_device(values, sizeof(double) * n * count)) &&
           STAND_IN_OBEYS(on_device(info, sizeof(int) * count)) &&
           STAND_IN_OBEYS(on_device(workspace, workspace_bytes)) &&
           STAND_IN_OBEYS(workspace_bytes >= count * stand_in::faults().workspace_a_matrix);
  }

  void operator()() const {
    const auto* bytes = static_cast<const char*>(workspace);
    if (!STAND_IN_OBEYS(*bytes == 0 && std::memcmp(bytes, bytes + 1, workspace_bytes - 1) == 0))
      std::abort();
    std::memset(workspace, 0xFF, workspace_bytes);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      Number* matrix = static_cast<Number*>(matrices) + i * leading * n;
      // LAPACKE refuses a NaN.
      if (!STAND_IN_OBEYS(
              LAPACKE_zheev(LAPACK_COL_MAJOR, 'V', 'U', n, matrix, leading, values + i * n) == 0))
        std::abort();
      info[i] = stand_in::counts().matrices++ == stand_in::faults().unconverged_matrix ? n + 1 : 0;
    }
  }
};

cusolverStatus_t submit(cusolverDnHandle_t handle, const EigenCall& call) {
  const auto lock = hold();
  if (!STAND_IN_OBEYS(is_current(handle->stream)) || !call.is_valid())
    return CUSOLVER_STATUS_INVALID_VALUE;
  ++stand_in::counts().eigensolves;
  stand_in::counts().largest_order = std::max(stand_in::counts().largest_order, call.n);
  stand_in::enqueue(handle->stream, call);
  return CUSOLVER_STATUS_SUCCESS;
}

}  // namespace

cublasStatus_t cublasCreate_v2(cublasHandle_t* handle) { return create<cublasStatus_t>(handle); }
cublasStatus_t cublasDestroy_v2(cublasHandle_t handle) { return destroy<cublasStatus_t>(handle); }
cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t* handle) {
  return create<cusolverStatus_t>(handle);
}
cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle) {
  return destroy<cusolverStatus_t>(handle);
}
cusolverStatus_t cusolverDnCreateParams(cusolverDnParams_t* handle) {
  return create<cusolverStatus_t>(handle);
}
cusolverStatus_t cusolverDnDestroyParams(cusolverDnParams_t handle) {
  return destroy<cusolverStatus_t>(handle);
}
cusolverStatus_t cusolverDnCreateSyevjInfo(syevjInfo_t* handle) {
  return create<cusolverStatus_t>(handle);
}
cusolverStatus_t cusolverDnDestroySyevjInfo(syevjInfo_t handle) {
  return destroy<cusolverStatus_t>(handle);
}

const char* cublasGetStatusString(cublasStatus_t /*status*/) {
  return "a rule of the stand-in is broken";
}

cublasStatus_t cublasSetStream_v2(cublasHandle_t handle, cudaStream_t stream) {
  handle->stream = stream;
  return CUBLAS_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream) {
  handle->stream = stream;
  return CUSOLVER_STATUS_SUCCESS;
}

cublasStatus_t cublasZgemmStridedBatched(cublasHandle_t handle, cublasOperation_t on_a,
                                         cublasOperation_t on_b, int m, int n, int k,
                                         const cuDoubleComplex* alpha, const cuDoubleComplex* a,
                                         int lda, long long stride_a, const cuDoubleComplex* b,
                                         int ldb, long long stride_b, const cuDoubleComplex* beta,
                                         cuDoubleComplex* c, int ldc, long long stride_c,
                                         int count) {
  const auto lock = hold();
  const bool plain_a = on_a == CUBLAS_OP_N;
  const bool plain_b = on_b == CUBLAS_OP_N;
  if (!STAND_IN_OBEYS(is_current(handle->stream) && count > 0) ||
      !is_operand(a, plain_a ? m : k, plain_a ? k : m, lda, stride_a, count) ||
      !is_operand(b, plain_b ? k : n, plain_b ? n : k, ldb, stride_b, count) ||
      !is_operand(c, m, n, ldc, stride_c, count) ||
      !STAND_IN_OBEYS(stride_c >= std::int64_t{ldc} * n && c != a && c != b)) {
    return CUBLAS_STATUS_INVALID_VALUE;
  }
  ++stand_in::counts().products;
  stand_in::enqueue(handle->stream, [=, scale = *alpha, kept = *beta] {
    constexpr std::array kOperations{CblasNoTrans, CblasTrans, CblasConjTrans};
    for (int i = 0; i < count; ++i) {
      cblas_zgemm(CblasColMajor, kOperations.at(on_a), kOperations.at(on_b), m, n, k, &scale,
                  a + i * stride_a, lda, b + i * stride_b, ldb, &kept, c + i * stride_c, ldc);
    }
  });
  return CUBLAS_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnZheevjBatched_bufferSize(
    cusolverDnHandle_t /*handle*/, cusolverEigMode_t /*mode*/, cublasFillMode_t /*triangle*/,
    int /*n*/, const cuDoubleComplex* /*matrices*/, int /*leading*/, const double* /*values*/,
    int* entries, syevjInfo_t /*settings*/, int count) {
  *entries = static_cast<int>(count * stand_in::faults().workspace_a_matrix / sizeof(Number));
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnZheevjBatched(cusolverDnHandle_t handle, cusolverEigMode_t mode,
                                         cublasFillMode_t triangle, int n,
                                         cuDoubleComplex* matrices, int leading, double* values,
                                         cuDoubleComplex* workspace, int entries, int* info,
                                         syevjInfo_t settings, int count) {
  // Past 32 it is slow, and is only for toolkits that have no other.
  if (!STAND_IN_OBEYS(settings != nullptr && (n <= 32 || CUSOLVER_VERSION < 11701)))
    return CUSOLVER_STATUS_INVALID_VALUE;
  return submit(handle, {mode, triangle, n, leading, count, matrices, values, workspace,
                         entries * sizeof(Number), info});
}

#if CUSOLVER_VERSION >= 11701
cusolverStatus_t cusolverDnXsyevBatched_bufferSize(
    cusolverDnHandle_t /*handle*/, cusolverDnParams_t /*settings*/, cusolverEigMode_t /*mode*/,
    cublasFillMode_t /*triangle*/, std::int64_t /*n*/, cudaDataType /*matrix_type*/,
    const void* /*matrices*/, std::int64_t /*leading*/, cudaDataType /*value_type*/,
    const void* /*values*/, cudaDataType /*compute_type*/, std::size_t* device_bytes,
    std::size_t* host_bytes, std::int64_t count) {
  *device_bytes = count * stand_in::faults().workspace_a_matrix;
  *host_bytes = count;
  return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnXsyevBatched(cusolverDnHandle_t handle, cusolverDnParams_t settings,
                                        cusolverEigMode_t mode, cublasFillMode_t triangle,
                                        std::int64_t n, cudaDataType matrix_type, void* matrices,
                                        std::int64_t leading, cudaDataType value_type, void* values,
                                        cudaDataType compute_type, void* workspace,
                                        std::size_t device_bytes, void* host_workspace,
                                        std::size_t host_bytes, int* info, std::int64_t count) {
  if (!STAND_IN_OBEYS(settings != nullptr && matrix_type == CUDA_C_64F &&
                      value_type == CUDA_R_64F && compute_type == CUDA_C_64F) ||
      !STAND_IN_OBEYS(n * leading * count <= INT32_MAX &&
                      static_cast<std::int64_t>(host_bytes) >= count)) {
    return CUSOLVER_STATUS_INVALID_VALUE;
  }
  std::memset(host_workspace, 0, host_bytes);
  return submit(handle, {mode, triangle, static_cast<int>(n), static_cast<int>(leading),
                         static_cast<int>(count), matrices, static_cast<double*>(values), workspace,
                         device_bytes, info});
}
#endif
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
