// The names in a file of designs, and the account of what was read and what was ignored.
#pragma once

#include <map>
#include <set>

#include "movant/designs.hpp"

namespace movant {

inline constexpr std::array kDesignParts{"tx_positions", "rx_positions", "tx_beamformer",
                                         "rx_beamformer", "uplink_power_w"};
inline constexpr std::array kUserParts{"downlink_user_positions", "uplink_user_positions"};

// Such as `trial`. Among designs, `iteration` and `run` mostly mean something else.
bool numbers_designs(std::string_view name);

// What such a name's values count from: 0 if they are whole, none comes twice and 0 is among them,
// and 1 if they are just 1 to their count. Any others may mean something else.
std::optional<int> first_of_count(std::vector<double> numbers);

class DesignSurvey {
 public:
  explicit DesignSurvey(const Study& study) : study_(study) {}

  // Refuses a near miss of a name that the file lacks.
  void ignore(std::string_view name, const std::function<bool(const char*)>& has);
  // An ignored number may be a key under which the designs were made.
  void compare(const std::string& name, double value);
  void number_by(const std::string& name, int first);
  void see(const Design& design);
  [[nodiscard]] std::int64_t designs() const { return designs_; }
  void report(const std::string& file, const Notice& notice) const;

  bool counts_places = false;  // for want of realization numbers
  std::vector<std::string> remarks;

 private:
  [[nodiscard]] std::vector<std::string> stand_ins() const;

  const Study& study_;
  std::map<std::string, std::string> warnings_;  // by the name that each is about
  std::string numbered_by_;                      // if not by `realization`
  std::set<std::string> ignored_;
  std::int64_t designs_ = 0;
  std::int64_t positions_alone_ = 0;
  bool has_any_positions_ = false;
  bool lacks_receivers_ = false;
};

}  // namespace movant
