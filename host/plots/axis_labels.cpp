#include <fmt/format.h>

#include "host/statistics/columns.hpp"
#include "host/study/keys.hpp"
#include "movant/tools.hpp"

namespace movant {

std::string axis_label(const std::string& key) {
  for (const Column& column : kColumns) {
    if (column.is_measure() && key == column.name)
      return fmt::format("{} ({})", column.caption.words, column.caption.unit);
  }
  for (const Key& known : all_keys()) {
    if (key == known.name && !known.label.empty()) return std::string(known.label);
  }
  return key;
}

}  // namespace movant
