// Running studies from tests, and checking their solutions against the plain reference.
#pragma once

#include <gmock/gmock.h>

#include <map>
#include <random>
#include <string>
#include <vector>

#include "host/util/enum_words.hpp"
#include "host/util/text.hpp"
#include "movant/movant.hpp"

namespace movant::test {

using Settings = std::vector<std::string>;

// Every scheme, with keys that make it quick, and that give `as` room in any scenario.
inline Settings every_scheme() {
  const std::map<Scheme, std::string> keys{{Scheme::kRpa, ":tries=5"},
                                           {Scheme::kAs, ":region=12:region_width=12"},
                                           {Scheme::kPso, ":particles=6:swarm_iterations=4"}};
  Settings texts;
  for (const Scheme scheme : all_schemes())
    texts.push_back(name_of(scheme) + (keys.contains(scheme) ? keys.at(scheme) : ""));
  return texts;
}

inline const std::string kEveryScheme = "schemes=" + joined(every_scheme(), ",");

// The words of the objectives that are functions of the rates.
inline const Settings kRateObjectives = [] {
  Settings words = words_of_enum<Objective>();
  std::erase(words, "least-power");
  return words;
}();

Study study_with(const Settings& settings, const Settings& more = {});
Resources on_cpu(int threads = 1, int batch = 0);

Summary summary_of(const Study& study, const Resources& resources = on_cpu());
// Each point's mean of the measure that an objective maximises.
std::vector<double> means_under(const std::string& objective, const Settings& settings);
// By point, realization and scheme, with their traces.
std::vector<Solution> solutions_of(const Study& study, const Resources& resources = on_cpu());
// As that, on these channels and without the traces.
std::vector<Solution> solutions_on(const Study& study, const std::vector<Channels>& channels);
std::vector<Channels> all_of(const ChannelSet& set);
std::vector<double> rates_of(const std::vector<Solution>& solutions);

// Any shape, weights and geometry that fit, with at most `most` antennas and users.
Settings random_settings(std::mt19937_64& generator, int most);

// Random channels with unequal path counts, a dense rectangular S, and start positions.
Channels irregular_channels(const Scenario& scenario, std::mt19937_64& generator);

// That it is feasible to 1e-9, on any ports too, that its rate is the reference's for its design
// and under the bound, and, with perfect knowledge, that its trace never falls. Under
// `least-power` the reference must agree on the targets and the power.
void expect_sound(Scenario scenario, const Channels& channels, const Solution& solution,
                  Precision precision);
// For a study on random channels with no sweep.
void expect_sound(const Study& study, const std::vector<Solution>& solutions);

// Asks `work` to stop a moment after its first report of progress. It must then throw, and it
// should otherwise take far longer than the two minutes after which this gives up.
void expect_to_stop(Resources resources, const std::function<void(const Resources&)>& work);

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
