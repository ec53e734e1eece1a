#include "host/plots/gnuplot.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <optional>
#include <system_error>

#include "host/util/file.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::array kPictureFormats{".pdf", ".svg", ".png"};

std::string script_of(const Drawing& drawing) {
  constexpr double kColumnInches = 3.5;
  const double height = drawing.height_inches;
  std::string commands = "  " + drawing.commands;
  replace_all(commands, "\n", "\n  ");
  return fmt::format(R"(# Run `gnuplot {name}.gp` in this folder to draw the figure again.
set encoding utf8
set datafile separator ','
data = '{name}.csv'
do for [format in 'pdf svg png'] {{
  if (format eq 'pdf') {{
    set terminal pdfcairo noenhanced size {width}in,{height:.2f}in font 'Liberation Serif,11' linewidth 1
    marker = 0.45
  }}
  if (format eq 'svg') {{
    set terminal svg noenhanced size {svg_width:.0f},{svg_height:.0f} font 'Liberation Serif,16' background 'white' linewidth 1.4
    marker = 0.9
  }}
  if (format eq 'png') {{
    set terminal pngcairo noenhanced size {png_width:.0f},{png_height:.0f} font 'Liberation Serif,11' fontscale 2.1 linewidth 2.1
    marker = 1.9
  }}
  set output '{name}.'.format
{commands}
  unset output
}}
)",
                     fmt::arg("name", drawing.name), fmt::arg("width", kColumnInches),
                     fmt::arg("height", height), fmt::arg("svg_width", 144 * kColumnInches),
                     fmt::arg("svg_height", 144 * height),
                     fmt::arg("png_width", 300 * kColumnInches),
                     fmt::arg("png_height", 300 * height), fmt::arg("commands", commands));
}

// Runs it without a shell. Returns whether it succeeded, or nothing if it is not installed.
std::optional<bool> run_gnuplot(const std::filesystem::path& folder, std::string script) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  std::string program = "gnuplot";
  std::string no_startup_file = "--default-settings";
  const std::array<char*, 4> arguments{program.data(), no_startup_file.data(), script.data(),
                                       nullptr};
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT || error == EACCES) return std::nullopt;
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start gnuplot");
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

}  // namespace

std::string gnuplot_string(std::string_view text) {
  std::string literal;
  for (const unsigned char c : text) literal += c < 0x20 ? ' ' : static_cast<char>(c);
  replace_all(literal, "'", "''");
  return '\'' + literal + '\'';
}

Gallery::Gallery(std::filesystem::path folder, Notice notice)
    : folder_(std::move(folder)), notice_(std::move(notice)) {
  make_folder(folder_);
}

void Gallery::add(const Drawing& drawing) {
  // Pictures of earlier data must not be left beside the new.
  for (const char* format : kPictureFormats)
    std::filesystem::remove(folder_ / (drawing.name + format));
  write_whole_file(files_.emplace_back(folder_ / (drawing.name + ".csv")), as_csv(drawing.data));
  write_whole_file(files_.emplace_back(folder_ / (drawing.name + ".gp")), script_of(drawing));
  if (has_gnuplot_) render(drawing.name);
}

void Gallery::render(const std::string& name) {
  const std::optional<bool> drawn = run_gnuplot(folder_, name + ".gp");
  if (!drawn) {
    has_gnuplot_ = false;
    tell(notice_,
         "gnuplot was not found, so only each figure's data and script are written. Install it "
         "(apt install gnuplot-nox), and run `gnuplot NAME.gp` in " +
             folder_.string());
    return;
  }
  if (!*drawn)
    throw std::runtime_error(
        fmt::format("gnuplot failed on {}; it needs the terminals pdfcairo, svg and pngcairo",
                    (folder_ / (name + ".gp")).string()));
  for (const char* format : kPictureFormats) files_.push_back(folder_ / (name + format));
}

}  // namespace movant
