#include "host/util/messages.hpp"

#include <algorithm>
#include <bit>

namespace movant {

void tell(const Notice& notice, const std::string& message, NoticeKind kind,
          const std::string& place) {
  const std::string start = place.empty() ? "" : place + ": ";
  if (const auto* listener = notice.target<Listener>()) {
    listener->hear(kind, start + message);
  } else if (notice) {
    notice(start + (kind == NoticeKind::kWarning ? "warning: " : "") + message);
  }
}

std::string printable(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  std::string shown;
  while (!text.empty() && shown.size() < kLongest) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = std::max(1, std::countl_one(lead));  // of a UTF-8 character
    const auto continues = [](unsigned char c) { return std::countl_one(c) == 1; };
    const bool whole = lead < 0x80 ? lead >= 0x20 && lead != 0x7F
                                   : lead >= 0xC2 && lead <= 0xF4 && length <= text.size() &&
                                         std::ranges::all_of(text.substr(1, length - 1), continues);
    shown += whole ? text.substr(0, length) : "?";
    text.remove_prefix(whole ? length : 1);
  }
  return shown + (text.empty() ? "" : "...");
}

std::string in_quotes(std::string_view text) { return '\'' + printable(text) + '\''; }

}  // namespace movant
