// Messages and the progress bar, on standard error.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "movant/run.hpp"

namespace movant::cli {

// Draws a bar on a terminal. In a log it writes a line now and then.
class Terminal {
 public:
  Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() { clear_bar(); }

  // Sends the resources' callbacks here.
  void attach(Resources& resources);
  void say(const std::string& message);
  void show_progress(std::int64_t done, std::int64_t total, bool reading);

 private:
  using Clock = std::chrono::steady_clock;

  void clear_bar();

  bool interactive_;
  bool bar_shown_ = false;
  bool reading_ = false;
  std::string width_;  // of the widest interval, under `until`
  std::int64_t done_at_start_ = -1;
  Clock::time_point start_;
  Clock::time_point last_shown_;
};

// On Ctrl-C or SIGTERM, says that the run can be resumed, and then lets the signal end it.
void mention_resume_on_interrupt();

}  // namespace movant::cli
