#include "host/run/design_numbers.hpp"

#include <numeric>

#include "host/run/drawn_channels.hpp"
#include "host/run/misreadings.hpp"
#include "host/run/stated_rates.hpp"
#include "host/run/whole_designs.hpp"
#include "host/study/design_faults.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

using Numbers = std::vector<std::int64_t>;

// A run's rows and a channel file count from 0, whatever their channels were cut from. So a file's
// numbers may be the channels' own, or their places.
class Numberings {
 public:
  Numberings(const LabelledDesigns::ByRealization& designs, const Job& job,
             const Scenario& scenario)
      : designs_(designs), job_(job), scenario_(scenario) {}

  [[nodiscard]] bool is_complete(const Numbers& numbers) const {
    const WorkList& work_list = job_.work_list;
    for (std::int64_t unit = 0; unit < work_list.units_per_point(); ++unit) {
      if (!designs_.contains(numbers.at(work_list.realization(unit)))) return false;
    }
    return true;
  }

  // Of the first designs that the two numberings place differently.
  [[nodiscard]] bool gives_stated_rates(const Numbers& numbers, const Numbers& rival) const {
    if (!is_complete(numbers)) return false;
    const WorkList& work_list = job_.work_list;
    const ChannelSource channels = channels_of(job_, scenario_, View::kTruth);
    std::vector<DesignCase> cases;
    for (std::int64_t unit = 0; unit < work_list.units_per_point() && cases.size() < 4; ++unit) {
      const std::int64_t r = work_list.realization(unit);
      Design design = designs_.at(numbers[r]);
      if (numbers[r] == rival[r] || !design.rate || !has_beams(design)) continue;
      try {
        fit_to(scenario_, design);
      } catch (const InputError&) {
        continue;  // its own row says why
      }
      cases.push_back({r, channels.get(r), std::move(design)});
    }
    Study study;
    study.scenario = scenario_;
    const std::vector<Evaluation> found = plain_rates(study, cases, one_core());
    return !cases.empty() &&
           std::ranges::equal(cases, found, [](const DesignCase& one, const Evaluation& scored) {
             return is_as_stated(scored.rate, one.design.rate.value_or(0));
           });
  }

 private:
  const LabelledDesigns::ByRealization& designs_;
  const Job& job_;
  const Scenario& scenario_;
};

void check_unnumbered(const LabelledDesigns& designs, std::size_t count, const Numbers& numbers,
                      const Numbers& places, const Notice& notice) {
  if (count > numbers.size())
    refuse(
        "{}: it has {} realizations and the channels {}; cut it to match, or give it the numbers "
        "of the realizations that it is for",
        designs.source, count, numbers.size());
  Numbers sorted = numbers;
  std::ranges::sort(sorted);
  if (sorted == places)
    tell(notice, "the channels are shuffled, and designs without numbers are taken in their order",
         NoticeKind::kRemark, designs.source);
}

}  // namespace

void settle_numbers(LabelledDesigns& designs, const SweepPoint& label, const Job& job,
                    const Scenario& scenario, const Notice& notice) {
  const Numbers numbers = std::exchange(designs.numbers, {});
  Numbers places(numbers.size());
  std::iota(places.begin(), places.end(), 0);
  if (numbers == places || designs.one_serves_all || !designs.by_point.contains(label)) return;
  if (std::ssize(numbers) < job.work_list.study().realizations)
    refuse("{}: it needs a number for each of the channels", designs.source);
  if (designs.are_numbered && !designs.is_from_file) {
    designs.numbers = numbers;
    return;
  }
  const LabelledDesigns::ByRealization& some = designs.by_point.at(label);
  const std::string id = some.begin()->second.channels_id;
  const bool id_tells = designs.is_from_file && !id.empty() && numbers.front() != 0;
  if (id_tells && is_id_of_channels(id, job, scenario)) return;
  if (!designs.are_numbered) return check_unnumbered(designs, some.size(), numbers, places, notice);

  const Numberings numberings(some, job, scenario);
  if (numberings.gives_stated_rates(places, numbers)) return;
  const bool is_proved = numberings.gives_stated_rates(numbers, places);
  const bool may_be_in_order = numberings.is_complete(places);
  const bool by_number =
      is_proved || !may_be_in_order ||
      (numberings.is_complete(numbers) && (id_tells || some.size() != numbers.size()));
  if (by_number) designs.numbers = numbers;
  if (by_number && id_tells) {
    for (auto& [point, all] : designs.by_point) {
      for (auto& [realization, design] : all) design.channels_id.clear();
    }
  }
  if (is_proved || !(may_be_in_order || id_tells)) return;
  tell(notice,
       !by_number
           ? "its designs are taken in order, as if made for a saved copy of these channels. "
             "If they are for the set that these were cut from, score that set"
       : id_tells ? "its designs are matched by number, but its channels_id cannot be checked, as "
                    "these channels do not start at realization 0"
                  : "its designs are matched by number, as if made for the set that these channels "
                    "were cut from. If they are for a saved copy, read that copy",
       NoticeKind::kWarning, designs.source);
}

}  // namespace movant
