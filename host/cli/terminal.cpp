#include "host/cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <utility>

namespace movant::cli {
namespace {

std::string clock_time(double seconds) {
  const auto whole = static_cast<std::int64_t>(seconds + 0.999);
  return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                      : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

void on_interrupt(int signal) {
  constexpr std::string_view kMessage =
      "\nmovant: interrupted; the finished batches are saved, and --resume continues from them\n";
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, kMessage.data(), kMessage.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

Terminal::Terminal() : interactive_(::isatty(STDERR_FILENO) != 0) {}

void Terminal::attach(Resources& resources) {
  resources.notice = [this](const std::string& message) { say(message); };
  resources.progress = [this](std::int64_t done, std::int64_t total) {
    show_progress(done, total, false);
  };
  resources.narrowing = [this](const std::string& width) { width_ = "  " + width; };
  resources.reading_progress = [this](std::int64_t done, std::int64_t total) {
    show_progress(done, total, true);
  };
}

void Terminal::clear_bar() {
  if (bar_shown_) std::fputs("\r\x1B[K", stderr);
  bar_shown_ = false;
}

void Terminal::say(const std::string& message) {
  clear_bar();
  std::fputs(("movant: " + message + '\n').c_str(), stderr);
}

void Terminal::show_progress(std::int64_t done, std::int64_t total, bool reading) {
  const int bar_width = width_.empty() ? 30 : 8;  // so that the line fits 80 columns
  const Clock::time_point now = Clock::now();
  if (done == total) {
    done_at_start_ = -1;
    return clear_bar();
  }
  if (std::exchange(reading_, reading) != reading || done_at_start_ < 0) {
    done_at_start_ = done;
    start_ = last_shown_ = now;
  }
  const auto interval = std::chrono::milliseconds(interactive_ ? 100 : reading ? 5000 : 30000);
  if (now - last_shown_ < interval && (bar_shown_ || !interactive_)) return;
  last_shown_ = now;

  const double fraction = static_cast<double>(done) / static_cast<double>(total);
  const double rate = static_cast<double>(done - done_at_start_) /
                      std::chrono::duration<double>(now - start_).count();
  const std::string status =
      fmt::format("{:3}%  {}  {} remaining{}", static_cast<int>(100 * fraction),
                  reading ? "reading" : fmt::format("{}/{}", done, total),
                  rate > 0 ? clock_time(static_cast<double>(total - done) / rate) : "-:--", width_);
  if (!interactive_) return say(status);
  const auto filled = static_cast<int>(fraction * bar_width);
  std::fputs(fmt::format("\r[{:#<{}}{:.<{}}] {}\x1B[K", "", filled, "", bar_width - filled, status)
                 .c_str(),
             stderr);
  bar_shown_ = true;
}

void mention_resume_on_interrupt() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, on_interrupt);
}

}  // namespace movant::cli
