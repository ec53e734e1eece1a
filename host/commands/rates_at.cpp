// rates_at(): many layouts for each realization, for someone else's search.
#include <atomic>
#include <future>

#include "host/run/backends.hpp"
#include "host/run/batch_rows.hpp"
#include "host/run/key_remarks.hpp"
#include "host/run/self_check.hpp"
#include "host/run/whole_designs.hpp"
#include "host/statistics/measures.hpp"
#include "host/study/checks.hpp"
#include "host/util/messages.hpp"
#include "kernels/data/operations.hpp"
#include "movant/run.hpp"

namespace movant {
namespace {

// One side's positions in a layout, counted over all realizations.
std::span<const double> positions_in(const Layouts& layouts, const Scenario& scenario, int side,
                                     std::int64_t layout) {
  const std::size_t size =
      std::size_t{2} * (side == kernels::kTransmit ? scenario.tx_antennas : scenario.rx_antennas);
  return {
      (side == kernels::kTransmit ? layouts.tx_positions : layouts.rx_positions) + layout * size,
      size};
}

// Each layout is a realization of a fixed array, with the random numbers of its channel's.
std::vector<double> solved_rates(Study study, const ChannelSet& channels, const Layouts& layouts,
                                 const Resources& resources) {
  std::vector<double> rates;
  RunOptions options;
  options.resources = resources;
  options.channels = {channels.count * layouts.per_realization,
                      [&](std::int64_t layout) {
                        Channels placed = channels.get(layout / layouts.per_realization);
                        for (const int side : {kernels::kTransmit, kernels::kReceive}) {
                          const auto xy = positions_in(layouts, study.scenario, side, layout);
                          std::vector<Vector2>& start =
                              side == kernels::kTransmit ? placed.tx_start : placed.rx_start;
                          start.clear();
                          for (std::size_t i = 0; i < xy.size(); i += 2)
                            start.push_back({xy[i], xy[i + 1]});
                        }
                        return placed;
                      },
                      [&](std::int64_t layout) {
                        const std::int64_t realization = layout / layouts.per_realization;
                        return channels.number ? channels.number(realization) : realization;
                      }};
  if (has_distortion(study.scenario)) set_schemes(study, "fpas:label=the search for beams");
  if (has_channel_error(study.scenario)) {
    options.on_solution = [&](const Solution& solution) {
      rates.push_back(solution.expected_rate.value_or(NAN));
    };
  } else {
    options.on_rows = [&](const std::vector<Row>& rows) {
      for (const Row& row : rows)
        rates.push_back(measure_of(study.scenario.objective).value_in(row));
    };
  }
  run(study, options);
  return rates;
}

// A slot has one realization's channel, and a group of its layouts.
class LayoutScorer {
 public:
  LayoutScorer(const Job& job, const Layouts& layouts)
      : job_(job),
        layouts_(layouts),
        scenario_(job.work_list.point(0).scenario),
        setup_(setup_of(job, job.work_list.schemes().front(), scenario_)),
        plan_(make_plan(job, setup_)),
        groups_((layouts.per_realization + kMostInGroup - 1) / kMostInGroup),
        group_(static_cast<int>((layouts.per_realization + groups_ - 1) / groups_)),
        rates_(job.work_list.units() * layouts.per_realization) {
    plan_.record = kernels::make_record_layout(plan_.layout, false,
                                               (group_ - 1) * plan_.layout.design.beams[0]);
    plan_.output_size = 2 * group_;
  }

  std::vector<double> run(const Resources& resources) {
    const std::int64_t slots = job_.work_list.units() * groups_;
    const double seconds = 3e-10 * kernels::score_operations(setup_.shape, setup_.beams) *
                           static_cast<double>(rates_.size());
    const Engines engines = open_engines(resources, {}, seconds);
    check_gpus(job_, engines, resources.notice);
    check_gpu_rates(engines, [&](kernels::Engine& engine) {
      score(engine, {0, 1});
      return std::vector(rates_.begin(), rates_.begin() + group_);
    });
    muted_ = 0;
    std::atomic<std::int64_t> next = 0;
    const auto serve = [&](kernels::Engine* engine) {
      const kernels::BatchLimits limits = engine->batch_limits();
      const std::int64_t fitting =
          static_cast<std::int64_t>(limits.bytes / (plan_.slot_bytes() + plan_.workspace_bytes()));
      const std::int64_t size = std::clamp<std::int64_t>(
          fitting, 1, limits.has_workspace_per_slot ? limits.realizations : 4 * limits.pack);
      for (std::int64_t first = next.fetch_add(size); first < slots; first = next.fetch_add(size))
        score(*engine, {first, std::min(first + size, slots)});
    };
    std::vector<std::future<void>> helpers;
    for (std::size_t e = 1; e < engines.all.size() && static_cast<double>(e) * 3e-4 < seconds; ++e)
      helpers.push_back(std::async(std::launch::async, serve, engines.all[e].get()));
    serve(engines.all.front().get());
    for (std::future<void>& helper : helpers) helper.get();
    if (setup_.beams != Beams::kControlled && 2 * muted_ > std::ssize(rates_))
      tell(resources.notice,
           "under these beams most layouts score best with the uplink muted, and then their rates "
           "do not depend on the receive antennas; beams=controlled sees both arrays");
    return std::move(rates_);
  }

 private:
  static constexpr std::int64_t kMostInGroup = 32;

  // Calls take(its place in the group, its number among all) for each of a slot's layouts.
  template <class Take>
  void for_each_layout(std::int64_t slot, const Take& take) const {
    const std::int64_t first = slot % groups_ * group_;
    for (int i = 0; i < group_ && first + i < layouts_.per_realization; ++i)
      take(i, slot / groups_ * layouts_.per_realization + first + i);
  }

  void score(kernels::Engine& engine, Chunk slots) {
    const int positions = plan_.record.given_positions[kernels::kTransmit];
    std::vector<double> given;
    Channels channels;
    for (std::int64_t slot = slots.begin; slot < slots.end; ++slot) {
      if (slot == slots.begin || slot % groups_ == 0) channels = job_.given->get(slot / groups_);
      const std::span<double> row = add_given_row(plan_, channels, given);
      for_each_layout(slot, [&](int i, std::int64_t layout) {
        for (const int side : {kernels::kTransmit, kernels::kReceive}) {
          const int offset =
              positions + i * plan_.layout.design.beams[0] + plan_.layout.design.positions[side];
          std::ranges::copy(positions_in(layouts_, scenario_, side, layout), row.begin() + offset);
        }
      });
    }
    const std::vector<double> conditions =
        condition_rows(job_, plan_, job_.work_list.schemes().front(), {0, 1});
    engine.open(plan_, slots.size(), conditions, given);
    engine.run(kernels::AssignRealization{});
    engine.run(kernels::ScoreLayouts{setup_.closed_form(), group_, setup_.distortion});
    engine.run(
        kernels::PublishPart{plan_.record.given_start + positions - plan_.record.given_flags});
    const std::span<const double> scores = engine.results();
    std::int64_t muted = 0;
    for (std::int64_t slot = slots.begin; slot < slots.end; ++slot)
      for_each_layout(slot, [&](int i, std::int64_t layout) {
        const auto pair = scores.subspan((slot - slots.begin) * plan_.output_size + 2L * i);
        const bool is_marked = pair[1] > 0;
        rates_[layout] = is_marked && setup_.meets_targets() ? NAN : pair[0];
        muted += is_marked && !setup_.meets_targets() ? 1 : 0;
      });
    muted_ += muted;
  }

  const Job& job_;
  const Layouts& layouts_;
  Scenario scenario_;
  SchemeSetup setup_;
  kernels::Plan plan_;
  std::int64_t groups_;
  int group_;
  std::vector<double> rates_;
  std::atomic<std::int64_t> muted_ = 0;  // layouts
};

// Only a solved design has a rate that it expects, and only of the sum.
void settle_errors(Scenario& scenario, const Notice& notice) {
  const bool is_solved = are_iterated(scenario.beams);
  const bool is_robust = scenario.robust && has_channel_error(scenario);
  if (is_robust && is_solved && scenario.objective != Objective::kSumRate)
    refuse("the rates of layouts honour robust = true only under objective = sum-rate");
  if ((is_robust || (scenario.robust && has_distortion(scenario))) && !is_solved) {
    warn(notice,
         fmt::format("robust = true has no effect: closed-form beams trust the {}; beams=fp and "
                     "beams=best honour it",
                     is_robust ? "channels" : "radios"));
  } else if (has_distortion(scenario) && !is_solved) {
    tell(notice, "these beams ignore the distortion, though their receivers know of it");
  }
  if (is_for_statistics(scenario) && !scenario.given_is_estimate)
    tell(notice, "placed_for has no effect: the layouts are scored on the channels as they are");
  scenario.refit = false;
  scenario.given_is_estimate = true;
  if (!is_robust || !is_solved) drop_channel_error(scenario);
  scenario.robust = scenario.robust && is_solved;
}

}  // namespace

std::vector<double> rates_at(const Scenario& scenario, const ChannelSet& channels,
                             const Layouts& layouts, const Resources& resources,
                             Precision precision) {
  return rates_at(scenario, channels, layouts, resources, precision, Study{}.seed);
}

std::vector<double> rates_at(const Scenario& scenario, const ChannelSet& channels,
                             const Layouts& layouts, const Resources& resources,
                             Precision precision, std::uint64_t seed) {
  if (layouts.per_realization < 1 || layouts.tx_positions == nullptr ||
      layouts.rx_positions == nullptr)
    refuse("there are no layouts to score");
  Study study;
  study.scenario = scenario;
  study.precision = precision;
  study.seed = seed;
  study = study_at_starts(for_channels_as_they_are(study, resources.notice));
  check_targets_can_be_met(study.scenario);
  if (is_for_least_power(scenario)) {
    tell(resources.notice,
         "under least-power these are powers in dBm: lower is better, and NaN misses a target");
  } else if (sets_a_target(scenario) && !are_iterated(scenario.beams)) {
    warn(resources.notice, kIdleTarget);  // the other beams take a run, which says so
  }
  if (has_user_region(scenario) && scenario.beams != Beams::kBest)
    refuse(
        "user_region = {}: only beams = best moves the users; give user_region = 0 to score the "
        "layouts with them at their centres",
        scenario.user_region);
  settle_errors(study.scenario, resources.notice);
  const ChannelSet unplaced{channels.count,
                            [&](std::int64_t realization) {
                              Channels found = channels.get(realization);
                              found.tx_start = found.rx_start = {};
                              return found;
                            },
                            channels.number};
  if (are_iterated(scenario.beams)) return solved_rates(study, unplaced, layouts, resources);
  study.precision = Precision::kDouble;
  Job job = open_job(study, unplaced, resources.notice);
  Scenario sum_rate = job.work_list.point(0).scenario;
  sum_rate.objective = Objective::kSumRate;  // a score may have any
  check_scheme(row_of(Scheme::kFpas), sum_rate);
  return LayoutScorer(job, layouts).run(resources);
}

}  // namespace movant
