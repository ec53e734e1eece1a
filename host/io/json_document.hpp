// The small JSON files, which are built whole and then written.
#pragma once

#include <nlohmann/json.hpp>

namespace movant {

using OrderedJson = nlohmann::ordered_json;

// Bytes that are not UTF-8, as a path may have, are replaced.
inline std::string json_text(const OrderedJson& value) {
  return value.dump(2, ' ', false, OrderedJson::error_handler_t::replace) + '\n';
}

}  // namespace movant
