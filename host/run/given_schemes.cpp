#include "host/run/given_schemes.hpp"

#include "host/run/drawn_channels.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"
#include "host/util/text.hpp"
#include "reference/receivers.hpp"

namespace movant {
namespace {

ChosenScheme as_chosen(const GivenScheme& given) {
  return parse_scheme("given:label=" + given.name);
}

// The first fault, or else empty with the design made whole.
std::string make_ready(const Scenario& scenario, const std::function<Channels()>& seen,
                       double slack, Design& design) {
  try {
    if (design.tx_positions.empty() && design.rx_positions.empty()) return "there is no design";
    place_idle_sides(scenario, design);
    check_dimensions(scenario, design);
  } catch (const InputError& error) {
    return error.what();
  }
  for (const Violation& violation : violations_of(scenario, true, design, slack))
    return fmt::format("{}: {}", violation.constraint, violation.detail);
  if (!has_beams(design)) return "";
  for (double& power : design.uplink_power_w)
    power = scenario.duplex == Duplex::kDownlink ? 0 : std::max(power, 0.0);
  if (design.rx_beamformer.empty())
    design.rx_beamformer = reference::mmse_receivers(scenario, seen(), design);
  reference::normalize_columns(design.rx_beamformer);
  return "";
}

}  // namespace

void list_given_schemes(Study& study, const std::vector<GivenScheme>& given) {
  if (given.empty()) return;
  std::vector<ChosenScheme> chosen = chosen_schemes(study);
  std::vector<std::string> texts;
  texts.reserve(chosen.size() + given.size());
  for (const ChosenScheme& scheme : chosen) texts.push_back(scheme.text);
  for (const GivenScheme& scheme : given) {
    const ChosenScheme added = as_chosen(scheme);
    const auto listed = std::find_if(chosen.begin(), chosen.end(), [&](const ChosenScheme& other) {
      return other.row->is_given() && other.name == added.name;
    });
    if (listed == chosen.end()) {
      texts.push_back(added.text);
    } else if (scheme.name.find(':') != std::string::npos) {
      texts[listed - chosen.begin()] = added.text;
    }
  }
  set_schemes(study, joined(texts, ","));
}

GivenSchemes::GivenSchemes(const Job& job, const std::vector<GivenScheme>& given, double slack,
                           const Notice& notice, const Progress& progress)
    : slack_(slack) {
  check_slack(slack);
  for (int s = 0; s < job.work_list.scheme_count(); ++s) {
    const ChosenScheme& scheme = job.work_list.schemes()[s];
    if (!scheme.row->is_given()) continue;
    const auto is_it = [&](const GivenScheme& other) {
      return as_chosen(other).name == scheme.name;
    };
    const auto found = std::find_if(given.begin(), given.end(), is_it);
    if (found == given.end())
      refuse("the scheme {0} needs its designs: add --solutions {0}=FILE, or pass its function",
             scheme.name);
    if (std::count_if(given.begin(), given.end(), is_it) > 1)
      refuse("{} is listed twice", scheme.name);
    if (static_cast<bool>(found->design) != found->file.empty())
      refuse("the scheme {} needs either a function or a file", scheme.name);
    if (found->design) {
      callbacks_[s] = found->design;
    } else {
      files_.try_emplace(s, found->file, scheme.name, job.work_list, notice, progress);
    }
  }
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
    DesignRequest earlier = request;
    DesignRequest later = request;
    earlier.channels.resize(request.channels.size() / 2);
    later.channels.erase(later.channels.begin(),
                         later.channels.begin() + std::ssize(earlier.channels));
    later.first_realization += std::ssize(earlier.channels);
    const bool in_earlier = !succeeds(earlier);
    narrowed = in_earlier || !succeeds(later);
    if (narrowed) request = std::move(in_earlier ? earlier : later);
  }
  const std::int64_t at = request.first_realization;
  throw FailedCallback(
      fmt::format("{}{}: realization{}: {}", job.work_list.schemes()[scheme].name,
                  request.sweep.empty() ? "" : " at " + describe(request.sweep),
                  request.channels.size() == 1
                      ? fmt::format(" {}", at)
                      : fmt::format("s {} to {}", at, at + std::ssize(request.channels) - 1),
                  cause),
      units.begin + at - first);
}

std::vector<CheckedDesign> GivenSchemes::designs(const Job& job, int scheme, Chunk units) const {
  const WorkList& work_list = job.work_list;
  const StudyPoint& point = work_list.point(units.begin);
  const Scenario scenario = work_list.schemes()[scheme].scenario_at(point.scenario);
  const ChannelSource seen = channels_of(job, scenario, View::kEstimate);
  const ChannelSource own =
      channels_of(job, scenario, scenario.given_is_estimate ? View::kEstimate : View::kTruth);
  const std::int64_t first = work_list.realization(units.begin);
  std::vector<Design> given;
  DesignRequest request{scenario, point.sweep, first, {}};
  for (std::int64_t r = first; r < first + units.size(); ++r) {
    if (files_.contains(scheme)) {
      given.push_back(files_.at(scheme).at(work_list.point_index(units.begin), r));
    } else {
      request.channels.push_back(seen.get(r));
    }
  }
  if (!files_.contains(scheme)) given = ask(job, scheme, units, std::move(request));
  std::vector<CheckedDesign> checked(given.size());
  for (int i = 0; i < units.size(); ++i) {
    auto& [channels, design, fault] = checked[i];
    fault = make_ready(
        scenario, [&] { return seen.get(first + i); }, slack_, given[i]);
    if (fault.empty()) design = std::move(given[i]);
    channels = own.get(first + i);
    channels.tx_start = design.tx_positions;
    channels.rx_start = design.rx_positions;
  }
  return checked;
}

std::string GivenSchemes::fingerprint(std::int64_t realizations) const {
  std::string text;
  for (const auto& [scheme, file] : files_) text += file.fingerprint(realizations);
  return text;
}

}  // namespace movant
