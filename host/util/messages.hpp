// Refusals and notices, and how users' text appears in them.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <string_view>

#include "movant/common.hpp"

namespace movant {

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw InputError(fmt::format(format, std::forward<Arguments>(arguments)...));
}

// Runs `action`, and puts `place()` before the message of any InputError.
template <class Place, class Action>
decltype(auto) with_place(const Place& place, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    refuse("{}: {}", place(), error.what());
  }
}

enum class NoticeKind { kRoutine, kRemark, kWarning };

// A Notice that holds one of these hears each message's kind, in place of the word "warning".
struct Listener {
  std::function<void(NoticeKind, const std::string&)> hear;

  void operator()(const std::string& message) const { hear(NoticeKind::kRemark, message); }
};

// `place` may be empty.
void tell(const Notice& notice, const std::string& message, NoticeKind kind = NoticeKind::kRemark,
          const std::string& place = "");

inline void warn(const Notice& notice, const std::string& message) {
  tell(notice, message, NoticeKind::kWarning);
}

// "1 path", "2 paths"
inline std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

// Users' text for a message: shortened, and without control characters or broken UTF-8.
std::string printable(std::string_view text);
std::string in_quotes(std::string_view text);

}  // namespace movant
