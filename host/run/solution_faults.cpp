#include "host/run/solution_faults.hpp"

#include <fmt/format.h>

#include "host/run/worker.hpp"
#include "host/statistics/columns.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/text.hpp"
#include "kernels/cpu/cpu_engine.hpp"

namespace movant {
namespace {

struct NamedValue {
  const char* name;
  double value;

  [[nodiscard]] std::string text() const {
    std::string words = name;
    replace_all(words, "_", " ");
    return fmt::format("{} {}", words, value);
  }
};

class NamedValues {
 public:
  void add(const char* name, double value) { all.push_back({name, value}); }
  void add(const char* name, std::complex<double> value) {
    add(name, Vector2{value.real(), value.imag()});
  }
  template <std::ranges::range Values>
  void add(const char* name, const Values& values) {
    for (const auto& value : values) add(name, value);
  }
  void add(const Column& column, const Answer& answer) {
    std::optional<double> value = column.value_in(answer.outcome);
    with_member(answer.solution, column.solution, [&](const auto& stated) { value = stated; });
    add(column.name, value.value_or(0));
  }

  std::vector<NamedValue> all;
};

// Those that follow from the design.
NamedValues rates_in(const Answer& answer) {
  NamedValues values;
  for (const Column& column : kColumns) {
    if (column.trait == Column::kRescored) values.add(column, answer);
  }
  values.add("a downlink user's rate", answer.solution.downlink_rates);
  values.add("an uplink user's rate", answer.solution.uplink_rates);
  return values;
}

// Causes come before their effects: the bound shows the channel, and the iterations set the length
// of the trace.
std::vector<NamedValue> values_in(const Answer& answer) {
  const auto& [outcome, solution] = answer;
  NamedValues values;
  values.add("upper bound", outcome.upper_bound);
  values.add("iterations", outcome.iterations);
  for (const auto& [name, rate] : rates_in(answer).all) values.add(name, rate);
  for (const Column& column : kColumns) values.add(column, answer);
  values.add("a transmit antenna's position", solution.tx_positions);
  values.add("a receive antenna's position", solution.rx_positions);
  values.add("a downlink user's position", solution.downlink_user_positions);
  values.add("an uplink user's position", solution.uplink_user_positions);
  values.add("an entry of the transmit beamformer", solution.tx_beamformer);
  values.add("an entry of the receive beamformer", solution.rx_beamformer);
  values.add("an uplink power", solution.uplink_power_w);
  values.add("a rate in the trace", solution.trace);
  values.add("a score in the search's trace", solution.search_trace);
  return values.all;
}

}  // namespace

std::string first_difference(const Answer& found, const Answer& on_cpu) {
  const std::vector<NamedValue> values = values_in(found);
  const std::vector<NamedValue> expected = values_in(on_cpu);
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double value = values.at(i).value;
    if (kernels::to_bits(value) == kernels::to_bits(expected[i].value)) continue;
    if (std::isnan(value) && std::isnan(expected[i].value)) continue;
    return fmt::format("{} against {} on the CPU", values[i].text(), expected[i].value);
  }
  return "";
}

// The CPU checks and scores the design as it would someone else's.
std::string unsoundness(const Trial& trial, const Answer& answer, double tolerance,
                        const kernels::InstructionSet& cpu) {
  const Solution& solution = answer.solution;
  Trial as_it_is = trial;  // these keys would replace its beams
  as_it_is.scenario.refit = false;
  reset_keys(Key::kFade, as_it_is.scenario);
  const Job job = as_it_is.job_with([&](std::int64_t) { return design_in(solution); });
  kernels::CpuEngine engine(cpu);
  const ChunkResult scored = Worker(job, engine, {.solutions = true})
                                 .solve({solution.realization, solution.realization + 1});
  if (!scored.faults.empty()) {
    const std::string& fault = scored.faults.front();
    return "its design is infeasible" + fault.substr(fault.find(':', fault.find("realization")));
  }
  if (scored.outcomes.front().failed) return "its design has no finite rate";
  NamedValues stated = rates_in(answer);
  NamedValues actual = rates_in({scored.outcomes.front(), scored.solutions.front()});
  SchemeSetup setup = setup_of(job, job.work_list.schemes().front(), as_it_is.scenario);
  setup.whole_designs = true;
  if (solution.expected_rate && setup.goal.errors.in_channel()) {
    engine.run(kernels::ScoreExpected{make_plan(job, setup).record.estimate, setup.goal,
                                      setup.time_share});
    engine.run(kernels::PublishResult{});
    stated.add("expected rate", *solution.expected_rate);
    actual.add("expected rate", engine.results()[kernels::kExpectedRate]);
  }
  for (std::size_t i = 0; i < actual.all.size(); ++i) {
    if (!(relative_difference(stated.all.at(i).value, actual.all[i].value) <= tolerance))
      return fmt::format("{}, but its design gives {}", stated.all[i].text(), actual.all[i].value);
  }
  return "";
}

}  // namespace movant
