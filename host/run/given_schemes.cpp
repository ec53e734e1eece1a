#include "host/run/given_schemes.hpp"

#include "host/io/channels/channels_id.hpp"
#include "host/run/drawn_channels.hpp"
#include "host/run/misreadings.hpp"
#include "host/run/whole_designs.hpp"
#include "host/schemes/scheme_setup.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// The scheme's own keys outrank the others.
std::string text_with_keys(const ChosenScheme& scheme, const std::vector<Assignment>& keys) {
  std::string text = scheme.text;
  for (const Assignment& setting : keys) {
    if (std::ranges::count(scheme.settings, setting.key, &Assignment::key) == 0)
      text += fmt::format(":{}={}", setting.key->name, setting.text);
  }
  return text;
}

bool replaces_beams(const ChosenScheme& scheme) {
  return scheme.scenario_at({}).beams != Beams::kAuto;
}

DesignRequest part_of(DesignRequest request, std::size_t begin, std::size_t end) {
  const auto keep = [&](auto& items) {
    items.resize(end);
    items.erase(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(begin));
  };
  keep(request.channels);
  keep(request.numbers);
  request.first_realization += static_cast<std::int64_t>(begin);
  return request;
}

// The first fault, or else empty with the design ready for the kernels.
std::string make_ready(const Scenario& scenario, const std::function<Channels()>& seen,
                       double slack, Design& design, std::string& advice) {
  if (!has_positions(design)) return "there is no design";
  try {
    fit_to(scenario, design);
  } catch (const InputError& error) {
    return error.what();
  }
  for (const Violation& violation : violations_of(scenario, design, slack)) {
    advice = advice_on(scenario, design);
    return fmt::format("{}: {}", violation.constraint, violation.detail);
  }
  if (!has_beams(design)) return "";
  for (double& power : design.uplink_power_w)
    power = scenario.duplex == Duplex::kDownlink ? 0 : std::max(power, 0.0);
  add_receivers(scenario, design.rx_beamformer.empty() ? seen() : Channels{}, design);
  return "";
}

}  // namespace

std::vector<GivenSource> open_given_schemes(Study& study, const std::vector<GivenScheme>& given,
                                            const std::vector<std::string>& begun_as,
                                            const Notice& notice, const Progress& progress) {
  if (given.empty()) return {};
  std::vector<ChosenScheme> chosen = chosen_schemes(study);
  std::vector<GivenSource> sources;
  for (const GivenScheme& scheme : given) {
    const ChosenScheme added = parse_scheme("given:label=" + scheme.name);
    if (std::ranges::count(sources, added.name, &GivenSource::label) > 0)
      refuse("{} is listed twice", added.name);
    if (std::ranges::count(std::array{!scheme.design, scheme.file.empty(), scheme.designs.empty()},
                           false) != 1)
      refuse("the scheme {} needs one of a function, a file and designs", added.name);
    auto listed = std::ranges::find_if(chosen, [&](const ChosenScheme& other) {
      return other.row->is_given() && other.name == added.name;
    });
    if (listed == chosen.end()) listed = chosen.insert(listed, added);
    if (!added.settings.empty() || added.precision)
      *listed = parse_scheme(text_with_keys(added, listed->settings));
    GivenSource& source = sources.emplace_back(GivenSource{added.name, scheme.design});
    if (!source.function) source.designs = labelled_designs(scheme, study, notice, progress);
    if (!source.designs.maker || std::ranges::count(begun_as, listed->text) > 0) continue;
    const std::string text = text_with_keys(
        *listed, scoring_keys(*source.designs.maker, study, !source.designs.has_any_beams));
    if (text != listed->text)
      tell(notice,
           fmt::format("{} takes the keys under which its designs were made, {}, over the run's",
                       added.name, text.substr(listed->text.size() + 1)),
           NoticeKind::kWarning, source.designs.source);
    listed->text = text;
  }
  std::vector<std::string> texts(chosen.size());
  std::ranges::transform(chosen, texts.begin(), &ChosenScheme::text);
  set_schemes(study, joined(texts, ","));
  return sources;
}

GivenSchemes::GivenSchemes(const Job& job, std::vector<GivenSource> sources, double slack,
                           const Notice& notice)
    : slack_(slack) {
  check_slack(slack);
  for (int s = 0; s < job.work_list.scheme_count(); ++s) {
    const ChosenScheme& scheme = job.work_list.schemes()[s];
    if (!scheme.row->is_given()) continue;
    const auto found = std::ranges::find(sources, scheme.name, &GivenSource::label);
    if (found == sources.end())
      refuse("the scheme {0} needs its designs: add --solutions {0}=FILE, or pass its function",
             scheme.name);
    if (found->function) {
      callbacks_[s] = found->function;
    } else {
      tables_.try_emplace(s, std::move(found->designs), job, scheme, notice);
    }
  }
}

void GivenSchemes::check(const Job& job, const Notice& notice) {
  looks_over_functions_ = static_cast<bool>(notice);
  for (const auto& [s, table] : tables_) {
    if (table.check(job, job.work_list.schemes()[s], notice)) doubted_.insert(s);
  }
}

bool GivenSchemes::is_doubted(int scheme) const {
  const std::lock_guard lock(one_at_a_time_);
  return doubted_.contains(scheme);
}

// If it throws, halves of the batch are tried again, to find the first realization at fault.
std::vector<Design> GivenSchemes::ask(const Job& job, int scheme, Chunk units,
                                      DesignRequest request) const {
  const std::lock_guard lock(one_at_a_time_);
  std::vector<Design> designs;
  std::string cause;
  const auto succeeds = [&](const DesignRequest& asked) {
    try {
      designs = callbacks_.at(scheme)(asked);
      if (designs.size() == asked.channels.size()) return true;
      cause = fmt::format("it gave {} for {}", counted(std::ssize(designs), "design"),
                          counted(std::ssize(asked.channels), "realization"));
    } catch (const std::exception& error) {
      cause = error.what();
    }
    return false;
  };
  if (succeeds(request)) return designs;
  const std::int64_t first = request.first_realization;
  for (bool narrowed = true; narrowed && request.channels.size() > 1;) {
    const std::size_t half = request.channels.size() / 2;
    DesignRequest earlier = part_of(request, 0, half);
    DesignRequest later = part_of(request, half, request.channels.size());
    const bool in_earlier = !succeeds(earlier);
    narrowed = in_earlier || !succeeds(later);
    if (narrowed) request = std::move(in_earlier ? earlier : later);
  }
  const std::int64_t at = request.first_realization;
  throw FailedCallback(
      fmt::format("{}{}: realization{}: {}", job.work_list.schemes()[scheme].name,
                  at_point(request.sweep),
                  request.channels.size() == 1
                      ? fmt::format(" {}", at)
                      : fmt::format("s {} to {}", at, at + std::ssize(request.channels) - 1),
                  cause),
      units.begin + at - first);
}

// The first batch of each of the first points is looked over, as a table's first designs are.
std::vector<Design> GivenSchemes::from_callback(const Job& job, int scheme, Chunk units,
                                                std::vector<std::string>& warnings) const {
  const WorkList& work_list = job.work_list;
  const ChosenScheme& chosen = work_list.schemes()[scheme];
  const StudyPoint& point = work_list.point(units.begin);
  const Scenario scenario = chosen.scenario_at(point.scenario);
  const ChannelSource seen = channels_of(job, scenario, View::kEstimate);
  const std::int64_t first = work_list.realization(units.begin);
  DesignRequest request{scenario,
                        point.sweep,
                        first,
                        {},
                        work_list.study().seed,
                        chosen.precision_in(work_list.study())};
  request.scenario.given_is_estimate = false;  // or solve() would draw the very truth
  for (std::int64_t unit = units.begin; unit < units.end; ++unit) {
    request.channels.push_back(seen.get(work_list.realization(unit)));
    request.channels.back().is_estimate = hides_truth(scenario);
    request.numbers.push_back(job.random_number(unit));
  }
  std::vector<Design> designs = ask(job, scheme, units, std::move(request));
  for (Design& design : designs) design.channels_id = without_mark(std::move(design.channels_id));

  std::string place = chosen.name + at_point(point.sweep);
  const auto warn_of = [&](const std::string& doubt) {
    if (!doubt.empty()) warnings.push_back(place + ": " + doubt);
  };
  const std::string& id = designs.front().channels_id;
  if (!id.empty() && id != channels_id(seen.get(first)))
    warn_of(
        with_place([&] { return place; }, [&] { return check_channels_id(id, job, scenario); }));
  if (looks_over_functions_ && first == work_list.realization(0) &&
      work_list.point_index(units.begin) < DesignSample::kMostPoints) {
    DesignSample sample;
    for (int i = 0; i < units.size(); ++i) sample.offer(first + i, designs[i]);
    const std::string doubt = sample.doubt(job, scenario);
    warn_of(doubt);
    const std::lock_guard lock(one_at_a_time_);
    if (!doubt.empty()) doubted_.insert(scheme);
  }
  return designs;
}

std::vector<Design> GivenSchemes::as_given(const Job& job, int scheme, Chunk units,
                                           std::vector<std::string>& warnings) const {
  const WorkList& work_list = job.work_list;
  std::vector<Design> given;
  if (callbacks_.contains(scheme)) given = from_callback(job, scheme, units, warnings);
  for (std::int64_t r = work_list.realization(units.begin); std::ssize(given) < units.size(); ++r)
    given.push_back(tables_.at(scheme).at(work_list.point_index(units.begin), r));
  if (replaces_beams(work_list.schemes()[scheme])) std::ranges::for_each(given, drop_beams);
  return given;
}

std::vector<CheckedDesign> GivenSchemes::designs(const Job& job, int scheme, Chunk units,
                                                 std::vector<std::string>& warnings) const {
  const WorkList& work_list = job.work_list;
  const ChosenScheme& chosen = work_list.schemes()[scheme];
  const Scenario scenario = chosen.scenario_at(work_list.point(units.begin).scenario);
  const ChannelSource seen = channels_of(job, scenario, View::kEstimate);
  const ChannelSource own = channels_of(job, scenario);
  const std::int64_t first = work_list.realization(units.begin);
  std::vector<Design> given = as_given(job, scheme, units, warnings);
  if (is_for_statistics(scenario)) std::ranges::for_each(given, drop_beams);
  std::vector<CheckedDesign> checked(given.size());
  for (int i = 0; i < units.size(); ++i) {
    auto& [channels, design, fault, advice] = checked[i];
    fault = make_ready(
        scenario, [&] { return seen.get(first + i); }, slack_, given[i], advice);
    if (fault.empty()) design = std::move(given[i]);
    channels = own.get(first + i);
    channels.tx_start = design.tx_positions;
    channels.rx_start = design.rx_positions;
  }
  return checked;
}

std::string GivenSchemes::fingerprint(const WorkList& units) const {
  std::string text;
  for (const auto& [scheme, table] : tables_) text += table.fingerprint(units);
  return text;
}

std::string GivenSchemes::fingerprint_of_sources() const {
  std::string text;
  for (const auto& [scheme, table] : tables_) text += table.fingerprint_of_source();
  return text;
}

}  // namespace movant
