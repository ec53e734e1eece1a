// The rows of a CSV table of paths, with their units resolved.
#pragma once

#include <complex>

#include "host/io/csv_input.hpp"
#include "movant/channels.hpp"

namespace movant {

enum class Link { kDownlink, kUplink, kSelfInterference, kInterUser, kTxStart, kRxStart };

const char* name_of(Link link);

class PathTable {
 public:
  explicit PathTable(const std::filesystem::path& file) : input_(file) {}

  void read_header();
  bool next_row();
  [[nodiscard]] std::string place() const { return input_.place(); }

  // Of the present row. A table without the column `realization` has one realization.
  std::int64_t realization();
  Link link();
  std::int64_t user();
  std::int64_t uplink_user();  // of an inter_user row, whose `user` is the downlink user
  Vector2 direction();
  Vector2 tx_direction();  // of a self_interference row, whose `direction` is at the receiver
  std::complex<double> gain();
  Vector2 position();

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

  [[nodiscard]] int column(const std::string& name) const;
  [[nodiscard]] ColumnPair find_pair(const std::vector<Form>& forms) const;
  [[nodiscard]] ColumnPair find_direction(const std::string& prefix) const;
  double number(int column);
  std::int64_t index(int column, const char* name);
  Vector2 numbers(const ColumnPair& pair, const char* needed);
  Vector2 direction_in(const ColumnPair& pair, const char* needed);

  CsvInput input_;
  CsvInput::Cells names_;
  CsvInput::Cells cells_;
  int realization_ = kAbsent;
  int link_ = kAbsent;
  int user_ = kAbsent;
  int uplink_user_ = kAbsent;
  int version_ = kAbsent;
  ColumnPair direction_, tx_direction_, gain_, position_;
};

}  // namespace movant
