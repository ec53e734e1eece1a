// Designs as JSON Lines.
#include <cmath>
#include <map>

#include "host/io/json_input.hpp"
#include "host/io/results/design_input.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/statistics/columns.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

bool is_read(const std::string& name) {
  return std::ranges::count(kDesignParts, name) > 0 || std::ranges::count(kUserParts, name) > 0 ||
         has_word("scheme definition sweep realization channels_id rate failed trace search_trace",
                  name);
}

// The other keys of solutions.jsonl, which follow from a design.
bool is_written_by_run(const std::string& name) {
  return std::ranges::count(kColumns, name, &Column::name) > 0 ||
         has_word("downlink_rates uplink_rates tx_positions_mm rx_positions_mm", name);
}

// A key such as `trial` may number the lines, or be the same in all of them. Lines that have one
// are held until the end shows which.
class DesignLines {
 public:
  DesignLines(const Study& study, DesignSurvey& survey, const TakeDesign& take)
      : study_(study), survey_(survey), take_(take) {}

  void add(JsonValue json, std::int64_t line_number) {
    Solution solution = solution_from(json);
    Line line{{solution.failed ? Design{} : design_in(solution),
               member_from(json, "scheme", key_text_from),
               member_from(json, "definition",
                           [](JsonValue text) { return text.is_string() ? text_from(text) : ""; }),
               std::move(solution.sweep), solution.realization, line_number, false}};
    if (std::isfinite(solution.rate)) line.entry.design.rate = solution.rate;
    line.entry.design.channels_id = member_from(json, "channels_id", text_from);
    read_other_keys(json, line);
    if (held_.empty() && line.counters.empty()) return pass_on(std::move(line));
    held_.push_back(std::move(line));
  }

  void finish(const std::string& file) {
    std::set<std::string> unused;
    for (const Line& line : held_) {
      for (const auto& [name, number] : line.counters) unused.insert(name);
    }
    const auto found =
        std::ranges::find_if(unused, [&](const auto& name) { return first_of(name).has_value(); });
    const std::string counter = found == unused.end() ? "" : unused.extract(found).value();
    const int first = counter.empty() ? 0 : first_of(counter).value_or(0);
    if (!counter.empty()) survey_.number_by(counter, first);
    for (const std::string& name : unused) survey_.ignore(name, [](const char*) { return true; });
    for (Line& line : held_) {
      if (line.counters.contains(counter)) {
        line.entry.realization = static_cast<std::int64_t>(line.counters[counter]) - first;
        line.entry.is_numbered = true;
      }
      const std::int64_t number = line.entry.line;
      with_place([&] { return fmt::format("{}:{}", file, number); },
                 [&] { pass_on(std::move(line)); });
    }
  }

 private:
  using Labels = std::pair<std::string, SweepPoint>;

  struct Line {
    DesignEntry entry;
    std::map<std::string, double> counters = {};
  };

  void read_other_keys(JsonValue json, Line& line) {
    const auto has = [&](const char* key) {
      const auto member = find_member(json, key);
      return member && !member->is_null();
    };
    const bool is_a_runs = find_member(json, "upper_bound").has_value();
    SweepPoint& sweep = line.entry.sweep;
    line.entry.is_numbered = has("realization");
    for (const auto [key, value] : object_from(json)) {
      const std::string name = lower_case(trimmed(key));
      if (is_read(name) || (is_a_runs && is_written_by_run(name))) continue;
      if (!line.entry.is_numbered && numbers_designs(key)) {
        line.counters[std::string(key)] = parse_number(key_text_from(value)).value_or(NAN);
      } else if (is_swept(study_, name) &&
                 std::ranges::count(sweep, name, &SweepPoint::value_type::first) == 0) {
        sweep.push_back(sweep_label(name, key_text_from(value)));
        std::ranges::sort(sweep);
      } else {
        survey_.ignore(key, has);
        if (value.is_number()) survey_.compare(name, number_from(value));
      }
    }
  }

  // As first_of_count(), if every scheme and sweep point gives the same.
  [[nodiscard]] std::optional<int> first_of(const std::string& name) const {
    std::map<Labels, std::vector<double>> numbers;
    for (const Line& line : held_) {
      if (!line.entry.is_numbered)
        numbers[{line.entry.scheme, line.entry.sweep}].push_back(
            line.counters.contains(name) ? line.counters.at(name) : NAN);
    }
    std::set<std::optional<int>> firsts;
    for (const auto& [labels, its_numbers] : numbers) firsts.insert(first_of_count(its_numbers));
    return firsts.size() == 1 ? *firsts.begin() : std::nullopt;
  }

  void pass_on(Line line) {
    const std::int64_t earlier = counts_[{line.entry.scheme, line.entry.sweep}]++;
    if (!line.entry.is_numbered) line.entry.realization = earlier;
    survey_.counts_places |= !line.entry.is_numbered && earlier > 0;
    take_(std::move(line.entry));
  }

  const Study& study_;
  DesignSurvey& survey_;
  const TakeDesign& take_;
  std::vector<Line> held_;
  std::map<Labels, std::int64_t> counts_;
};

// Whatever else is wrong with such a file, its format is the cause.
void check_looks_like_json(const std::filesystem::path& file) {
  constexpr std::size_t kEnough = 64;
  const std::string start =
      std::filesystem::is_regular_file(file) ? start_of_file(file, kEnough) : "";
  const auto first = std::ranges::find_if(start, [](char c) { return c > ' ' && c <= '~'; });
  if (first != start.end() && *first != '{' && *first != '[')
    refuse(
        "{}: designs are read from JSON Lines, or from a MATLAB file whose name ends in .mat, and "
        "this is neither. From Python, pass a movant.Design or use scipy.io.savemat",
        file.string());
}

}  // namespace

void read_json_designs(const std::filesystem::path& file, const Study& study, DesignSurvey& survey,
                       const Progress& progress, const TakeDesign& take) {
  check_looks_like_json(file);
  JsonInput input(file, progress);
  DesignLines lines(study, survey, take);
  const auto take_next = [&] {
    const JsonValue line = input.value();
    lines.add(line, input.line());
  };
  with_place([&] { return input.place(); },
             [&] {
               while (input.more()) {
                 if (!input.enter('[')) {
                   take_next();
                   continue;
                 }
                 while (input.next_item()) take_next();
               }
             });
  lines.finish(file.string());
  if (survey.designs() == 0) refuse("{}: the file holds no solutions", input.place());
}

}  // namespace movant
