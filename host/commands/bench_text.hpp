// What `movant bench` prints of its report.
#pragma once

#include <string>

#include "host/io/json_document.hpp"

namespace movant {

std::string bench_text(const OrderedJson& report);

}  // namespace movant
