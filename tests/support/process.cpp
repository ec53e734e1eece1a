#include "tests/support/process.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

namespace movant::test {

Process::Process(const Scratch& scratch, const std::string& command) : scratch_(scratch) {
  const std::string folder = scratch / "";
  const std::string programs = std::filesystem::path(MOVANT_PROGRAM).parent_path();
  const std::string script =
      R"(cd "$0" && exec >stdout.txt 2>stderr.txt && PATH="$1:$PATH"; )" + command;
  child_ = fork();
  if (child_ < 0) throw std::runtime_error("cannot start a process");
  if (child_ > 0) return;
  execl("/bin/bash", "bash", "-c", script.c_str(), folder.c_str(), programs.c_str(), nullptr);
  _exit(127);
}

void Process::send(int signal) const { kill(child_, signal); }

Exit Process::wait() const {
  int status = 0;
  waitpid(child_, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
          contents_of(scratch_ / "stdout.txt"), contents_of(scratch_ / "stderr.txt")};
}

}  // namespace movant::test
