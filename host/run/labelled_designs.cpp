#include "host/run/labelled_designs.hpp"

#include "host/io/channels/channels_id.hpp"
#include "host/io/results/design_input.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

// A label cannot have the colons and commas of a scheme's text, nor --solutions its equals signs.
std::string as_label(std::string text) {
  for (const char* mark : {":", "=", ","}) replace_all(text, mark, "-");
  return text;
}

LabelledDesigns& named_in(std::map<std::string, LabelledDesigns>& by_scheme,
                          const GivenScheme& given) {
  if (by_scheme.size() == 1) return by_scheme.begin()->second;
  const std::string label(trimmed(given.name.substr(0, given.name.find(':'))));
  for (const std::string& name : {given.name, label}) {
    if (by_scheme.contains(name)) return by_scheme[name];
  }
  std::vector<std::string> names;
  for (auto& [name, designs] : by_scheme) {
    if (as_label(name) == label) return designs;
    names.push_back(in_quotes(as_label(name)));
  }
  refuse("{}: it holds the schemes {}; name one of them in --solutions{}", given.file.string(),
         fmt::join(names, ", "),
         by_scheme.contains("1") ? ". If they are sweep points, give the sweep" : "");
}

LabelledDesigns from_memory(const GivenScheme& scheme) {
  LabelledDesigns all{scheme.name, {}};
  LabelledDesigns::ByRealization& designs = all.by_point[{}];
  for (Design design : scheme.designs) {
    design.channels_id = without_mark(std::move(design.channels_id));
    const std::int64_t realization = design.realization.value_or(std::ssize(designs));
    if (!designs.try_emplace(realization, std::move(design)).second)
      refuse("{}: realization {} is given twice", scheme.name, realization);
  }
  all.are_numbered = scheme.designs.front().realization.has_value();
  all.one_serves_all = designs.size() == 1 && !all.are_numbered;
  return all;
}

LabelledDesigns from_file(const GivenScheme& scheme, const Study& study, const Notice& notice,
                          const Progress& progress) {
  std::map<std::string, LabelledDesigns> by_scheme;
  read_designs(scheme.file, study, notice, progress, [&](DesignEntry entry) {
    const auto [found, is_new] = by_scheme.try_emplace(entry.scheme);
    if (is_new)
      found->second = {scheme.file.string(), {}, maker_of(entry.scheme, entry.definition)};
    found->second.are_numbered |= entry.is_numbered;
    found->second.has_any_beams |= has_beams(entry.design);
    if (!found->second.by_point[entry.sweep]
             .try_emplace(entry.realization, std::move(entry.design))
             .second)
      refuse("realization {} is given twice, for one scheme and sweep point", entry.realization);
  });
  LabelledDesigns& chosen = named_in(by_scheme, scheme);
  const auto meant = maker_of(scheme.name, "");
  if (meant && !meant->row->is_given() && chosen.maker && !chosen.maker->row->is_given() &&
      meant->row != chosen.maker->row)
    tell(notice,
         fmt::format("its designs are those of {}, but they are shown as {}", chosen.maker->text,
                     meant->row->name),
         NoticeKind::kWarning, chosen.source);
  return std::move(chosen);
}

}  // namespace

LabelledDesigns labelled_designs(const GivenScheme& scheme, const Study& study,
                                 const Notice& notice, const Progress& progress) {
  LabelledDesigns designs =
      scheme.file.empty() ? from_memory(scheme) : from_file(scheme, study, notice, progress);
  designs.is_from_file = !scheme.file.empty();
  designs.numbers = scheme.numbers;
  return designs;
}

std::optional<ChosenScheme> maker_of(const std::string& scheme, const std::string& definition) {
  const std::string& text = definition.empty() ? scheme : definition;
  try {
    return parse_scheme(text);
  } catch (const InputError& error) {
    const bool is_ours = std::ranges::any_of(scheme_rows(), [&](const SchemeRow& row) {
      return definition.starts_with(std::string(row.name) + ':');
    });
    if (is_ours) refuse("definition: {}", error.what());
  }
  try {
    return parse_scheme("given:label=" + text);
  } catch (const InputError&) {
    return std::nullopt;  // its colons mean something else
  }
}

std::vector<Assignment> scoring_keys(const ChosenScheme& maker, const Study& study,
                                     bool positions_alone) {
  const ChosenScheme given = parse_scheme(name_of(Scheme::kGiven));
  std::vector<Assignment> keys;
  std::ranges::copy_if(maker.settings, std::back_inserter(keys), [&](const Assignment& setting) {
    // A whole design for the statistics has its beams for the true fade already.
    if (setting.key->affects(Key::kFade))
      return positions_alone || !is_for_statistics(maker.scenario_at({}));
    // The errors make the truth only around a given estimate.
    return given.honours(*setting.key) &&
           (study.scenario.given_is_estimate || !setting.key->affects(Key::kError)) &&
           (positions_alone ||
            !setting.key->affects(Key::kSteps | Key::kIterations | Key::kRemedy | Key::kGoal));
  });
  const Key& ports = find_key("port_spacing");
  if (!maker.honours(ports) && (study.scenario.port_spacing > 0 || is_swept(study, ports.name)))
    keys.push_back({&ports, "0", ""});
  return keys;
}

}  // namespace movant
