// The scheme table, as the host reads it.
#pragma once

#include <span>
#include <stdexcept>
#include <string_view>

#include "host/util/text.hpp"
#include "kernels/steps/scheme_table.hpp"
#include "movant/scenario.hpp"

namespace movant {

#define MOVANT_KEYS(value, name, placement, rule, beamforming, scratch, cost, keys, ...) keys " "
inline constexpr std::string_view kKeysOfSomeSchemes = MOVANT_SCHEME_TABLE(MOVANT_KEYS);
#undef MOVANT_KEYS

// One of those. Any other name does not compile.
struct KeyOfSomeSchemes {
  consteval KeyOfSomeSchemes(const char* key) : name(key) {
    if (!has_word(kKeysOfSomeSchemes, name)) throw std::logic_error("no scheme lists this key");
  }

  std::string_view name;
};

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

  [[nodiscard]] bool honours(KeyOfSomeSchemes key) const { return has_word(keys, key.name); }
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
