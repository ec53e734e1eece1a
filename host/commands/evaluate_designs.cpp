#include "host/commands/evaluate_designs.hpp"

#include <cmath>

#include "host/run/drawn_channels.hpp"
#include "host/run/given_schemes.hpp"
#include "host/run/key_remarks.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

constexpr const char* kBeamsFromTheTruth =
    "evaluate finds missing beams on the channels that it scores; a run would find them on the "
    "estimate";

// With its one scheme's keys in the scenario, and on the channels as they are.
Job as_scored(const Job& job) {
  Study study = job.work_list.study();
  const ChosenScheme& scheme = job.work_list.schemes().front();
  study.scenario = scheme.scenario_at(study.scenario);
  drop_channel_error(study.scenario);
  return {WorkList(study, 0, 1), job.given};
}

}  // namespace

bool reports_targets(const Scenario& scenario) {
  return is_for_least_power(scenario) || sets_a_target(scenario);
}

Judge::Judge(Study study, double slack, Resources resources)
    : study_(std::move(study)), slack_(slack), resources_(std::move(resources)) {}

void Judge::note(const std::string& text, NoticeKind kind) {
  if (!text.empty()) notices_.emplace(text, kind);
}

void Judge::admit(const Job& job, DesignCase& one, bool in_sample) {
  Design& design = one.design;
  if (!has_positions(design)) return;
  fit_to(scenario(), design);
  if (!design.channels_id.empty() && design.channels_id != checked_id_) {
    note(check_channels_id(design.channels_id, job, scenario()));
    checked_id_ = design.channels_id;
  }
  if (in_sample) sample_.offer(one.realization, design);
  // One that states its rate may well have been solved under that key.
  if (has_beams(design) && scenario().beams != Beams::kAuto)
    note("beams has no effect on a whole design; give its positions alone",
         design.rate ? NoticeKind::kRemark : NoticeKind::kWarning);
  if (has_beams(design) && is_for_statistics(scenario()))
    note(
        "evaluate scores a whole design as it is; under placed_for = statistics, a run would solve "
        "its beams again on the true fade",
        design.rate ? NoticeKind::kRemark : NoticeKind::kWarning);
  if (!has_beams(design) && has_distortion(scenario()) && !scenario().robust)
    note(words_on_ignored_distortion({"the search for beams"}), NoticeKind::kRemark);
  if (!has_beams(design) && sets_a_target(scenario()) && !is_for_least_power(scenario()))
    note("the beams for positions alone ignore target_rate without objective = least-power");
  if (has_user_region(scenario()) && !has_user_positions(design))
    note(kWithoutUserPositions, NoticeKind::kRemark);
  const bool lacks_receivers = design.rx_beamformer.empty() && scenario().uplink_users > 0;
  if (has_channel_error(scenario()) && (!has_beams(design) || lacks_receivers))
    note(kBeamsFromTheTruth);
}

std::vector<Evaluation> Judge::verdicts(std::span<const DesignCase> cases) {
  std::vector<Evaluation> all = plain_rates(study_, cases, resources_, slack_);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Design& design = cases[i].design;
    std::vector<Violation>& violations = all[i].violations;
    if (has_positions(design)) violations = violations_of(scenario(), design, slack_);
    if (!violations.empty()) {
      note(advice_on(scenario(), design), NoticeKind::kRemark);
      all[i].meets_targets = false;
      all[i].power_dbm = std::nan("");
    }
    if (reports_targets(scenario()))
      note(doubt_about_targets(scenario(), all[i].downlink_rates, all[i].uplink_rates, slack_));
    stated_.add(scenario(), cases[i].realization, design, all[i].rate);
    if (std::isfinite(all[i].rate)) continue;
    if (has_positions(design) && has_beams(design))
      refuse("the rate overflows; are the values in watts and wavelengths?");
    if (violations.empty()) violations = {{"failed", "the solver gave no solution"}};
  }
  return all;
}

std::string Judge::doubt(const Job& job) const {
  const std::string of_sample = sample_.doubt(job, scenario());
  return of_sample.empty() ? stated_.doubt() : of_sample;
}

std::vector<Evaluation> evaluate_designs(Study study, const ChannelSet& channels,
                                         const GivenScheme& scheme, double slack,
                                         const Resources& resources) {
  constexpr std::int64_t kAtOnce = 4096;
  // The errors are not idle for a function, which sees the estimate.
  if (scheme.design) mention_idle_sweeps(study, resources.notice);
  study = for_channels_as_they_are(std::move(study), scheme.design ? Notice{} : resources.notice);
  set_schemes(study, "given:label=" + scheme.name);
  std::vector<GivenSource> sources =
      open_given_schemes(study, {scheme}, {}, resources.notice, resources.reading_progress);
  const Job asked = open_job(study, channels, resources.notice);
  const GivenSchemes given(asked, std::move(sources), slack, resources.notice);
  const Job job = as_scored(asked);
  const Scenario wanted =
      asked.work_list.schemes().front().scenario_at(asked.work_list.study().scenario);
  // A design may have been made on the estimate, and bear its id.
  const std::string estimate =
      hides_truth(wanted) ? channels_id_of(asked, wanted, View::kEstimate) : "";
  const bool saw_others = scheme.design && !estimate.empty() && !wanted.given_is_estimate;
  Resources quiet = resources;
  quiet.progress = nullptr;
  Judge judge(job.work_list.study(), slack, quiet);
  const bool saw_another_fade = scheme.design && is_for_statistics(wanted);
  if (saw_another_fade) warn_if_already_another_fade(asked, resources.notice);
  if (saw_another_fade && has_channel_error(wanted)) judge.note(kBeamsFromTheTruth);
  std::vector<Evaluation> all;
  for (std::int64_t first = 0; first < channels.count; first += kAtOnce) {
    if (resources.progress) resources.progress(first, channels.count);
    std::vector<std::string> doubts;  // the judge has its own
    std::vector<Design> designs =
        given.as_given(asked, 0, {first, std::min(first + kAtOnce, channels.count)}, doubts);
    if (saw_another_fade) std::ranges::for_each(designs, drop_beams);
    if (wanted.robust && has_channel_error(wanted) && !std::ranges::all_of(designs, has_beams))
      judge.note(fmt::format(
          "robust = true {}: evaluate finds beams that trust the channels; solve honours it",
          has_distortion(wanted) ? "allows only for the distortion" : "has no effect"));
    std::vector<DesignCase> cases;
    for (std::int64_t r = first; Design & design : designs) {
      if (design.channels_id == estimate) design.channels_id.clear();
      if (saw_others) design.rate.reset();
      DesignCase& one = cases.emplace_back(DesignCase{r, job.given->get(r), std::move(design)});
      with_place([&] { return fmt::format("realization {}", job.random_number(r)); },
                 [&] { judge.admit(job, one, static_cast<bool>(resources.notice)); });
      one.realization = job.random_number(r++);
    }
    std::ranges::move(judge.verdicts(cases), std::back_inserter(all));
  }
  if (resources.progress) resources.progress(channels.count, channels.count);
  for (const auto& [text, kind] : judge.notices()) tell(resources.notice, text, kind);
  if (const std::string doubt = judge.doubt(job); !doubt.empty())
    tell(resources.notice, doubt, NoticeKind::kWarning, scheme.name);
  return all;
}

Evaluation evaluate_design(const Scenario& scenario, const Channels& channels, const Design& design,
                           double slack) {
  Study study;
  study.scenario = scenario;
  Design unmarked = design;
  unmarked.channels_id.clear();  // it names a set, and this is one realization
  unmarked.realization.reset();
  return evaluate_designs(study, {1, [&](std::int64_t) { return channels; }},
                          {"design", {}, {}, {unmarked}}, slack, one_core())
      .front();
}

}  // namespace movant
