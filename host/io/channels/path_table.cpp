#include "host/io/channels/path_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/io/channels/channel_checks.hpp"
#include "host/io/channels/channel_formats.hpp"
#include "host/io/channels/channel_intake.hpp"
#include "host/io/channels/channels_id.hpp"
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
constexpr const char* kTxDirectionColumns =
    "tx_direction_x and tx_direction_y, or tx_theta_deg and tx_phi_deg (or _rad)";
constexpr const char* kGainColumns =
    "gain_re and gain_im, or gain_db and phase_deg (or _rad), or a complex gain";
constexpr double kFullTurn = 6.3;  // with room for rounding

double unit_of(const std::string& name) {
  return name.ends_with("_deg") ? std::numbers::pi / 180 : 1;
}

}  // namespace

const char* name_of(Link link) { return kLinkNames.at(static_cast<std::size_t>(link))[0]; }

PathTable::PathTable(const std::filesystem::path& file, ChannelIntake& intake)
    : input_(file, intake.progress), intake_(intake) {}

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

// `realization` itself outranks the other names.
void PathTable::find_realization() {
  for (const char* name : {"realization", "realisation"}) {
    if (realization_.empty() && column(name) != kAbsent) realization_ = {column(name)};
  }
  if (!realization_.empty()) return;
  std::vector<std::string> used;
  for (const std::string& name : names_) {
    if (!names_a_realization(name)) continue;
    realization_.push_back(column(name));
    used.push_back(name);
  }
  if (!used.empty())
    intake_.survey.remarks.push_back(
        {fmt::format("realizations are told apart by {}", joined(used, " and "))});
}

void PathTable::find_gain() {
  gain_ = find_pair({{"gain_re", "gain_im", false},
                     {"gain_db", "phase_deg", true},
                     {"gain_db", "phase_rad", true}});
  if (gain_.first != kAbsent) return;
  complex_gain_ = column("gain");
  if (column("phase") != kAbsent)
    refuse("the column phase has no unit: name it phase_deg or phase_rad");
  if (complex_gain_ == kAbsent) refuse("the header lacks the columns {}", kGainColumns);
  if (column("phase_deg") != kAbsent || column("phase_rad") != kAbsent ||
      column("gain_im") != kAbsent)
    refuse("the column gain has no unit: name it gain_db or gain_re, or give complex cells alone");
}

void PathTable::check_unused_columns() {
  std::vector<int> used = realization_;
  used.insert(used.end(), {link_, user_, uplink_user_, version_, id_, complex_gain_});
  for (const ColumnPair* pair : {&direction_, &tx_direction_, &user_direction_, &gain_, &position_})
    used.insert(used.end(), {pair->first, pair->second});
  for (int c = 0; c < std::ssize(names_); ++c) {
    if (std::find(used.begin(), used.end(), c) != used.end()) continue;
    // Without this column, all rows would be read as one realization. A row that needs any other
    // says so.
    const std::string& name = names_[c];
    if (realization_.empty() && edit_distance(name.substr(0, 12), "realization") <= 3)
      refuse("unknown column {}; is it 'realization'?", in_quotes(name));
    intake_.survey.ignore(
        name.empty() ? fmt::format("column {}", c + 1) : name,
        realization_.empty() && name.size() > 3
            ? CsvInput::Names{"realization", "trial", "snapshot", "sample", "iteration"}
            : CsvInput::Names{});
  }
}

void PathTable::read_header() {
  names_ = input_.find_header([](const CsvInput::Names& names) {
    return std::count(names.begin(), names.end(), "link") > 0 &&
           std::count(names.begin(), names.end(), "user") > 0;
  });
  if (names_.empty())
    refuse("no header was found: a row must name the columns realization, link, user, {}, and {}",
           kDirectionColumns, kGainColumns);
  seen_.resize(names_.size());
  find_realization();
  link_ = column("link");
  user_ = column("user");
  uplink_user_ = column("uplink_user");
  version_ = column("version");
  id_ = column(kChannelsIdName);
  direction_ = find_direction("");
  tx_direction_ = find_direction("tx_");
  user_direction_ = find_direction("user_");
  position_ = find_pair({{"x_wavelengths", "y_wavelengths", false}});
  for (const char* angle : {"theta", "phi"}) {
    if (direction_.first == kAbsent && column(angle) != kAbsent)
      refuse("the column {0} has no unit: name it {0}_deg or {0}_rad", angle);
  }
  if (direction_.first == kAbsent) refuse("the header lacks the columns {}", kDirectionColumns);
  find_gain();
  check_unused_columns();
}

std::optional<PathRow> PathTable::next_row() {
  if (!input_.next_row(cells_)) {
    warn_of_units();
    return std::nullopt;
  }
  if (version_ != kAbsent && number(version_) != kChannelsVersion)
    refuse("the row has version {}, but this movant reads version {}", in_quotes(cells_[version_]),
           kChannelsVersion);
  if (id_ != kAbsent && intake_.stated_id.empty()) intake_.stated_id = cells_[id_];
  PathRow row;
  row.line = input_.line();
  row.link = link();
  row.realization = realization(row.link);
  switch (row.link) {
    case Link::kTxStart:
    case Link::kRxStart:
      row.pair = numbers(position_, "x_wavelengths and y_wavelengths");
      return row;
    case Link::kInterUser:
      row.users = {label(user_, "user", user_labels_[0]),
                   label(uplink_user_, "uplink_user", user_labels_[1])};
      row.gain = gain();
      return row;
    case Link::kDownlink: row.users[0] = label(user_, "user", user_labels_[0]); break;
    case Link::kUplink: row.users[1] = label(user_, "user", user_labels_[1]); break;
    case Link::kSelfInterference:
      row.far_direction = direction(tx_direction_, kTxDirectionColumns);
      break;
  }
  row.pair = direction(direction_, kDirectionColumns);
  row.gain = gain();
  const bool is_users = row.link != Link::kSelfInterference;
  if (is_users)
    row.far_direction =
        user_direction_.first == kAbsent ? Vector2{NAN, NAN} : direction(user_direction_, "");
  if (check_path(row.pair, row.gain) &&
      !(is_users && std::isnan(row.far_direction[0]) && std::isnan(row.far_direction[1])))
    check_path(row.far_direction, row.gain);
  return row;
}

void PathTable::warn_of_units() {
  for (std::size_t c = 0; c < names_.size(); ++c) {
    const std::string& name = names_[c];
    const auto [least, greatest, fractions] = seen_[c];
    const double largest = std::max(-least, greatest);
    const auto warn = [&](const std::string& doubt) {
      intake_.survey.remarks.push_back({fmt::format("{} {}", name, doubt), NoticeKind::kWarning});
    };
    if (name.find("theta") != std::string::npos &&
        (least < 0 || greatest * unit_of(name) > kFullTurn / 2))
      warn(
          fmt::format("has the value {:.4g}, but a zenith angle is never negative or past half a "
                      "turn; for an elevation, give 90 degrees minus it",
                      least < 0 ? least : greatest));
    if (name.ends_with("_rad") && largest > kFullTurn)
      warn(fmt::format(
          "reaches {:.4g}, which is more than a full turn; if its unit is degrees, name it so",
          largest));
    if (name.ends_with("_deg") && fractions > 0 && largest <= kFullTurn)
      warn(fmt::format("never passes {:.4g}; if its unit is radians, name it so", largest));
  }
}

double PathTable::number(int column) {
  return with_place([&] { return names_[column]; }, [&] { return input_.number(cells_[column]); });
}

std::int64_t PathTable::label(int column, const char* name, Labels& labels) {
  if (column == kAbsent) refuse("this row needs the column {}", name);
  const std::string_view cell = cells_[column];
  if (CsvInput::is_missing(cell))
    refuse("{}: this row needs a label, and has {}", names_[column],
           cell.empty() ? "none" : in_quotes(cell));
  // A label's point says nothing of the file's decimal mark. But 1,000 must not be taken for 1.
  if ((cell.ends_with(",000") || cell.ends_with(".000")) && Labels::whole_number(cell))
    number(column);
  return labels.key_of(cell);
}

std::int64_t PathTable::realization(Link link) {
  if (realization_.empty()) return 0;
  const auto is_blank = [&](int c) {
    return cells_[c].empty() || cells_[c] == "*" || lower_case(cells_[c]) == "all";
  };
  if (std::any_of(realization_.begin(), realization_.end(), is_blank)) {
    const bool can_be_shared =
        link == Link::kSelfInterference || link == Link::kTxStart || link == Link::kRxStart;
    if (can_be_shared && std::all_of(realization_.begin(), realization_.end(), is_blank))
      return PathRow::kAll;
    refuse("{}: this row needs a realization of its own", names_[realization_.front()]);
  }
  if (realization_.size() == 1)
    return label(realization_.front(), "realization", realization_labels_);
  std::string together;
  for (const int c : realization_) together.append(cells_[c]).append("\n");
  return realization_labels_.key_of(together);
}

Link PathTable::link() {
  const auto is_named = [&](std::string_view name) {
    return std::equal(name.begin(), name.end(), cells_[link_].begin(), cells_[link_].end(),
                      [](char known, char c) {
                        return c == known ||
                               (known == '_' ? c == '-' || c == ' ' : c == known - 'a' + 'A');
                      });
  };
  for (std::size_t i = 0; i < kLinkNames.size(); ++i) {
    if (is_named(kLinkNames.at(i)[0]) || is_named(kLinkNames.at(i)[1])) return static_cast<Link>(i);
  }
  refuse(
      "link: {} is not one of downlink, uplink, self_interference, inter_user, tx_start, rx_start",
      in_quotes(cells_[link_]));
}

Vector2 PathTable::numbers(const ColumnPair& pair, const char* needed) {
  if (pair.first == kAbsent) refuse("this row needs the columns {}", needed);
  const auto noted = [&](int c) {
    const double value = number(c);
    if (pair.polar && std::isfinite(value)) {
      seen_[c] = {std::min(seen_[c].least, value), std::max(seen_[c].greatest, value),
                  seen_[c].fractions + (value == std::floor(value) ? 0 : 1)};
    }
    return value;
  };
  return {noted(pair.first) * pair.first_unit, noted(pair.second) * pair.second_unit};
}

Vector2 PathTable::direction(const ColumnPair& pair, const char* needed) {
  const auto [first, second] = numbers(pair, needed);
  if (!pair.polar) return {first, second};
  if (std::abs(first) > kFullTurn || std::abs(second) > kFullTurn) {
    refuse("{} or {} is more than a full turn; is the unit right?", names_[pair.first],
           names_[pair.second]);
  }
  return {std::sin(first) * std::cos(second), std::cos(first)};
}

std::complex<double> PathTable::gain() {
  if (complex_gain_ != kAbsent)
    return with_place([] { return "gain"; },
                      [&] { return input_.complex_number(cells_[complex_gain_]); });
  const auto [first, second] = numbers(gain_, kGainColumns);
  if (!gain_.polar) return {first, second};
  const double amplitude = std::pow(10.0, first / 20);
  if (amplitude == 0) return 0;  // −inf dB, whatever its phase
  if (!std::isnan(first) && !std::isfinite(second))
    refuse("{}: {} is not a finite number", names_[gain_.second], in_quotes(cells_[gain_.second]));
  return {amplitude * std::cos(second), amplitude * std::sin(second)};
}

}  // namespace movant
