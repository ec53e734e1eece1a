#include "host/io/channels/path_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/io/channels/channel_formats.hpp"
#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

// In the order of Link: the name that is written, and a short one that is also read.
constexpr std::array<std::array<const char*, 2>, 6> kLinkNames{{{"downlink", "dl"},
                                                                {"uplink", "ul"},
                                                                {"self_interference", "si"},
                                                                {"inter_user", "iui"},
                                                                {"tx_start", "tx"},
                                                                {"rx_start", "rx"}}};

constexpr const char* kDirectionColumns =
    "direction_x and direction_y, or theta_deg and phi_deg (or _rad)";
constexpr const char* kGainColumns = "gain_re and gain_im, or gain_db and phase_deg (or _rad)";

double unit_of(const std::string& name) {
  return name.ends_with("_deg") ? std::numbers::pi / 180 : 1;
}

}  // namespace

const char* name_of(Link link) { return kLinkNames.at(static_cast<std::size_t>(link))[0]; }

int PathTable::column(const std::string& name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  if (found == names_.end()) return kAbsent;
  if (std::find(found + 1, names_.end(), name) != names_.end())
    refuse("there are two columns named {}", name);
  return static_cast<int>(found - names_.begin());
}

PathTable::ColumnPair PathTable::find_pair(const std::vector<Form>& forms) const {
  ColumnPair pair;
  for (const Form& form : forms) {
    const ColumnPair found{column(form.first), column(form.second), form.polar, unit_of(form.first),
                           unit_of(form.second)};
    if (found.first == kAbsent || found.second == kAbsent) continue;
    if (pair.first != kAbsent) {
      refuse("{} with {}, and {} with {}, say the same thing: keep one pair", names_[pair.first],
             names_[pair.second], form.first, form.second);
    }
    pair = found;
  }
  return pair;
}

PathTable::ColumnPair PathTable::find_direction(const std::string& prefix) const {
  std::vector<Form> forms{{prefix + "direction_x", prefix + "direction_y", false}};
  for (const char* theta : {"theta_deg", "theta_rad"}) {
    for (const char* phi : {"phi_deg", "phi_rad"})
      forms.push_back({prefix + theta, prefix + phi, true});
  }
  return find_pair(forms);
}

void PathTable::read_header() {
  names_ = input_.find_header([](const CsvInput::Cells& names) {
    return std::count(names.begin(), names.end(), "link") > 0 &&
           std::count(names.begin(), names.end(), "user") > 0;
  });
  if (names_.empty())
    refuse("no header was found: a row must name the columns realization, link, user, {}, and {}",
           kDirectionColumns, kGainColumns);
  realization_ = column("realization");
  if (realization_ == kAbsent) realization_ = column("realisation");
  link_ = column("link");
  user_ = column("user");
  uplink_user_ = column("uplink_user");
  version_ = column("version");
  direction_ = find_direction("");
  tx_direction_ = find_direction("tx_");
  gain_ = find_pair({{"gain_re", "gain_im", false},
                     {"gain_db", "phase_deg", true},
                     {"gain_db", "phase_rad", true}});
  position_ = find_pair({{"x_wavelengths", "y_wavelengths", false}});

  for (const std::string& name : names_) {
    const bool angle = name == "theta" || name == "phi" ? direction_.first == kAbsent
                                                        : name == "phase" && gain_.first == kAbsent;
    if (angle) refuse("the column {0} has no unit: name it {0}_deg or {0}_rad", name);
    // Without this column, all rows would be read as one realization.
    if (realization_ == kAbsent && edit_distance(name.substr(0, 12), "realization") <= 3)
      refuse("unknown column {}; is it 'realization'?", in_quotes(name));
  }
  if (direction_.first == kAbsent) refuse("the header lacks the columns {}", kDirectionColumns);
  if (gain_.first == kAbsent) refuse("the header lacks the columns {}", kGainColumns);
}

bool PathTable::next_row() {
  if (!input_.next_row(cells_)) return false;
  if (version_ == kAbsent) return true;
  const std::int64_t version = index(version_, "version");
  if (version < 1 || version > kChannelsVersion)
    refuse("the row has version {}, but this movant reads version {}", version, kChannelsVersion);
  return true;
}

double PathTable::number(int column) {
  return with_place([&] { return names_[column]; }, [&] { return input_.number(cells_[column]); });
}

std::int64_t PathTable::index(int column, const char* name) {
  if (column == kAbsent) refuse("this row needs the column {}", name);
  const double value = number(column);
  if (!(value >= 0 && value < 0x1p53) || value != std::floor(value))
    refuse("{}: {} is not a whole number from 0 up", name, in_quotes(cells_[column]));
  return static_cast<std::int64_t>(value);
}

std::int64_t PathTable::realization() {
  return realization_ == kAbsent ? 0 : index(realization_, "realization");
}
std::int64_t PathTable::user() { return index(user_, "user"); }
std::int64_t PathTable::uplink_user() { return index(uplink_user_, "uplink_user"); }

Link PathTable::link() {
  std::string name = lower_case(cells_[link_]);
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '-' || c == ' '; }, '_');
  for (std::size_t i = 0; i < kLinkNames.size(); ++i) {
    if (name == kLinkNames.at(i)[0] || name == kLinkNames.at(i)[1]) return static_cast<Link>(i);
  }
  refuse(
      "link: {} is not one of downlink, uplink, self_interference, inter_user, tx_start, rx_start",
      in_quotes(cells_[link_]));
}

Vector2 PathTable::numbers(const ColumnPair& pair, const char* needed) {
  if (pair.first == kAbsent) refuse("this row needs the columns {}", needed);
  return {number(pair.first) * pair.first_unit, number(pair.second) * pair.second_unit};
}

Vector2 PathTable::direction_in(const ColumnPair& pair, const char* needed) {
  const auto [first, second] = numbers(pair, needed);
  if (!pair.polar) return {first, second};
  if (std::abs(first) > 6.3 || std::abs(second) > 6.3) {
    refuse("{} or {} is more than a full turn; is the unit right?", names_[pair.first],
           names_[pair.second]);
  }
  return {std::sin(first) * std::cos(second), std::cos(first)};
}

Vector2 PathTable::direction() { return direction_in(direction_, kDirectionColumns); }
Vector2 PathTable::tx_direction() {
  return direction_in(
      tx_direction_, "tx_direction_x and tx_direction_y, or tx_theta_deg and tx_phi_deg (or _rad)");
}
Vector2 PathTable::position() { return numbers(position_, "x_wavelengths and y_wavelengths"); }

std::complex<double> PathTable::gain() {
  const auto [first, second] = numbers(gain_, kGainColumns);
  if (!gain_.polar) return {first, second};
  const double amplitude = std::pow(10.0, first / 20);
  if (amplitude == 0) return 0;  // −inf dB, whatever its phase
  if (!std::isnan(first) && !std::isfinite(second))
    refuse("{}: {} is not a finite number", names_[gain_.second], in_quotes(cells_[gain_.second]));
  return {amplitude * std::cos(second), amplitude * std::sin(second)};
}

}  // namespace movant
