// `movant evaluate`: anyone's solutions, scored by the plain reference and checked against (P1).
#include <cmath>
#include <deque>
#include <map>

#include "host/commands/evaluate_designs.hpp"
#include "host/io/json_output.hpp"
#include "host/io/results/design_input.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/run/labelled_designs.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/statistics/distribution.hpp"
#include "host/study/checks.hpp"
#include "host/study/design_faults.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/table.hpp"
#include "movant/tools.hpp"

namespace movant {
namespace {

class Evaluator {
 public:
  Evaluator(const Study& study, std::ostream& report, const EvaluateOptions& options)
      : job_(open_job(study, options.notice, 0, 1, options.progress)),
        options_(options),
        report_(report) {
    mention_idle_statistics(study, options.notice);
  }

  [[nodiscard]] const Study& study() const { return job_.work_list.study(); }

  // Positions alone wait for company, since their beams are solved in batches.
  void take(DesignEntry entry) {
    constexpr std::size_t kBatch = 1024;
    if (entry.scheme.empty()) entry.scheme = "-";
    Group& group = group_of(entry);
    group.least = std::min(group.least, entry.realization);
    group.greatest = std::max(group.greatest, entry.realization);
    DesignCase one{entry.realization, channels_at(entry, group), std::move(entry.design)};
    group.judge.admit(*channels_job_, one, group.is_sampled);
    const bool waits = has_positions(one.design) && !has_beams(one.design);
    if (!waits) judge_waiting();
    waiting_.push_back({&group, entry.line, std::move(one)});
    if (!waits || waiting_.size() == kBatch) judge_waiting();
  }

  bool finish(const std::string& file) {
    judge_waiting();
    if (violations_ > kFaultsNamed && options_.format == Format::kTable)
      report_ << fmt::format("and {} more; --json lists them all\n", violations_ - kFaultsNamed);
    mention_uneven_schemes(file);
    mention_doubts(file);
    TextTable table{
        {"scheme", "sweep", "solutions", "infeasible", "feasible rate ± 95%", "off stated by"}};
    const bool with_targets = std::ranges::any_of(
        groups_, [](const auto& named) { return reports_targets(named.second.judge.scenario()); });
    if (with_targets) table[0].insert(table[0].end(), {"meet targets", "their dBm ± 95%"});
    OrderedJson points;
    std::int64_t infeasible = 0;
    for (const auto& [name, group] : groups_) {
      const Statistic rate = group.rates.statistic();
      const auto figure = [](const char* format, double value) {
        return std::isnan(value) ? "-" : fmt::format(fmt::runtime(format), value);
      };
      infeasible += group.infeasible;
      table.push_back({printable(name.first), describe(name.second),
                       std::to_string(group.solutions), std::to_string(group.infeasible),
                       figure("{:.6f}", rate.mean) + " ± " + figure("{:.6f}", rate.margin95),
                       figure("{:.2g}", group.largest_difference)});
      points.push_back({{"scheme", name.first},
                        {"sweep", sweep_json(name.second)},
                        {"solutions", group.solutions},
                        {"infeasible", group.infeasible},
                        {"rate", statistic_json(rate)}});
      if (!reports_targets(group.judge.scenario())) {
        table.back().resize(table[0].size(), "-");
        continue;
      }
      const Statistic power = group.powers.statistic();
      const std::int64_t met = group.powers.moments().count();
      table.back().insert(table.back().end(),
                          {std::to_string(met), figure("{:.6f}", power.mean) + " ± " +
                                                    figure("{:.6f}", power.margin95)});
      points.back()["meeting_targets"] = met;
      points.back()["power_dbm"] = statistic_json(power);
    }
    report_ << (options_.format == Format::kTable
                    ? as_narrow_columns(table, 2, kScreenWidth)
                    : fmt::format("\n], \"infeasible\": {}, \"points\": {}}}\n", infeasible,
                                  points.dump()));
    return infeasible == 0;
  }

 private:
  using Labels = std::pair<std::string, SweepPoint>;

  struct Group {
    Labels labels;
    Judge judge;
    bool is_sampled;
    std::int64_t solutions = 0;
    std::int64_t infeasible = 0;
    std::int64_t least = limits::kRealizations;  // of their numbers
    std::int64_t greatest = 0;
    Distribution rates = {};
    Distribution powers = {};  // of those that meet any targets
    double largest_difference = std::nan("");
  };

  struct Waiting {
    Group* group;
    std::int64_t line;
    DesignCase one;
  };

  Group& group_of(const DesignEntry& entry) {
    const Labels labels{entry.scheme, entry.sweep};
    if (const auto found = groups_.find(labels); found != groups_.end()) return found->second;
    Study own = study();
    for (const auto& [key, value] : entry.sweep) {
      if (job_.given && find_key(key).affects(Key::kRandomChannel))
        refuse("sweep: {} changes the channels, but they come from a file", key);
      set_key(own, find_key(key), value);
    }
    for (const Sweep& sweep : own.sweeps) {
      if (std::ranges::count(entry.sweep, sweep.key, &SweepPoint::value_type::first) == 0)
        notices_.emplace(fmt::format("the designs have no label for the sweep over {}, and are "
                                     "scored at {}; a run would "
                                     "score them at each value",
                                     sweep.key, find_key(sweep.key).get(own)),
                         NoticeKind::kWarning);
    }
    if (const auto maker = maker_of(entry.scheme, entry.definition))
      assign_keys(own, scoring_keys(*maker, own, !has_beams(entry.design)));
    check_consistency(own.scenario);
    if (has_user_region(own.scenario)) check_user_directions(job_);
    return groups_
        .emplace(labels, Group{labels, Judge(own, options_.slack, {}),
                               points_seen_[entry.scheme]++ < DesignSample::kMostPoints})
        .first->second;
  }

  [[nodiscard]] Job job_for(const Scenario& scenario) const {
    return job_.given ? job_
                      : open_job(study_ending_at(scenario, study().seed, limits::kRealizations - 1),
                                 Notice{});
  }

  Channels channels_at(const DesignEntry& entry, const Group& group) {
    if (job_.given && entry.realization >= study().realizations) {
      refuse("realization: {} is past the end of {}, which holds {}, numbered from 0",
             entry.realization, study().channels.string(), study().realizations.value());
    }
    if (entry.realization >= limits::kRealizations)
      refuse("realization: {} is past the limit", entry.realization);
    // Random channels depend on the sweep point alone, and a truth around an estimate on the scheme
    // too. So does whether they need the users' directions.
    const Scenario& scenario = group.judge.scenario();
    const Labels source{scenario.given_is_estimate || has_user_region(scenario) ? entry.scheme : "",
                        entry.sweep};
    if (!channels_job_ || source != drawn_source_) {
      channels_job_ = job_for(scenario);
      drawn_ = job_.given ? channels_of(job_, scenario, View::kTruth) : channels_of(*channels_job_);
      drawn_source_ = source;
    }
    return drawn_.get(entry.realization);
  }

  void judge_waiting() {
    std::map<Group*, std::vector<DesignCase>> cases;
    for (const Waiting& waiting : waiting_) cases[waiting.group].push_back(waiting.one);
    std::map<Group*, std::deque<Evaluation>> verdicts;
    for (const auto& [group, its_cases] : cases)
      std::ranges::move(group->judge.verdicts(its_cases), std::back_inserter(verdicts[group]));
    for (const Waiting& waiting : std::exchange(waiting_, {})) {
      record(waiting, verdicts[waiting.group].front());
      verdicts[waiting.group].pop_front();
    }
  }

  void record(const Waiting& waiting, const Evaluation& verdict) {
    Group& group = *waiting.group;
    ++group.solutions;
    if (verdict.violations.empty()) {
      group.rates.add(verdict.rate);
    } else {
      ++group.infeasible;
    }
    if (verdict.meets_targets) group.powers.add(verdict.power_dbm);
    const double stated = waiting.one.design.rate.value_or(std::nan(""));
    group.largest_difference = std::fmax(group.largest_difference, std::abs(verdict.rate - stated));
    if (options_.format == Format::kJson) report_json(waiting, stated, verdict);
    for (const Violation& violation : verdict.violations) {
      if (++violations_ <= kFaultsNamed && options_.format == Format::kTable)
        report_ << fmt::format("line {}, realization {}: {}: {}\n", waiting.line,
                               waiting.one.realization, violation.constraint, violation.detail);
    }
    ++lines_;
  }

  void report_json(const Waiting& waiting, double stated, const Evaluation& verdict) const {
    const auto& [scheme, sweep] = waiting.group->labels;
    std::string text =
        lines_ == 0 ? R"({"format": "movant-evaluation", "version": 1, "solutions": [)" : ",";
    text += fmt::format("\n{{\"line\": {}, \"scheme\": {}, \"sweep\": {}, \"realization\": {}",
                        waiting.line, OrderedJson(scheme).dump(), sweep_json(sweep).dump(),
                        waiting.one.realization);
    if (std::isfinite(verdict.rate)) {
      append_member(text, "rate", verdict.rate);
      append_member(text, "stated_rate", stated);
      append_member(text, "downlink_rates", verdict.downlink_rates);
      append_member(text, "uplink_rates", verdict.uplink_rates);
    }
    if (reports_targets(waiting.group->judge.scenario())) {
      append_member(text, "power_dbm", verdict.power_dbm);
      append_member(text, "meets_targets", verdict.meets_targets);
    }
    OrderedJson violations = OrderedJson::array();
    for (const Violation& violation : verdict.violations)
      violations.push_back({{"constraint", violation.constraint}, {"detail", violation.detail}});
    report_ << text
            << fmt::format(R"(, "feasible": {}, "violations": {}}})", violations.empty(),
                           violations.dump());
  }

  // As when one line spells its scheme in another way.
  void mention_uneven_schemes(const std::string& file) const {
    const auto extent = [](const Group& group) {
      return std::tuple(group.solutions, group.least, group.greatest);
    };
    std::map<SweepPoint, const Group*> firsts;
    for (const auto& [labels, group] : groups_) {
      const Group& first = *firsts.try_emplace(labels.second, &group).first->second;
      if (extent(first) == extent(group)) continue;
      return tell(options_.notice,
                  fmt::format("the schemes {} and {} have designs for different realizations, so "
                              "their means are not comparable. Is a name misspelt?",
                              in_quotes(first.labels.first), in_quotes(labels.first)),
                  NoticeKind::kWarning, file + at_point(labels.second));
    }
  }

  // One doubt a scheme is enough.
  void mention_doubts(const std::string& file) {
    std::set<std::string> doubted;
    for (const auto& [labels, group] : groups_) {
      const auto& [scheme, sweep] = labels;
      notices_.insert(group.judge.notices().begin(), group.judge.notices().end());
      if (group.solutions > group.greatest - group.least + 1)
        notices_.emplace(
            "some realizations have several designs for one scheme and sweep point, and count "
            "several times",
            NoticeKind::kWarning);
      if (doubted.contains(scheme)) continue;
      std::string doubt = group.is_sampled ? group.judge.doubt(job_for(group.judge.scenario()))
                                           : group.judge.stated().doubt();
      if (doubt.empty() && std::isnan(group.largest_difference))
        doubt = doubt_about_numbers(group.solutions, group.least, group.greatest);
      if (doubt.empty()) continue;
      doubted.insert(scheme);
      tell(options_.notice, doubt, NoticeKind::kWarning,
           (scheme == "-" ? file : file + ": " + printable(scheme)) + at_point(sweep));
    }
    for (const auto& [text, kind] : notices_) tell(options_.notice, text, kind);
  }

  Job job_;
  std::optional<Job> channels_job_;  // of `drawn_`
  ChannelSource drawn_;
  Labels drawn_source_;
  const EvaluateOptions& options_;
  std::ostream& report_;
  std::map<Labels, Group> groups_;
  std::map<std::string, std::size_t> points_seen_;  // by scheme
  std::vector<Waiting> waiting_;
  Judge::Notices notices_;
  std::int64_t lines_ = 0;
  std::int64_t violations_ = 0;
};

}  // namespace

bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
              std::ostream& report, const Notice& notice) {
  return evaluate(study, solutions, format, report, notice, {});
}

bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
              std::ostream& report, const Notice& notice, const Progress& progress) {
  return evaluate(study, solutions, report, {format, kDefaultSlack, notice, progress});
}

bool evaluate(const Study& study, const std::filesystem::path& solutions, std::ostream& report,
              const EvaluateOptions& options) {
  check_slack(options.slack);
  Evaluator evaluator(study, report, options);
  read_designs(solutions, evaluator.study(), options.notice, options.progress,
               [&](DesignEntry entry) { evaluator.take(std::move(entry)); });
  return evaluator.finish(solutions.string());
}

}  // namespace movant
