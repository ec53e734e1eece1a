#include "host/io/results/design_survey.hpp"

#include <cmath>

#include "host/io/channels/channel_formats.hpp"
#include "host/study/design_faults.hpp"
#include "host/study/keys.hpp"
#include "host/study/limits.hpp"
#include "host/study/work_list.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {

bool numbers_designs(std::string_view name) {
  const std::string word = joined(words_of(name), "");
  return names_a_realization(name) && !word.ends_with('s') &&
         any_word("reali trial drop sample snapshot mc monte",
                  [&](std::string_view noun) { return word.find(noun) != std::string::npos; });
}

std::optional<int> first_of_count(std::vector<double> numbers) {
  const auto is_index = [](double number) {
    return number >= 0 && number < limits::kRealizations && number == std::floor(number);
  };
  if (numbers.empty() || !std::ranges::all_of(numbers, is_index)) return std::nullopt;
  std::ranges::sort(numbers);
  if (std::ranges::adjacent_find(numbers) != numbers.end()) return std::nullopt;
  if (numbers.front() == 0) return 0;
  if (numbers.back() == static_cast<double>(numbers.size())) return 1;
  return std::nullopt;
}

void DesignSurvey::number_by(const std::string& name, int first) {
  numbered_by_ = ", numbered by " + printable(name);
  if (first == 1)
    warnings_[name] = fmt::format("{0} seems to count from 1, so {0} 1 is taken for realization 0",
                                  printable(name));
}

void DesignSurvey::compare(const std::string& name, double value) {
  const auto key = std::ranges::find(all_keys(), name, &Key::name);
  if (key == all_keys().end() || key->kind_of(key->get(study_)) != ValueKind::kNumber ||
      name == "realizations" || key->affects(Key::kSteps | Key::kIterations) ||
      (key->affects(Key::kRandomChannel) && !study_.channels.empty()) || is_swept(study_, name))
    return;
  const std::string ours = key->get(study_).empty() ? "0" : key->get(study_);
  if (parse_number(ours) != value)
    warnings_.try_emplace(
        name, fmt::format("it has {} = {}, but its designs are scored with {}", name, value, ours));
}

void DesignSurvey::ignore(std::string_view name, const std::function<bool(const char*)>& has) {
  constexpr std::size_t kMostNames = 200;
  const auto refuse_for = [&](const char* known, bool resembles) {
    if (resembles && !has(known))
      refuse("unknown name {}; is it '{}'? If not, rename it", in_quotes(name), known);
  };
  for (const char* part : kDesignParts) refuse_for(part, is_near_miss(name, part));
  for (const char* part : kUserParts)
    refuse_for(part, is_near_miss(name, part) && moves_users(study_));
  refuse_for("uplink_power_w", is_near_miss(name, "uplink_powers"));
  if (is_near_miss(name, "channels_id") && !has("channels_id"))
    warnings_.try_emplace("channels_id",
                          fmt::format("{} is not checked; is it 'channels_id'?", in_quotes(name)));
  refuse_for("realization", is_near_miss(name, "realization") && !names_a_realization(name));
  ignored_.insert(ignored_.size() < kMostNames ? printable(name) : "...");
}

void DesignSurvey::see(const Design& design) {
  ++designs_;
  if (!has_positions(design)) return;
  has_any_positions_ = true;
  positions_alone_ += has_beams(design) ? 0 : 1;
  lacks_receivers_ |= design.rx_beamformer.empty() && !design.uplink_power_w.empty();
}

// What movant supplies that an ignored name may have held.
std::vector<std::string> DesignSurvey::stand_ins() const {
  std::vector<std::string> all;
  if (counts_places) all.emplace_back("realization, so they are taken in their order");
  if (positions_alone_ > 0)
    all.emplace_back("tx_beamformer and uplink_power_w, so the beams and powers are movant's own");
  if (lacks_receivers_) all.emplace_back("rx_beamformer, so they get MMSE receivers");
  return all;
}

void DesignSurvey::report(const std::string& file, const Notice& notice) const {
  const std::string ignored = fmt::format("ignored {}", fmt::join(ignored_, ", "));
  if (!has_any_positions_ && !ignored_.empty())
    refuse("{}: the file has neither tx_positions nor rx_positions; {}", file, ignored);
  const bool doubtful = !ignored_.empty() && !stand_ins().empty();
  tell(notice,
       fmt::format("read {}, {}{}{}", counted(designs_, "design"),
                   positions_alone_ == 0 ? "with beams"
                   : positions_alone_ == designs_
                       ? "of positions alone"
                       : fmt::format("{} of positions alone", positions_alone_),
                   numbered_by_, ignored_.empty() || doubtful ? "" : "; " + ignored),
       NoticeKind::kRemark, file);
  for (const std::string& remark : remarks) tell(notice, remark, NoticeKind::kRemark, file);
  for (const auto& [key, warning] : warnings_) tell(notice, warning, NoticeKind::kWarning, file);
  if (doubtful)
    tell(notice, fmt::format("{}. The designs lack {}", ignored, joined(stand_ins(), "; and ")),
         NoticeKind::kWarning, file);
}

}  // namespace movant
