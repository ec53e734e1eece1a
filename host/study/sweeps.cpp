#include "host/study/sweeps.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

std::vector<std::string> values_of_range(std::string_view text, std::string& warning) {
  std::vector<double> numbers;
  for (const std::string& piece : split(text, ':')) {
    const std::optional<double> number = parse_number(piece);
    if (!number || !std::isfinite(*number)) refuse("{} is not a finite number", in_quotes(piece));
    numbers.push_back(*number);
  }
  if (numbers.size() != 3) refuse("{} is not of the form FROM:STEP:TO", in_quotes(text));
  const double from = numbers[0];
  const double step = numbers[1];
  const double steps = (numbers[2] - from) / step + 1e-9;
  const bool reads_as_numpy = numbers[2] != 0 && (step - from) / numbers[2] >= 1;
  const std::string hint =
      reads_as_numpy
          ? fmt::format(". The order is FROM:STEP:TO, not NumPy's; did you mean {}:{}:{}?", from,
                        numbers[2], step)
          : "";
  if (step == 0 || !(steps >= 0))
    refuse("a step of {} never leads from {} to {}{}", step, from, numbers[2], hint);
  if (steps < 1 && reads_as_numpy)
    warning = fmt::format("the range {} has only the value {}{}", printable(text), from, hint);
  if (steps >= limits::kSweepPoints)
    refuse("the range has more than the limit of {} points", limits::kSweepPoints);
  std::vector<std::string> values;
  for (int i = 0; i <= static_cast<int>(steps); ++i) {
    // Rounded, so that 0:0.1:0.3 ends at 0.3 and -0.3:0.1:0 at 0.
    const double value = from + i * step;
    values.push_back(
        std::abs(value) < 1e-9 * std::abs(step) && i > 0 ? "0" : fmt::format("{:.12g}", value));
  }
  return values;
}

bool overlap(const Key& a, const Key& b) {
  return &a == &b || a.rival == b.name || has_word(a.parts, b.name) || has_word(b.parts, a.name);
}

void refuse_overlaps(const std::vector<Sweep>& sweeps) {
  for (std::size_t i = 0; i < sweeps.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (overlap(find_key(sweeps[i].key), find_key(sweeps[j].key))) {
        refuse("the sweeps over {} and {} set the same thing: give only one", sweeps[j].key,
               sweeps[i].key);
      }
    }
  }
}

}  // namespace

Sweep canonical_sweep(const Sweep& sweep) {
  const Key& key = find_key(sweep.key);
  if (key.affects(Key::kRun)) refuse("{} cannot be swept: only scenario keys can", key.name);
  if (sweep.values.empty()) refuse("the sweep over {} has no values", key.name);
  Sweep canonical{std::string(key.name), {}, sweep.warning};
  std::set<std::string> seen;
  Study scratch;
  for (const std::string& value : sweep.values) {
    if (trimmed(value).empty()) refuse("the sweep over {} has an empty value", key.name);
    set_key(scratch, key, value);
    const std::string text = key.get(scratch);
    if (text.empty() && key.affects(Key::kDistortion))
      refuse("the sweep over {} needs numbers; for nearly ideal radios, give -100", key.name);
    canonical.values.push_back(text.empty() ? "0" : text);
    if (!seen.insert(text).second)
      refuse("the sweep over {} has the value {} twice", key.name, canonical.values.back());
  }
  return canonical;
}

SweepPoint::value_type sweep_label(std::string_view key, const std::string& value) {
  const Sweep canonical = canonical_sweep({std::string(key), {value}});
  return {canonical.key, canonical.values.front()};
}

Sweep parse_sweep(std::string_view key, std::string_view values) {
  const Key& known = find_key(key);
  Sweep sweep{std::string(known.name), {}};
  // Where a key takes either, commas part the sweep's values unless semicolons do.
  if (known.storage.kind == ValueKind::kNumbers ||
      (known.storage.kind == ValueKind::kNumberOrNumbers &&
       values.find(';') != std::string_view::npos))
    return canonical_sweep(
        {sweep.key, split(values.ends_with(';') && known.storage.kind != ValueKind::kNumbers
                              ? values.substr(0, values.size() - 1)
                              : values,
                          ';')});
  for (const std::string& piece : split(values, ',')) {
    if (piece.find(':') == std::string::npos) {
      sweep.values.push_back(piece);
      continue;
    }
    const auto range = with_place([&] { return known.name; },
                                  [&] { return values_of_range(piece, sweep.warning); });
    sweep.values.insert(sweep.values.end(), range.begin(), range.end());
    if (sweep.values.size() > limits::kSweepPoints)
      refuse("the sweep over {} has more than the limit of {} points", known.name,
             limits::kSweepPoints);
  }
  return canonical_sweep(sweep);
}

void set_sweeps(Study& study, const std::vector<std::string>& sweeps) {
  std::vector<Sweep> added;
  for (std::string text : sweeps) {
    plain_punctuation(text);
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      refuse("{} is not of the form KEY=V1,V2 or KEY=FROM:STEP:TO", in_quotes(text));
    added.push_back(parse_sweep(text.substr(0, equals), text.substr(equals + 1)));
  }
  refuse_overlaps(added);
  for (const Sweep& sweep : added) {
    std::erase_if(study.sweeps, [&](const Sweep& old) {
      return overlap(find_key(old.key), find_key(sweep.key));
    });
    study.sweeps.push_back(sweep);
  }
}

void warn_if_swept(Study& study, const Key& key) {
  for (Sweep& sweep : study.sweeps) {
    if (!overlap(find_key(sweep.key), key)) continue;
    sweep.warning += fmt::format("{}the scenario's sweep over {} outranks the setting of {}",
                                 sweep.warning.empty() ? "" : "; ", sweep.key, key.name);
  }
}

std::vector<StudyPoint> expand_sweeps(const Study& study) {
  refuse_overlaps(study.sweeps);
  std::vector<StudyPoint> points{{study.scenario, {}}};
  Study scratch;
  for (const Sweep& sweep : study.sweeps) {
    if (points.size() * sweep.values.size() > limits::kSweepPoints) {
      refuse("with {}, the sweeps have more than the limit of {} points", sweep.key,
             limits::kSweepPoints);
    }
    const Key& key = find_key(sweep.key);
    std::vector<StudyPoint> product;
    for (const StudyPoint& point : points) {
      for (const std::string& value : sweep.values) {
        scratch.scenario = point.scenario;
        set_key(scratch, key, value);
        product.push_back({scratch.scenario, point.sweep});
        product.back().sweep.emplace_back(key.name, value);
      }
    }
    points = std::move(product);
  }
  return points;
}

std::string describe(const SweepPoint& sweep) {
  std::vector<std::string> settings;
  for (const auto& [key, value] : sweep) settings.push_back(fmt::format("{}={}", key, value));
  return joined(settings, ", ");
}

}  // namespace movant
