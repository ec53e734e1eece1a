#include "tests/gpu_model/listing.hpp"

#include <charconv>
#include <cstdio>

#include "host/util/text.hpp"
#include "tests/gpu_model/decoder.hpp"

namespace gpu_model {
namespace {

[[noreturn]] void refuse_line(std::string_view line) {
  throw Fault("the listing has a broken line: " + std::string(line));
}

std::uint8_t hexadecimal_at(std::string_view line, std::size_t first, std::size_t digits) {
  if (first + digits > line.size()) refuse_line(line);
  const char* const end = line.data() + first + digits;
  std::uint8_t number = 0;
  if (std::from_chars(line.data() + first, end, number, 16).ptr != end) refuse_line(line);
  return number;
}

std::uint8_t scoreboard_at(std::string_view line, std::size_t place) {
  if (line[place] == '-') return Control::kNone;
  const std::uint8_t number = hexadecimal_at(line, place, 1);
  if (number >= kScoreboards) refuse_line(line);
  return number;
}

void read_line(std::string_view line, Kernel& kernel) {
  constexpr std::string_view kConstants = "constants";
  constexpr std::string_view kControl = "00:-:-:0 ";
  if (line.starts_with("registers")) {
    if (std::sscanf(std::string(line).c_str(), "registers %d shared %d stack %d", &kernel.registers,
                    &kernel.shared_bytes, &kernel.stack_bytes) != 3)
      refuse_line(line);
  } else if (line.starts_with(kConstants)) {
    for (std::size_t at = kConstants.size() + 1; at < line.size(); at += 2)
      kernel.constants.push_back(static_cast<char>(hexadecimal_at(line, at, 2)));
  } else {
    if (line.size() <= kControl.size()) refuse_line(line);
    const Control control{.stall = hexadecimal_at(line, 7, 1),
                          .until_written = scoreboard_at(line, 5),
                          .until_read = scoreboard_at(line, 3),
                          .waits_for = hexadecimal_at(line, 0, 2)};
    kernel.code.push_back(decode(kernel.text.emplace_back(line.substr(kControl.size())), control));
  }
}

}  // namespace

const Kernel& Listing::kernel(const std::string& name) {
  if (const auto found = decoded_.find(name); found != decoded_.end()) return found->second;
  const std::string heading = "kernel " + name + '\n';
  const std::size_t start = text_.find(heading);
  if (start == text_.npos) throw Fault("the listing has no kernel " + name);
  const std::string_view rest = std::string_view(text_).substr(start + heading.size());
  Kernel kernel;
  for (const std::string& line : movant::split(rest.substr(0, rest.find("kernel ")), '\n')) {
    if (!line.empty()) read_line(line, kernel);
  }
  if (kernel.registers <= 0 || kernel.code.empty())
    throw Fault("the listing has no registers or no code for kernel " + name);
  return decoded_[name] = std::move(kernel);
}

}  // namespace gpu_model
