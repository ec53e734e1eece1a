#include "host/schemes/scheme_row.hpp"

#include <algorithm>
#include <array>

#include "host/util/messages.hpp"

namespace movant {
namespace {

#define MOVANT_ROW(value, name, placement, rule, beamforming, scratch, ...) \
  SchemeRow{Scheme::value,                                                  \
            name,                                                           \
            kernels::Placement::placement,                                  \
            kernels::MovementRules::number_of<kernels::rule>(),             \
            kernels::Beamforming::beamforming,                              \
            kernels::scratch,                                               \
            __VA_ARGS__},
constexpr std::array kRows{MOVANT_SCHEME_TABLE(MOVANT_ROW)};
#undef MOVANT_ROW

}  // namespace

bool SchemeRow::has_fixed_array() const {
  switch (placement) {
    case kernels::Placement::kFixedArray:
    case kernels::Placement::kAntennaSelection: return true;
    case kernels::Placement::kRandomLayouts:
    case kernels::Placement::kPortSelection:
    case kernels::Placement::kSwarm:
    case kernels::Placement::kGiven:

    case kernels::Placement::kRandomStart:
    case kernels::Placement::kGlobalSearch: break;
  }
  return false;
}

bool SchemeRow::needs_double() const {
  switch (beamforming) {
    case kernels::Beamforming::kFractional: break;
    case kernels::Beamforming::kConvex: return true;
  }
  return false;
}

std::span<const SchemeRow> scheme_rows() { return kRows; }

// A scheme with no row, or with two, does not compile.
const SchemeRow& row_of(Scheme scheme) {
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wswitch"
#define MOVANT_CASE(value, ...) case Scheme::value:
  switch (scheme) {
    MOVANT_SCHEME_TABLE(MOVANT_CASE)
    return *std::find_if(kRows.begin(), kRows.end(),
                         [&](const SchemeRow& row) { return row.scheme == scheme; });
  }
#undef MOVANT_CASE
#pragma GCC diagnostic pop
  refuse("schemes: {} is not the number of a scheme", static_cast<int>(scheme));
}

const char* name_of(Scheme scheme) { return row_of(scheme).name; }

std::vector<Scheme> all_schemes() {
  std::vector<Scheme> schemes;
  for (const SchemeRow& row : kRows) {
    if (!row.is_given()) schemes.push_back(row.scheme);
  }
  return schemes;
}

}  // namespace movant
