// From anyone's design, of positions alone or without receivers, to a whole one and its rates.
#pragma once

#include <span>

#include "host/study/chosen_scheme.hpp"
#include "movant/run.hpp"

namespace movant {

// A design with beams gets MMSE receivers if it has none, and they get unit norm.
void add_receivers(const Scenario& scenario, const Channels& channels, Design& design);

// Leaves the design with its positions alone.
void drop_beams(Design& design);

// The channels are then taken as they are. `robust` stays only if there is distortion.
void drop_channel_error(Scenario& scenario);

void mention_idle_sweeps(const Study& study, const Notice& notice);

// For a call that takes channels as they are, at one scenario. It names the keys that are then
// idle.
Study for_channels_as_they_are(Study study, const Notice& notice);

Resources one_core();

// The study under which `fpas` solves the beams at the channels' starts, wherever those are.
Study study_at_starts(Study study);

struct DesignCase {
  std::int64_t realization;
  Channels channels;
  Design design;  // fitted, or without positions if its solver failed
};

// By the plain reference, on each case's channels as they are. Positions alone first get the
// study's `beams`, whose `auto` is `best`. A design that cannot be scored gets NaN.
std::vector<Evaluation> plain_rates(const Study& study, std::span<const DesignCase> cases,
                                    const Resources& resources, double slack = kDefaultSlack);

}  // namespace movant
