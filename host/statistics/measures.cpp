#include "host/statistics/measures.hpp"

#include <algorithm>
#include <set>

#include "host/study/work_list.hpp"
#include "host/util/messages.hpp"
#include "kernels/model/objectives.hpp"

namespace movant {
namespace {

constexpr bool has_its_own_measure(const kernels::ObjectiveRow& objective) {
  return std::ranges::count(kernels::kObjectives, objective.column,
                            &kernels::ObjectiveRow::column) == 1 &&
         std::ranges::find(kColumns, objective.column, &Column::score)->is_measure();
}
static_assert(std::ranges::all_of(kernels::kObjectives, has_its_own_measure),
              "an objective needs a column of its own, with a caption");

}  // namespace

std::vector<std::string> all_quantities() {
  std::vector<std::string> names;
  for (const Column& column : columns_for(false)) {
    if (column.is_measure()) names.emplace_back(column.name);
  }
  return names;
}

const Column& find_measure(std::string_view name) {
  for (const Column& column : kColumns) {
    if (column.is_measure() && (name == column.name || name == column.caption.brief ||
                                std::string(name) + "_rate" == column.name))
      return column;
  }
  refuse("{} is not one of {}, power_dbm", in_quotes(name), fmt::join(all_quantities(), ", "));
}

const Column& measure_of(Objective objective) {
  return column_of(kernels::row_of(objective).column);
}

const Column& leading_measure(const Study& study) {
  std::set<Objective> objectives;
  for (const ChosenScheme& scheme : chosen_schemes(study))
    objectives.insert(scheme.scenario_at(study.scenario).objective);
  return measure_of(objectives.size() == 1 ? *objectives.begin() : study.scenario.objective);
}

const Column& outage_measure_beside(const Column& lead) {
  return is_power(lead) ? measure_of(Objective::kSumRate) : lead;
}

const Column& chosen_measure(const Study& study, const std::string& quantity) {
  if (quantity.empty()) return leading_measure(study);
  return with_place([] { return "--quantity"; },
                    [&]() -> const Column& {
                      const Column& measure = find_measure(quantity);
                      if (is_power(measure) && !has_targets(study))
                        refuse("only a run with objective = least-power has {}", measure.name);
                      return measure;
                    });
}

}  // namespace movant
