// The rows of a CSV table of paths, with their units resolved.
#pragma once

#include <complex>

#include "host/io/channels/labels.hpp"
#include "host/io/csv_input.hpp"
#include "movant/channels.hpp"

namespace movant {

class ChannelIntake;

enum class Link : std::int64_t {
  kDownlink,
  kUplink,
  kSelfInterference,
  kInterUser,
  kTxStart,
  kRxStart
};

const char* name_of(Link link);

struct PathRow {
  static constexpr std::int64_t kAll = -1;
  static constexpr std::int64_t kNobody = -1;

  std::int64_t realization = 0;  // a key of its label, or kAll
  std::int64_t line = 0;
  Link link = Link::kDownlink;
  std::array<std::int64_t, 2> users{kNobody, kNobody};  // downlink, uplink
  Vector2 pair{};  // a position, or a direction; for self-interference, the one at the receiver
  Vector2 far_direction{};  // at the transmit array, or at the user. That may be NaN.
  std::complex<double> gain;
};

class PathTable {
 public:
  PathTable(const std::filesystem::path& file, ChannelIntake& intake);

  void read_header();
  // After the last row, it warns of angles whose unit looks wrong.
  std::optional<PathRow> next_row();

  [[nodiscard]] std::string place() const { return input_.place(); }
  [[nodiscard]] const Labels& user_labels(int side) const { return user_labels_.at(side); }
  [[nodiscard]] const Labels& realization_labels() const { return realization_labels_; }

 private:
  static constexpr int kAbsent = -1;

  // Two columns that give a quantity in one of its forms.
  struct ColumnPair {
    int first = kAbsent;
    int second = kAbsent;
    bool polar = false;
    double first_unit = 1;
    double second_unit = 1;
  };
  struct Form {
    std::string first;
    std::string second;
    bool polar;
  };
  struct ValuesSeen {
    double least = 0;
    double greatest = 0;
    std::int64_t fractions = 0;
  };

  [[nodiscard]] int column(const std::string& name) const;
  [[nodiscard]] ColumnPair find_pair(const std::vector<Form>& forms) const;
  [[nodiscard]] ColumnPair find_direction(const std::string& prefix) const;
  void find_realization();
  void find_gain();
  void check_unused_columns();
  void warn_of_units();

  double number(int column);
  std::int64_t label(int column, const char* name, Labels& labels);
  std::int64_t realization(Link link);
  Link link();
  Vector2 numbers(const ColumnPair& pair, const char* needed);
  Vector2 direction(const ColumnPair& pair, const char* needed);
  std::complex<double> gain();

  CsvInput input_;
  ChannelIntake& intake_;
  CsvInput::Names names_;
  CsvInput::Cells cells_;
  std::vector<ValuesSeen> seen_;  // by column, for angles
  std::vector<int> realization_;  // columns that together name it
  int link_ = kAbsent;
  int user_ = kAbsent;
  int uplink_user_ = kAbsent;
  int version_ = kAbsent;
  int id_ = kAbsent;
  int complex_gain_ = kAbsent;
  ColumnPair direction_, tx_direction_, user_direction_, gain_, position_;
  Labels realization_labels_;
  std::array<Labels, 2> user_labels_;
};

}  // namespace movant
