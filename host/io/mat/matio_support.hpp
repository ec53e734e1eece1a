// What reading and writing through matio share.
#pragma once

#include <matio.h>

#include <memory>
#include <string>

namespace movant {

using OwnedVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

// matio reports faults to a log function, and often carries on with partial data.
inline std::string& complaint() {
  thread_local std::string text;
  return text;
}

inline void listen_for_complaints() {
  complaint().clear();
  // The message is const from matio 1.5.27 on.
  Mat_LogInitFunc("movant", [](int level, auto* message) {
    if (level <= MATIO_LOG_LEVEL_WARNING && complaint().empty()) complaint() = message;
  });
}

}  // namespace movant
