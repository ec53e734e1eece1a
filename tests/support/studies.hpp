// Running studies from tests, and checking their solutions against the plain reference.
#pragma once

#include <gmock/gmock.h>

#include <random>
#include <string>
#include <vector>

#include "host/util/text.hpp"
#include "movant/movant.hpp"

namespace movant::test {

using Settings = std::vector<std::string>;

inline Settings scheme_names() {
  Settings names;
  for (const Scheme scheme : all_schemes()) names.emplace_back(name_of(scheme));
  return names;
}
inline const std::string kEveryScheme = "schemes=" + joined(scheme_names(), ",");

Study study_with(const Settings& settings, const Settings& more = {});
Resources on_cpu(int threads = 1, int batch = 0);

Summary summary_of(const Study& study, const Resources& resources = on_cpu());
// By point, realization and scheme, with their traces.
std::vector<Solution> solutions_of(const Study& study, const Resources& resources = on_cpu());
std::vector<double> rates_of(const std::vector<Solution>& solutions);

// Any shape, weights and geometry that fit, with at most `most` antennas and users.
Settings random_settings(std::mt19937_64& generator, int most);

// Random channels with unequal path counts, a dense rectangular S, and start positions.
Channels irregular_channels(const Scenario& scenario, std::mt19937_64& generator);

// That it is feasible to 1e-9, that its rate is the reference's for its design and under the bound,
// and, with perfect knowledge, that its trace never falls.
void expect_sound(Scenario scenario, const Channels& channels, const Solution& solution,
                  Precision precision);
// For a study on random channels with no sweep.
void expect_sound(const Study& study, const std::vector<Solution>& solutions);

// The message of the InputError that `action` throws.
template <class Action>
std::string refusal_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "nothing was refused";
}

}  // namespace movant::test
