// The IDs in a column of a table: all of them whole numbers, or all of them text.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace movant {

class Labels {
 public:
  // A number stands for itself, and text is numbered as it first appears. `number` is the cell's
  // value, if it has one.
  std::int64_t key_of(std::string_view cell, std::optional<double> number);

  [[nodiscard]] std::string text_of(std::int64_t key) const;
  // Numbers go by value, also within text: UE2 comes before UE10.
  [[nodiscard]] bool precedes(std::int64_t a, std::int64_t b) const;

 private:
  bool has_numbers_ = false;
  std::map<std::string, std::int64_t, std::less<>> keys_;
  std::vector<std::string> texts_;
};

}  // namespace movant
