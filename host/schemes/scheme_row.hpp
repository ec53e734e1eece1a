// The scheme table, as the host reads it.
#pragma once

#include <span>
#include <string_view>

#include "kernels/steps/scheme_table.hpp"
#include "movant/scenario.hpp"

namespace movant {

// kernels/steps/scheme_table.hpp describes the members.
struct SchemeRow {
  Scheme scheme;
  const char* name;
  kernels::Placement placement;
  int movement;
  kernels::Beamforming beamforming;
  int (*scratch)(const kernels::Dimensions&);
  double cost;
  std::string_view keys;
  std::string_view preset;

  // A key that no row lists holds for every scheme.
  [[nodiscard]] bool honours(std::string_view key) const;
  // Whether its antennas are elements of a regular array.
  [[nodiscard]] bool has_fixed_array() const;
  // Whether its positions are settled before its beams.
  [[nodiscard]] bool places_first() const { return movement == kernels::kNoMovement; }
  [[nodiscard]] bool is_given() const { return placement == kernels::Placement::kGiven; }
  [[nodiscard]] bool needs_double() const;
};

std::span<const SchemeRow> scheme_rows();
const SchemeRow& row_of(Scheme scheme);

}  // namespace movant
