// Runs kernels that are written by hand in the interpreter.
#pragma once

#include <gmock/gmock.h>

#include "tests/ptx/interpreter.hpp"

namespace ptx {

class KernelFixture : public testing::Test {
 protected:
  // The code starts with %r0 = the thread, %rd0 = `words` and %rd1 = the thread's word there.
  // `tile` is dynamic shared memory of the same size, and %rd3 is the thread's word in that.
  Counters run(const std::string& code, unsigned threads = kLanes, unsigned blocks = 1) {
    Module module(".extern .shared .align 16 .b8 tile[];" + functions + R"(
      .entry kernel(.param .u64 words) {
      .reg .pred %p<2>; .reg .b32 %r<8>; .reg .b64 %rd<4>; .local .align 16 .b8 depot[16];
      ld.param.u64 %rd0, [words]; mov.u32 %r0, %tid.x;
      mul.wide.u32 %rd3, %r0, 4; add.s64 %rd1, %rd0, %rd3; add.s64 %rd3, %rd3, tile;  // three slots
      )" + code + " $END: ret; }");
    void* pointer = words.data();
    void* argument = &pointer;
    return execute({&module, "kernel", blocks, threads, sizeof words,
                    pack_parameters(module.function("kernel"), &argument)},
                   {{reinterpret_cast<const char*>(words.data()), sizeof words}});
  }

  std::string fault_of(const std::string& code, unsigned threads = kLanes, unsigned blocks = 1) {
    try {
      run(code, threads, blocks);
    } catch (const Fault& fault) {
      return fault.what();
    }
    return "no fault";
  }

  std::uint32_t result_of(const std::string& instruction) {
    run(instruction + "; st.global.u32 [%rd1], %r1;", 1);
    return words[0];
  }

  std::string functions;  // for the kernel to call
  alignas(32) std::array<std::uint32_t, 64> words{};
};

}  // namespace ptx
