// `movant evaluate`: anyone's solutions, scored by the plain reference and checked against (P1).
#include <cmath>
#include <map>

#include "host/study/design_faults.hpp"
#include "host/io/json_input.hpp"
#include "host/io/json_output.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/statistics/distribution.hpp"
#include "host/study/checks.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/table.hpp"
#include "movant/tools.hpp"
#include "reference/model.hpp"

namespace movant {
namespace {

// None for someone else's scheme, which may have any name.
std::optional<ChosenScheme> definition_of(JsonValue line, const std::string& name) {
  const auto defined = member_from(line, "definition", [](JsonValue text) {
    return text.is_string() ? std::optional(parse_scheme(text_from(text))) : std::nullopt;
  });
  if (defined) return defined;
  try {
    return parse_scheme(name);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

struct Verdict {
  std::vector<Violation> violations;
  double rate = 0;
  std::vector<double> downlink_rates = {};
  std::vector<double> uplink_rates = {};
};

class Evaluator {
 public:
  Evaluator(const Study& study, Format format, std::ostream& report, const Notice& notice,
            const Progress& progress)
      : job_(open_job(study, notice, 0, 1, progress)), format_(format), report_(report) {}

  void take(JsonValue line, std::int64_t line_number) {
    Solution solution = solution_from(line);
    if (solution.label.empty()) solution.label = "-";
    Group& group = group_of(solution.label, solution.sweep, line);
    if (!find_member(line, "realization")) solution.realization = group.solutions;
    ++group.solutions;
    const Verdict verdict = solution.failed
                                ? Verdict{.violations = {{"failed", "the solver gave no solution"}}}
                                : score(solution, group);
    group.infeasible += verdict.violations.empty() ? 0 : 1;
    if (format_ == Format::kJson) report_json(line_number, solution, verdict);
    for (const Violation& violation : verdict.violations) {
      if (format_ == Format::kTable)
        report_ << fmt::format("line {}, realization {}: {}: {}\n", line_number,
                               solution.realization, violation.constraint, violation.detail);
    }
    ++lines_;
  }

  bool finish() {
    if (lines_ == 0) refuse("the file holds no solutions");
    TextTable table{{"scheme", "sweep", "solutions", "infeasible", "mean rate",
                     "largest difference from the stated rate"}};
    OrderedJson points;
    std::int64_t infeasible = 0;
    for (const auto& [name, group] : groups_) {
      const double mean = group.rates.statistic().mean;
      infeasible += group.infeasible;
      table.push_back(
          {printable(name.first), describe(name.second), std::to_string(group.solutions),
           std::to_string(group.infeasible), fmt::format("{:.6f}", mean),
           std::isnan(group.largest_difference) ? "-"
                                                : fmt::format("{:.2g}", group.largest_difference)});
      points.push_back({{"scheme", name.first},
                        {"sweep", sweep_json(name.second)},
                        {"solutions", group.solutions},
                        {"infeasible", group.infeasible},
                        {"rate", {{"mean", mean}}}});
    }
    report_ << (format_ == Format::kTable
                    ? as_columns(table, 2)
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

  Group& group_of(const std::string& scheme, const SweepPoint& sweep, JsonValue line) {
    const auto [entry, is_new] = groups_.try_emplace({scheme, sweep});
    if (!is_new) return entry->second;
    Study study = job_.work_list.study();
    for (const auto& [key, value] : sweep) {
      if (job_.given && find_key(key).scope == Key::kRandomChannel)
        refuse("sweep: {} changes the channels, but they come from a file", key);
      set_key(study, find_key(key), value);
    }
    if (const auto known = definition_of(line, scheme)) {
      study.scenario = known->scenario_at(study.scenario);
      entry->second.on_ports = known->row->honours("port_spacing");
    }
    check_consistency(study.scenario);
    entry->second.scenario = study.scenario;
    return entry->second;
  }

  void report_json(std::int64_t line_number, const Solution& solution,
                   const Verdict& verdict) const {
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

  Verdict score(const Solution& solution, Group& group) {
    const Channels channels = channels_at(solution, group);
    check_dimensions(solution, channels);
    const reference::System system(group.scenario, channels);
    reference::Design design = reference::design_of(solution);
    std::vector<Violation> violations =
        violations_of(group.scenario, group.on_ports, system, solution, design);
    design.uplink_powers = design.uplink_powers.cwiseMax(0);
    const reference::Sinrs sinrs =
        reference::sinrs(system, reference::ChannelMatrices(system, design), design);
    const double rate = reference::weighted_sum_rate(system, sinrs);
    const auto rates = [&](const Eigen::VectorXd& of) {
      const Eigen::VectorXd values = reference::user_rates(system, of);
      return std::vector<double>(values.begin(), values.end());
    };
    if (!std::isfinite(rate))
      refuse("the rate overflows; are the values in watts and wavelengths?");
    group.rates.add(rate);
    group.largest_difference = std::fmax(group.largest_difference, std::abs(rate - solution.rate));
    return {violations, rate, rates(sinrs.downlink), rates(sinrs.uplink)};
  }

  Job job_;
  ChannelSource drawn_;
  std::pair<std::string, SweepPoint> drawn_source_;
  Format format_;
  std::ostream& report_;
  std::map<std::pair<std::string, SweepPoint>, Group> groups_;
  std::int64_t lines_ = 0;
};

}  // namespace

bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
              std::ostream& report, const Notice& notice) {
  return evaluate(study, solutions, format, report, notice, {});
}

bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
              std::ostream& report, const Notice& notice, const Progress& progress) {
  JsonInput input(solutions, progress);
  Evaluator evaluator(study, format, report, notice, progress);
  const auto take = [&] {
    const JsonValue line = input.value();
    evaluator.take(line, input.line());
  };
  return with_place([&] { return input.place(); },
                    [&] {
                      while (input.more()) {
                        if (!input.enter('[')) {
                          take();
                          continue;
                        }
                        while (input.next_item()) take();
                      }
                      return evaluator.finish();
                    });
}

}  // namespace movant
