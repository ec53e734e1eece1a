// Running the program as a user does.
#pragma once

#include <sys/types.h>

#include "tests/support/scratch.hpp"

namespace movant::test {

struct Exit {
  int status;  // minus the signal, if one ended it
  std::string out;
  std::string errors;
};

// A shell command in the scratch folder, in which `movant` is the program under test.
class Process {
 public:
  Process(const Scratch& scratch, const std::string& command);

  void send(int signal) const;
  [[nodiscard]] Exit wait() const;

 private:
  const Scratch& scratch_;
  pid_t child_;
};

inline Exit shell(const Scratch& scratch, const std::string& command) {
  return Process(scratch, command).wait();
}

}  // namespace movant::test
