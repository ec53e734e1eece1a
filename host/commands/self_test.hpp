// `movant info --self-test`: every instruction set and GPU route against independent answers.
#pragma once

#include <string>
#include <vector>

namespace movant {

struct SelfTestResult {
  std::string subject;
  std::string against;
  double largest_difference = 0;  // of a rate, relatively
  std::vector<std::string> problems;
  bool same_bytes = false;
};

std::vector<SelfTestResult> run_self_test();

}  // namespace movant
