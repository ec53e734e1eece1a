// What the other headers share.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>

#define MOVANT_API __attribute__((visibility("default")))

namespace movant {

/// Bad input: a key, a value, a file or a folder. Anything else throws another std::exception.
class MOVANT_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Receives a line meant for the user, such as the backend that was chosen.
using Notice = std::function<void(const std::string&)>;

/// Hears how much of a task is done. It ends with `done` equal to `total`.
using Progress = std::function<void(std::int64_t done, std::int64_t total)>;

/// The library's version, as MAJOR.MINOR.PATCH.
MOVANT_API const char* version();

}  // namespace movant
