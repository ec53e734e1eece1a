#include "kernels/cuda/libraries.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <stdexcept>

namespace movant::cuda {
namespace {

// From the toolkit that built movant, or else from the loader's path. It stays open.
void* open_library(const std::string& name) {
  for (const std::string& path : {MOVANT_CUDA_LIBRARIES "/" + name, name}) {
    if (void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) return library;
  }
  throw std::runtime_error(dlerror());
}

template <class Function>
void find_function(void* library, const char* name, Function& function) {
  function = reinterpret_cast<Function>(dlsym(library, name));
  if (function == nullptr) throw std::runtime_error(dlerror());
}

Libraries open_libraries() {
  Libraries found;
  try {
#define MOVANT_FIND(name) find_function(library, #name, found.name);
    void* library = open_library(fmt::format("libcublas.so.{}", CUBLAS_VER_MAJOR));
    MOVANT_CUBLAS_FUNCTIONS(MOVANT_FIND)
    library = open_library(fmt::format("libcusolver.so.{}", CUSOLVER_VER_MAJOR));
    MOVANT_CUSOLVER_FUNCTIONS(MOVANT_FIND)
#undef MOVANT_FIND
  } catch (const std::runtime_error& error) {
    found.problem = error.what();
  }
  return found;
}

}  // namespace

const Libraries& libraries() {
  static const Libraries opened = open_libraries();
  return opened;
}

void check(cublasStatus_t status, const char* expression, const char* file, int line) {
  if (status == CUBLAS_STATUS_SUCCESS) return;
  fail(libraries().cublasGetStatusString(status), status == CUBLAS_STATUS_ALLOC_FAILED, expression,
       file, line);
}

void check(cusolverStatus_t status, const char* expression, const char* file, int line) {
  if (status == CUSOLVER_STATUS_SUCCESS) return;
  fail(fmt::format("cuSOLVER status {}", static_cast<int>(status)).c_str(),
       status == CUSOLVER_STATUS_ALLOC_FAILED, expression, file, line);
}

}  // namespace movant::cuda
