#include "host/run/trials.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "host/run/given_schemes.hpp"
#include "host/schemes/placement_steps.hpp"
#include "host/study/arrays.hpp"
#include "host/study/quantities.hpp"
#include "kernels/cuda/team_sizes.hpp"

namespace movant {
namespace {

constexpr std::int64_t kTrialRealizations = 4;
constexpr std::size_t kMostOtherShapes = 4;

// Positions alone, or with equal beams and powers.
Design made_up_design(const Scenario& scenario, bool whole) {
  const SchemeRow& row = row_of(Scheme::kGiven);
  Design design{regular_positions(row, scenario, kernels::kTransmit),
                regular_positions(row, scenario, kernels::kReceive)};
  if (!whole) return design;
  const int entries = scenario.tx_antennas * std::max(1, scenario.downlink_users);
  design.tx_beamformer.assign(
      scenario.tx_antennas,
      std::vector<std::complex<double>>(scenario.downlink_users,
                                        std::sqrt(watts(scenario.downlink_power_dbm) / entries)));
  design.uplink_power_w.assign(scenario.uplink_users, scenario.duplex == Duplex::kDownlink
                                                          ? 0
                                                          : watts(scenario.uplink_power_dbm));
  return design;
}

// All that chooses among kernels.
auto kernel_kind(const SchemeSetup& setup, const kernels::Engine& engine) {
  const kernels::Shape& shape = setup.shape;
  const cuda::TeamSize team = cuda::team_size_for(shape, setup.iteration.beamforming, setup.single)
                                  .value_or(cuda::TeamSize{});
  return std::tuple{team.antennas,
                    team.users,
                    kernels::DefaultSizes::describe(shape),
                    engine.takes_library_route(shape, setup.single, setup.iteration.beamforming),
                    setup.beams,
                    setup.score,
                    setup.goal.objective,
                    setup.goal.errors.in_channel(),
                    setup.goal.errors.distortion.exists(),
                    setup.distortion.exists(),
                    setup.for_statistics,
                    shape.users_move,
                    setup.on_ports(),
                    setup.tight_bound.has_value()};
}

std::set<std::size_t> points_to_try(const Job& job, const ChosenScheme& scheme,
                                    const kernels::Engine& engine) {
  const std::vector<StudyPoint>& points = job.work_list.points();
  const auto setup_at = [&](std::size_t point) {
    return setup_of(job, scheme, points[point].scenario);
  };
  std::set<std::size_t> chosen{0, points.size() - 1};
  std::set kinds{kernel_kind(setup_at(0), engine),
                 kernel_kind(setup_at(points.size() - 1), engine)};
  for (std::size_t point = 1; point + 1 < points.size(); ++point) {
    if (kinds.insert(kernel_kind(setup_at(point), engine)).second) chosen.insert(point);
  }
  std::vector<kernels::Shape> shapes;
  shapes.reserve(chosen.size() + kMostOtherShapes);
  for (const std::size_t point : chosen) shapes.push_back(setup_at(point).shape);
  const std::size_t most = chosen.size() + kMostOtherShapes;
  for (std::size_t point = 1; point + 1 < points.size() && chosen.size() < most; ++point) {
    const kernels::Shape shape = setup_at(point).shape;
    if (std::find(shapes.begin(), shapes.end(), shape) != shapes.end()) continue;
    shapes.push_back(shape);
    chosen.insert(point);
  }
  return chosen;
}

Scenario shortened(Scenario scenario, const SchemeRow& row) {
  scenario.max_iterations = kTrialIterations;
  scenario.effort = 1;
  for (const auto count : {&Scenario::tries, &Scenario::particles, &Scenario::swarm_iterations})
    scenario.*count = std::min(scenario.*count, kTrialIterations);
  if (row.is_given()) scenario.min_spacing = 0;  // so that made-up positions always fit
  if (!row.honours("port_spacing")) scenario.port_spacing = 0;
  return scenario;
}

}  // namespace

Job Trial::job_of(const SchemeRow& scheme) const {
  Study study = source->work_list.study();
  study.precision = precision;
  study.schemes = {scheme.scheme};
  study.scheme_texts.clear();
  study.scenario = scenario;
  if (!scheme.places_first() && scenario.beams != Beams::kAuto)  // it takes only its own
    study.scheme_texts = {std::string(scheme.name) + ":beams=" + find_key("beams").get(study)};
  study.sweeps.clear();
  study.realizations = realizations;
  Job made{WorkList(study, 0, 1), std::nullopt, Detail::kDesign};
  if (!on_given_channels || !source->given) return made;
  // Too few given channels are used again, from other random starts.
  made.given = {source->given->extent, [given = &*source->given](std::int64_t realization) {
                  return given->get(realization % given->extent.realizations);
                }};
  return made;
}

Job Trial::job_with(const std::function<Design(std::int64_t)>& designs) const {
  const auto answer = [designs](const DesignRequest& request) {
    std::vector<Design> batch(request.channels.size());
    std::int64_t realization = request.first_realization;
    for (Design& design : batch) design = designs(realization++);
    return batch;
  };
  const SchemeRow& given = row_of(Scheme::kGiven);
  Job made = job_of(given);
  made.given_schemes = std::make_shared<GivenSchemes>(
      made, std::vector<GivenSource>{{given.name, answer}}, kDefaultSlack, Notice{});
  return made;
}

Job Trial::job() const {
  Job made = row->is_given() ? job_with([at = scenario](std::int64_t realization) {
    return made_up_design(at, realization == kTrialRealizations - 1);
  })
                             : job_of(*row);
  // A search runs the same kernels with a trace, which shows the rounds that later ones beat.
  if (source->detail == Detail::kTrace || setup().searches()) made.detail = Detail::kTrace;
  return made;
}

SchemeSetup Trial::setup() const {
  const Job made = job_of(*row);
  return setup_of(made, made.work_list.schemes().front(), scenario);
}

bool Trial::is_search() const {
  const SchemeSetup found = setup();
  return found.searches() || !found.goal.is_plain() || scored_layouts(found) > 0 ||
         found.beams == Beams::kControlled;
}

bool Trial::iterates() const { return !row->places_first() || setup().beams_iterate(); }

Trial Trial::without_search() const {
  Trial plain = *this;
  plain.name = "the iterations of " + name;
  reset_keys(Key::kGoal | Key::kUserRoom, plain.scenario);
  if (row->placement == kernels::Placement::kGlobalSearch) plain.row = &row_of(Scheme::kFpBsum);
  if (!row->places_first()) {
    if (setup().solves_again)
      plain.scenario.beams = setup().beams_iterate() ? Beams::kFp : Beams::kAuto;
    return plain;
  }
  // One random layout, which always fits.
  plain.row = &row_of(Scheme::kRpa);
  plain.scenario.tries = 1;
  plain.scenario.beams = Beams::kFp;
  plain.scenario.min_spacing = plain.scenario.port_spacing = 0;
  return plain;
}

Trial Trial::without_iterations() const {
  Trial rest = *this;
  rest.scenario.max_iterations = 0;
  return rest;
}

// A step is far smaller than the position that it is added to, so such a change shows in about one
// move of 100. A GPU takes no longer over a warp's realizations than over one.
Trial Trial::widened() const {
  constexpr int kAntennasInAll = 256;
  Trial wide = *this;
  if (row->places_first() || is_search() || scenario.max_iterations == 0) return wide;
  wide.scenario.max_iterations = 2 * kTrialIterations;
  wide.realizations =
      std::clamp<std::int64_t>(kAntennasInAll / (scenario.tx_antennas + scenario.rx_antennas),
                               kTrialRealizations, kernels::kWarpSize);
  return wide;
}

Trial Trial::ordinary() const {
  Scenario usual;
  copy_keys(Key::kSize | Key::kSteps | Key::kGoal | Key::kError | Key::kDistortion | Key::kFade |
                Key::kTarget | Key::kUserRoom,
            scenario, usual);
  usual.inner_tolerance = 1;  // one sweep an iteration
  return {source, name, row, precision, shortened(usual, *row), false, realizations};
}

std::vector<Trial> trials_of(const Job& job, const kernels::Engine& engine) {
  const std::int64_t realizations =
      std::min(job.work_list.study().realizations.value(), kTrialRealizations);
  std::vector<Trial> trials;
  for (const ChosenScheme& scheme : job.work_list.schemes()) {
    for (const std::size_t index : points_to_try(job, scheme, engine)) {
      const StudyPoint& point = job.work_list.points()[index];
      trials.push_back({&job, scheme.name + at_point(point.sweep), scheme.row,
                        scheme.precision_in(job.work_list.study()),
                        shortened(scheme.scenario_at(point.scenario), *scheme.row), true,
                        realizations});
    }
  }
  return trials;
}

}  // namespace movant
