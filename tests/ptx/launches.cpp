#include "tests/ptx/launches.hpp"

#include <cxxabi.h>
#include <dlfcn.h>

#include <cstring>
#include <iostream>

#include "host/util/text.hpp"
#include "tests/cuda_on_host/device.hpp"
#include "tests/ptx/gpu.hpp"

namespace ptx {
namespace {

// What nvcc embeds for a .cu file: a wrapper that points to a header and the images after it.
struct FatBinary {
  struct Header {
    std::uint32_t magic;
    std::uint16_t version;
    std::uint16_t header_bytes;
    std::uint64_t image_bytes;
  };
  std::int32_t magic;
  std::int32_t version;
  const Header* header;
};

struct Kernel {
  const FatBinary* binary;
  std::string name;
};

// By the host's stub of each. Kernels register before main() starts.
std::map<const void*, Kernel>& kernels() {
  static std::map<const void*, Kernel> registered;
  return registered;
}

Module& module_of(const Kernel& kernel) {
  static std::map<const FatBinary*, std::optional<Module>> modules;
  std::optional<Module>& module = modules[kernel.binary];
  if (module) return *module;
  const FatBinary::Header* header = kernel.binary->header;
  const std::string_view images(reinterpret_cast<const char*>(header) + header->header_bytes,
                                header->image_bytes);
  const std::size_t start = images.find("\n.version ");
  if (start == images.npos) throw Fault("the build holds no uncompressed PTX");
  return module.emplace(images.substr(start, images.find('\0', start) - start));
}

// A fault must not pass for a device error, which the backend might recover from.
template <class Action>
void or_exit(const Kernel& kernel, const Action& action) {
  try {
    action();
  } catch (const std::exception& error) {
    std::cerr << gpu().name() << ": " << short_name(kernel.name) << ": " << error.what() << '\n';
    std::_Exit(kFaultStatus);
  }
}

cudaError_t launch(const void* stub, dim3 grid, dim3 block, void** arguments,
                   std::size_t dynamic_shared_bytes, cudaStream_t stream) {
  const auto lock = stand_in::hold();
  const Kernel& kernel = kernels().at(stub);
  or_exit(kernel, [&] {
    if (grid.x == 0 || block.x == 0 || block.x > 1024 || grid.y * grid.z * block.y * block.z != 1)
      throw Fault("a grid that is empty, too wide, or of more than one dimension");
    if (!stand_in::is_current(stream)) throw Fault("a stream that is not the current device's");
    if (!stand_in::may_have_shared_memory(stub, dynamic_shared_bytes))
      throw Fault("more shared memory than the kernel has asked for");
    Module& module = module_of(kernel);
    const Launch work{
        &module, kernel.name,          grid.x,
        block.x, dynamic_shared_bytes, pack_parameters(module.function(kernel.name), arguments)};
    stand_in::enqueue(stream, [&kernel, work, stream] {
      or_exit(kernel, [&] {
        profile().kernels[short_name(kernel.name)].add(
            gpu().run(work, stand_in::allocations_for(stream)));
      });
    });
  });
  return cudaSuccess;
}

thread_local cudaLaunchConfig_t pushed;  // between the <<< >>> and the stub

}  // namespace

std::string short_name(const std::string& mangled) {
  const std::unique_ptr<char, decltype(&std::free)> demangled(
      abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr), std::free);
  std::string name = demangled ? demangled.get() : mangled;
  if (name.find("for_each_index<") == name.npos) return kThrust;
  for (const char* noise : {"movant::cuda::", "movant::kernels::", "(anonymous namespace)::", " "})
    movant::replace_all(name, noise, "");
  const std::size_t start = name.find('<') + 1;
  const std::size_t last_comma = name.rfind(',', name.find(">("));
  return name.substr(start, name.rfind(',', last_comma - 1) - start);
}

Counters Profile::total() const {
  Counters all;
  for (const auto& [name, counted] : kernels) all.add(counted);
  return all;
}

Profile& profile() {
  static Profile counted;
  return counted;
}

}  // namespace ptx

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name):
// CUDA's and the linker's names
extern "C" {

void** __cudaRegisterFatBinary(void* binary) { return static_cast<void**>(binary); }
void __cudaRegisterFatBinaryEnd() {}
void __cudaUnregisterFatBinary() {}
void __cudaRegisterVar() {}  // Thrust's empty tags; a use of any variable would be a Fault

void __cudaRegisterFunction(void** binary, const char* stub, char* /*device_function*/,
                            const char* name) {
  ptx::kernels()[stub] = {reinterpret_cast<const ptx::FatBinary*>(binary), name};
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared,
                                     cudaStream_t stream) {
  ptx::pushed = {grid, block, shared, stream, nullptr, 0};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared,
                                       cudaStream_t* stream) {
  *grid = ptx::pushed.gridDim;
  *block = ptx::pushed.blockDim;
  *shared = ptx::pushed.dynamicSmemBytes;
  *stream = ptx::pushed.stream;
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             std::size_t shared, cudaStream_t stream) {
  return ptx::launch(stub, grid, block, arguments, shared, stream);
}

// The stubs of CUDA 13 call these two in its place.
cudaError_t __cudaGetKernel(const void** kernel, const void* stub) {
  *kernel = stub;
  return cudaSuccess;
}
cudaError_t __cudaLaunchKernel(const void* kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared, cudaStream_t stream) {
  return ptx::launch(kernel, grid, block, arguments, shared, stream);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* configuration, const void* stub,
                                void** arguments) {
  return ptx::launch(stub, configuration->gridDim, configuration->blockDim, arguments,
                     configuration->dynamicSmemBytes, configuration->stream);
}

// Thrust chooses its tile sizes by the version.
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* stub) {
  const auto lock = stand_in::hold();
  const ptx::Kernel& kernel = ptx::kernels().at(stub);
  *attributes = {};
  ptx::or_exit(kernel, [&] { attributes->ptxVersion = ptx::module_of(kernel).architecture(); });
  return cudaSuccess;
}

// The backend asks for the toolkit's cuBLAS and cuSOLVER, and gets the stand-in's.
void* __real_dlopen(const char* file, int mode);
void* __wrap_dlopen(const char* /*file*/, int mode) { return __real_dlopen(nullptr, mode); }
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
