#include "tests/backend/targets.hpp"

namespace movant::test {

#if defined(__x86_64__)
INSTANTIATE_TEST_SUITE_P(Cpu, BackendSuite,
                         testing::Values(Target{"sse2", Backend::kCpu},
                                         Target{"avx2", Backend::kCpu},
                                         Target{"avx512", Backend::kCpu}));
#else
INSTANTIATE_TEST_SUITE_P(Cpu, BackendSuite, testing::Values(Target{"neon", Backend::kCpu}));
#endif
INSTANTIATE_TEST_SUITE_P(Gpu, BackendSuite, both_routes());

}  // namespace movant::test
