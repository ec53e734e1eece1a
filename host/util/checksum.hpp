// FNV-1a, by which stored files recognise their channels and rows. It must never change.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace movant {

class Checksum {
 public:
  Checksum& add(std::string_view bytes) {
    std::uint64_t value = value_;
    for (const unsigned char byte : bytes) value = (value ^ byte) * 0x100000001B3;
    value_ = value;
    return *this;
  }
  [[nodiscard]] std::string text() const { return fmt::format("{:016x}", value_); }

 private:
  std::uint64_t value_ = 0xCBF29CE484222325;
};

}  // namespace movant
