// Where the backend suite runs. Each test program instantiates it for its own targets.
#pragma once

#include "tests/support/studies.hpp"

namespace movant::test {

struct Target {
  const char* name;  // on the CPU, that of the instruction set
  Backend backend;
  Route route = Route::kAuto;

  friend std::ostream& operator<<(std::ostream& stream, const Target& target) {
    return stream << target.name;
  }
};

inline auto both_routes() {
  return testing::Values(Target{"fused", Backend::kCuda, Route::kFused},
                         Target{"library", Backend::kCuda, Route::kLibrary});
}

class BackendSuite : public testing::TestWithParam<Target> {
 protected:
  // Skips the test if this machine lacks the target.
  void SetUp() override;
  void TearDown() override;

  static Resources here(int batch = 0);
};

}  // namespace movant::test
