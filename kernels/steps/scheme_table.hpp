// Every scheme is a row of this table. The kernels take their rules of movement from it, and
// host/schemes the rest. docs/architecture.md shows how to add one.
#pragma once

#include <algorithm>

#include "kernels/beams/convex_dual.hpp"
#include "kernels/movement/bsum_rule.hpp"
#include "kernels/movement/gradient_rule.hpp"
#include "kernels/movement/sca_rule.hpp"
#include "kernels/search/grid.hpp"
#include "kernels/search/polish_layout.hpp"

// The columns:
//   1  the value of movant::Scheme        6  the function that sizes its scratch space
//   2  its name                           7  its time at the defaults, over that of fp-bsum
//   3  a Placement                        8  which it honours of the keys that only some do
//   4  its rule of movement               9  a key that it sets for itself
//   5  a Beamforming
// clang-format off
#define MOVANT_SCHEME_TABLE(ROW) \
  ROW(kFpBsum,   "fp-bsum",    kRandomStart,  BsumRule,     kFractional, no_scratch,     1.0, "duplex order inner_tolerance projection",        "") \
  ROW(kGlobal,   "global",     kGlobalSearch, BsumRule,     kFractional, search_scratch, 8.6, "duplex order inner_tolerance projection effort", "") \
  ROW(kFpas,     "fpas",       kFixedArray,   NoRule,       kFractional, no_scratch,     0.3, "duplex",                                         "") \
  ROW(kFpGd,     "fp-gd",      kRandomStart,  GradientRule, kFractional, no_scratch,     2.9, "duplex order inner_tolerance",                   "") \
  ROW(kFpSca,    "fp-sca",     kRandomStart,  ScaRule,      kFractional, no_scratch,     0.7, "duplex order inner_tolerance",                   "") \
  ROW(kScaBsum,  "sca-bsum",   kRandomStart,  BsumRule,     kConvex,     convex_scratch,  18, "duplex order inner_tolerance projection",        "") \
  ROW(kFpBsumHd, "fp-bsum-hd", kRandomStart,  BsumRule,     kFractional, no_scratch,     0.4, "order inner_tolerance projection",               "duplex=downlink")
// clang-format on

namespace movant::kernels {

// Where the antennas come from, unless their positions are given.
enum class Placement {
  kFixedArray,
  kRandomStart,
  kGlobalSearch,  // a random start, and then rounds that search the whole region
};

// In reals, beyond what every scheme has.
inline int no_scratch(const Shape& /*shape*/, const SearchGrid& /*grid*/) { return 0; }
inline int convex_scratch(const Shape& shape, const SearchGrid& /*grid*/) {
  return ConvexLayout(shape, 0).end;
}
inline int search_scratch(const Shape& shape, const SearchGrid& grid) {
  return std::max(GridLayout(shape, grid, 0).end, PolishLayout(shape, 0).end);
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): a term of a sum
#define MOVANT_ADD_RULE(scheme, name, placement, rule, ...) +rule()
using MovementRules = decltype(RuleList<>() MOVANT_SCHEME_TABLE(MOVANT_ADD_RULE));
#undef MOVANT_ADD_RULE

}  // namespace movant::kernels
