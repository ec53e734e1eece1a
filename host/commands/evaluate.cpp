// `movant evaluate`: anyone's solutions, scored by the plain reference and checked against (P1).
#include <cmath>
#include <map>

#include "host/io/channels/channel_checks.hpp"
#include "host/io/json_output.hpp"
#include "host/io/results/design_input.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/statistics/distribution.hpp"
#include "host/study/checks.hpp"
#include "host/study/design_faults.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/table.hpp"
#include "movant/tools.hpp"
#include "reference/model.hpp"
#include "reference/receivers.hpp"

namespace movant {
namespace {

// None for someone else's scheme, which may have any name.
std::optional<ChosenScheme> definition_of(const DesignEntry& entry) {
  if (!entry.definition.empty())
    return with_place([] { return "definition"; }, [&] { return parse_scheme(entry.definition); });
  try {
    return parse_scheme(entry.solution.label);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// The scenario's user counts must be the channels'.
Evaluation judge(const Scenario& scenario, bool on_ports, const Channels& channels, Design design,
                 double slack) {
  place_idle_sides(scenario, design);
  check_dimensions(scenario, design);
  if (!has_beams(design))
    refuse(
        "tx_beamformer is missing; `movant run --solutions NAME=FILE` finds beams for positions "
        "alone");
  Solution whole;
  whole.tx_positions = design.tx_positions;
  whole.rx_positions = design.rx_positions;
  whole.tx_beamformer = design.tx_beamformer;
  whole.rx_beamformer = design.rx_beamformer.empty()
                            ? reference::mmse_receivers(scenario, channels, design)
                            : design.rx_beamformer;
  reference::normalize_columns(whole.rx_beamformer);
  whole.uplink_power_w = design.uplink_power_w;
  const reference::System system(scenario, channels);
  reference::Design plain = reference::design_of(whole);
  plain.uplink_powers = plain.uplink_powers.cwiseMax(0);
  const reference::Sinrs sinrs =
      reference::sinrs(system, reference::ChannelMatrices(system, plain), plain);
  const double rate = reference::weighted_sum_rate(system, sinrs);
  if (!std::isfinite(rate)) refuse("the rate overflows; are the values in watts and wavelengths?");
  const auto rates = [&](const Eigen::VectorXd& of) {
    const Eigen::VectorXd values = reference::user_rates(system, of);
    return std::vector<double>(values.begin(), values.end());
  };
  return {rate, rates(sinrs.downlink), rates(sinrs.uplink),
          violations_of(scenario, on_ports, design, slack)};
}

class Evaluator {
 public:
  Evaluator(const Study& study, std::ostream& report, const EvaluateOptions& options)
      : job_(open_job(study, options.notice, 0, 1, options.progress)),
        options_(options),
        report_(report) {}

  [[nodiscard]] const WorkList& work_list() const { return job_.work_list; }

  void take(DesignEntry entry) {
    Solution& solution = entry.solution;
    if (solution.label.empty()) solution.label = "-";
    Group& group = group_of(entry);
    if (!entry.numbered) solution.realization = group.solutions;
    ++group.solutions;
    const Evaluation verdict =
        solution.failed ? Evaluation{.violations = {{"failed", "the solver gave no solution"}}}
                        : judge(group.scenario, group.on_ports, channels_at(solution, group),
                                design_in(solution), options_.slack);
    if (verdict.violations.empty()) {
      group.rates.add(verdict.rate);
    } else {
      ++group.infeasible;
    }
    if (!solution.failed)
      group.largest_difference =
          std::fmax(group.largest_difference, std::abs(verdict.rate - solution.rate));
    if (options_.format == Format::kJson) report_json(entry.line, solution, verdict);
    for (const Violation& violation : verdict.violations) {
      if (options_.format == Format::kTable)
        report_ << fmt::format("line {}, realization {}: {}: {}\n", entry.line,
                               solution.realization, violation.constraint, violation.detail);
    }
    ++lines_;
  }

  bool finish() {
    TextTable table{
        {"scheme", "sweep", "solutions", "infeasible", "feasible rate ± 95%", "off stated by"}};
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
    }
    report_ << (options_.format == Format::kTable
                    ? as_narrow_columns(table, 2, kScreenWidth)
                    : fmt::format("\n], \"infeasible\": {}, \"points\": {}}}\n", infeasible,
                                  points.dump()));
    return infeasible == 0;
  }

 private:
  struct Group {
    Scenario scenario;
    bool on_ports = true;  // if the scenario has any
    std::int64_t solutions = 0;
    std::int64_t infeasible = 0;
    Distribution rates;
    double largest_difference = std::nan("");
  };

  Group& group_of(const DesignEntry& design) {
    const auto [entry, is_new] =
        groups_.try_emplace({design.solution.label, design.solution.sweep});
    if (!is_new) return entry->second;
    Study study = job_.work_list.study();
    for (const auto& [key, value] : design.solution.sweep) {
      if (job_.given && find_key(key).affects(Key::kRandomChannel))
        refuse("sweep: {} changes the channels, but they come from a file", key);
      set_key(study, find_key(key), value);
    }
    if (const auto known = definition_of(design)) {
      study.scenario = known->scenario_at(study.scenario);
      entry->second.on_ports = known->row->honours("port_spacing");
    }
    check_consistency(study.scenario);
    entry->second.scenario = study.scenario;
    return entry->second;
  }

  void report_json(std::int64_t line_number, const Solution& solution,
                   const Evaluation& verdict) const {
    std::string text =
        lines_ == 0 ? R"({"format": "movant-evaluation", "version": 1, "solutions": [)" : ",";
    text += fmt::format("\n{{\"line\": {}, \"scheme\": {}, \"sweep\": {}, \"realization\": {}",
                        line_number, OrderedJson(solution.label).dump(),
                        sweep_json(solution.sweep).dump(), solution.realization);
    if (!solution.failed) {
      append_member(text, "rate", verdict.rate);
      append_member(text, "stated_rate", solution.rate);
      append_member(text, "downlink_rates", verdict.downlink_rates);
      append_member(text, "uplink_rates", verdict.uplink_rates);
    }
    OrderedJson violations = OrderedJson::array();
    for (const Violation& violation : verdict.violations)
      violations.push_back({{"constraint", violation.constraint}, {"detail", violation.detail}});
    report_ << text
            << fmt::format(R"(, "feasible": {}, "violations": {}}})", violations.empty(),
                           violations.dump());
  }

  Channels channels_at(const Solution& solution, const Group& group) {
    const Study& study = job_.work_list.study();
    if (job_.given && solution.realization >= study.realizations) {
      refuse("realization: {} is past the end of {}, which holds {}, numbered from 0",
             solution.realization, study.channels.string(), study.realizations.value());
    }
    if (solution.realization >= limits::kRealizations)
      refuse("realization: {} is past the limit", solution.realization);
    // Random channels depend on the sweep point alone, and a truth around an estimate on the scheme
    // too.
    const std::pair source{group.scenario.given_is_estimate ? solution.label : "", solution.sweep};
    if (!drawn_.get || source != drawn_source_) {
      drawn_ = job_.given ? channels_of(job_, group.scenario, View::kTruth)
                          : channels_of(open_job(study_ending_at(group.scenario, study.seed,
                                                                 limits::kRealizations - 1),
                                                 Notice{}));
      drawn_source_ = source;
    }
    return drawn_.get(solution.realization);
  }

  Job job_;
  ChannelSource drawn_;
  std::pair<std::string, SweepPoint> drawn_source_;
  const EvaluateOptions& options_;
  std::ostream& report_;
  std::map<std::pair<std::string, SweepPoint>, Group> groups_;
  std::int64_t lines_ = 0;
};

}  // namespace

Evaluation evaluate_design(const Scenario& scenario, const Channels& channels, const Design& design,
                           double slack) {
  check_slack(slack);
  Channels validated = channels;
  ChannelExtent extent;
  validate_channels(validated, extent);
  Scenario counted = scenario;
  counted.downlink_users = extent.users[0];
  counted.uplink_users = extent.users[1];
  check_consistency(counted);
  return judge(counted, true, validated, design, slack);
}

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
  read_designs(solutions, evaluator.work_list(), options.notice, options.progress,
               [&](DesignEntry entry) { evaluator.take(std::move(entry)); });
  return evaluator.finish();
}

}  // namespace movant
