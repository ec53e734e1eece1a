// Every scheme is a row of this table. The kernels take their rules of movement from it, and
// host/schemes the rest. docs/architecture.md shows how to add one.
#pragma once

#include <algorithm>

#include "kernels/beams/convex_dual.hpp"
#include "kernels/movement/bsum_rule.hpp"
#include "kernels/movement/gradient_rule.hpp"
#include "kernels/movement/sca_rule.hpp"
#include "kernels/placements/kept_layout.hpp"
#include "kernels/search/grid.hpp"
#include "kernels/search/newton_layout.hpp"
#include "kernels/search/polish_layout.hpp"

// The columns:
//   1  the value of movant::Scheme    6  the function that sizes its scratch space
//   2  its name                       7  its time over fp-bsum's, less any scoring of layouts
//   3  a Placement                    8  which it honours of the keys that only some do
//   4  its rule of movement           9  a key that it sets for itself
//   5  a Beamforming
// clang-format off
#define MOVANT_SCHEME_TABLE(ROW) \
  ROW(kFpBsum,   "fp-bsum",    kRandomStart,      BsumRule,     kFractional, no_scratch,        1.0, "duplex port_spacing order inner_tolerance projection robust",                  "") \
  ROW(kGlobal,   "global",     kGlobalSearch,     BsumRule,     kFractional, search_scratch,    9.8, "duplex port_spacing order inner_tolerance projection effort robust objective", "") \
  ROW(kFpas,     "fpas",       kFixedArray,       NoRule,       kFractional, no_scratch,        0.3, "duplex beams fixed_array robust objective",                                    "") \
  ROW(kFpGd,     "fp-gd",      kRandomStart,      GradientRule, kFractional, no_scratch,        2.9, "duplex port_spacing order inner_tolerance robust",                             "") \
  ROW(kFpSca,    "fp-sca",     kRandomStart,      ScaRule,      kFractional, no_scratch,        0.7, "duplex port_spacing order inner_tolerance robust",                             "") \
  ROW(kScaBsum,  "sca-bsum",   kRandomStart,      BsumRule,     kConvex,     convex_scratch,     18, "duplex port_spacing order inner_tolerance projection",                         "") \
  ROW(kFpBsumHd, "fp-bsum-hd", kRandomStart,      BsumRule,     kFractional, no_scratch,        0.4, "port_spacing order inner_tolerance projection robust",                         "duplex=downlink") \
  ROW(kRpa,      "rpa",        kRandomLayouts,    NoRule,       kFractional, placement_scratch, 0.3, "duplex beams score port_spacing tries robust objective",                       "") \
  ROW(kAs,       "as",         kAntennaSelection, NoRule,       kFractional, placement_scratch, 0.3, "duplex beams score fixed_array robust objective",                              "") \
  ROW(kAps,      "aps",        kPortSelection,    NoRule,       kFractional, placement_scratch, 0.3, "duplex beams score port_spacing robust objective",                             "") \
  ROW(kPso,      "pso",        kSwarm,            NoRule,       kFractional, placement_scratch, 0.3, "duplex beams score port_spacing particles swarm_iterations robust objective",  "") \
  ROW(kGiven,    "given",      kGiven,            NoRule,       kFractional, no_scratch,        0.3, "duplex beams port_spacing robust objective",                                   "")
// clang-format on

namespace movant::kernels {

// Where the antennas come from, unless their positions are given.
enum class Placement {
  kFixedArray,
  kRandomStart,
  kGlobalSearch,  // a random start, and then rounds that search the whole region
  // These four choose a layout by its score under the beams that `score` names.
  kRandomLayouts,
  kAntennaSelection,
  kPortSelection,
  kSwarm,
  kGiven,  // by someone else's algorithm
};

// What the scratch space depends on.
struct Dimensions {
  Shape shape;
  SearchGrid grid;
  int particles;
};

// In reals, beyond what every scheme has.
inline int no_scratch(const Dimensions& /*of*/) { return 0; }
inline int convex_scratch(const Dimensions& of) { return ConvexLayout(of.shape, 0).end; }
inline int search_scratch(const Dimensions& of) {
  return std::max({GridLayout(of.shape, of.grid, 0).end, QuietLayout(of.shape, of.grid, 0).end,
                   NewtonLayout(of.shape, 0).end, PolishLayout(of.shape, 0).end});
}
inline int placement_scratch(const Dimensions& of) {
  return PlacementLayout(of.shape, of.particles, 0).end;
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): a term of a sum
#define MOVANT_ADD_RULE(scheme, name, placement, rule, ...) +rule()
using MovementRules = decltype(RuleList<>() MOVANT_SCHEME_TABLE(MOVANT_ADD_RULE));
#undef MOVANT_ADD_RULE

}  // namespace movant::kernels
