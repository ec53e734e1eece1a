// `movant evaluate`: anyone's solutions, scored by the plain reference and checked against (P1).
#include <cmath>
#include <map>

#include "host/commands/constraints.hpp"
#include "host/io/results/result_rows.hpp"
#include "host/run/job.hpp"
#include "host/statistics/distribution.hpp"
#include "host/study/checks.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/table.hpp"
#include "movant/tools.hpp"
#include "reference/model.hpp"

namespace movant {
namespace {

// None for someone else's scheme, which may have any name.
std::optional<ChosenScheme> definition_of(const Json& line, const std::string& name) {
  if (line.contains("definition") && line["definition"].is_string()) {
    return with_place([] { return "definition"; },
                      [&] { return parse_scheme(line["definition"].get<std::string>()); });
  }
  try {
    return parse_scheme(name);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

class Evaluator {
 public:
  Evaluator(const Study& study, Format format, std::ostream& report, const Notice& notice)
      : job_(open_job(study, notice)), format_(format), report_(report) {}

  void take(const Json& line, std::int64_t line_number) {
    Solution solution = solution_from(line);
    const std::string scheme = line.contains("scheme") && line["scheme"].is_string()
                                   ? line["scheme"].get<std::string>()
                                   : "-";
    solution.sweep = member_from(line, "sweep", sweep_from);
    Group& group = group_of(scheme, solution.sweep, line);
    if (!line.contains("realization")) solution.realization = group.solutions;
    ++group.solutions;
    OrderedJson verdict{{"line", line_number},
                        {"scheme", scheme},
                        {"sweep", sweep_json(solution.sweep)},
                        {"realization", solution.realization}};
    const std::vector<Violation> violations =
        solution.failed ? std::vector<Violation>{{"failed", "the solver gave no solution"}}
                        : score(solution, group, verdict);
    group.infeasible += violations.empty() ? 0 : 1;
    verdict["feasible"] = violations.empty();
    verdict["violations"] = OrderedJson::array();
    for (const Violation& violation : violations) {
      verdict["violations"].push_back(
          {{"constraint", violation.constraint}, {"detail", violation.detail}});
      if (format_ == Format::kTable)
        report_ << fmt::format("line {}, realization {}: {}: {}\n", line_number,
                               solution.realization, violation.constraint, violation.detail);
    }
    if (format_ == Format::kJson) {
      report_ << (lines_ == 0 ? R"({"format": "movant-evaluation", "version": 1, "solutions": [)"
                              : ",")
              << '\n'
              << verdict.dump();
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
    std::int64_t solutions = 0;
    std::int64_t infeasible = 0;
    Distribution rates;
    double largest_difference = std::nan("");
  };

  Group& group_of(const std::string& scheme, const SweepPoint& sweep, const Json& line) {
    const auto [entry, is_new] = groups_.try_emplace({scheme, sweep});
    if (!is_new) return entry->second;
    Study study = job_.work_list.study();
    for (const auto& [key, value] : sweep) {
      if (job_.given && find_key(key).scope == Key::kRandomChannel)
        refuse("sweep: {} changes the channels, but they come from a file", key);
      set_key(study, find_key(key), value);
    }
    if (const auto known = definition_of(line, scheme))
      study.scenario = known->scenario_at(study.scenario);
    check_consistency(study.scenario);
    entry->second.scenario = study.scenario;
    return entry->second;
  }

  std::vector<Violation> score(const Solution& solution, Group& group, OrderedJson& verdict) const {
    const Study& study = job_.work_list.study();
    if (job_.given && solution.realization >= study.realizations) {
      refuse("realization: {} is past the end of {}, which holds {}, numbered from 0",
             solution.realization, study.channels.string(), study.realizations.value());
    }
    const Channels channels = job_.given
                                  ? job_.given->source.get(solution.realization)
                                  : draw_channels(group.scenario, study.seed, solution.realization);
    check_dimensions(solution, channels);
    const reference::System system(group.scenario, channels);
    reference::Design design = reference::design_of(solution);
    std::vector<Violation> violations = violations_of(group.scenario, system, solution, design);
    design.uplink_powers = design.uplink_powers.cwiseMax(0);
    const reference::Sinrs sinrs =
        reference::sinrs(system, reference::ChannelMatrices(system, design), design);
    const double rate = reference::weighted_sum_rate(system, sinrs);
    const auto rates = [&](const Eigen::VectorXd& of) {
      const Eigen::VectorXd values = reference::user_rates(system, of);
      return std::vector<double>(values.begin(), values.end());
    };
    verdict["rate"] = rate;
    verdict["stated_rate"] = solution.rate;
    verdict["downlink_rates"] = rates(sinrs.downlink);
    verdict["uplink_rates"] = rates(sinrs.uplink);
    if (!std::isfinite(rate))
      refuse("the rate overflows; are the values in watts and wavelengths?");
    group.rates.add(rate);
    group.largest_difference = std::fmax(group.largest_difference, std::abs(rate - solution.rate));
    return violations;
  }

  Job job_;
  Format format_;
  std::ostream& report_;
  std::map<std::pair<std::string, SweepPoint>, Group> groups_;
  std::int64_t lines_ = 0;
};

}  // namespace

bool evaluate(const Study& study, const std::filesystem::path& solutions, Format format,
              std::ostream& report, const Notice& notice) {
  TextInput input(solutions);
  Evaluator evaluator(study, format, report, notice);
  return with_place([&] { return input.place(); },
                    [&] {
                      while (more_json(input)) {
                        const Json value = read_json(input);
                        for (const Json& line : value.is_array() ? value : Json::array({value}))
                          evaluator.take(line, input.line());
                      }
                      return evaluator.finish();
                    });
}

}  // namespace movant
