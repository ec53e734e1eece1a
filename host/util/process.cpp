#include "host/util/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "host/util/file.hpp"

namespace movant {

std::optional<bool> run_process(std::vector<std::string> words, const std::filesystem::path& folder,
                                std::string* output) {
  const std::optional<File> kept =
      output == nullptr ? std::nullopt : std::optional(File::temporary());
  const std::string kept_path = kept ? kept->open_path() : "";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  if (kept) {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, kept_path.c_str(), O_WRONLY, 0);
  } else {
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  }
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT || error == EACCES) return std::nullopt;
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start " + words[0]);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (output != nullptr) *output = start_of_file(kept_path, SIZE_MAX);
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

}  // namespace movant
