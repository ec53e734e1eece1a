// The IDs in a column of a table. A whole number is the same however it is written, as 4 and 4.0
// are. Anything else is text, so that 1.1 and 1.10 differ.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace movant {

class Labels {
 public:
  // With either decimal mark. None if a double could not tell it from its neighbours.
  static std::optional<std::int64_t> whole_number(std::string_view cell);

  // A whole number from 0 up stands for itself. Other labels follow them all, as they first appear.
  std::int64_t key_of(std::string_view cell);

  // Whether there are keys of both those kinds, whose order then means nothing.
  [[nodiscard]] bool are_mixed() const { return has_numbers_ && !texts_.empty(); }
  [[nodiscard]] std::string text_of(std::int64_t key) const;
  // Numbers go by value, also within text: UE2 comes before UE10, and 1.2 before 1.10.
  [[nodiscard]] bool precedes(std::int64_t a, std::int64_t b) const;

 private:
  [[nodiscard]] std::string spelling_of(std::int64_t key) const;

  bool has_numbers_ = false;
  std::map<std::string, std::int64_t, std::less<>> keys_;
  std::vector<std::string> texts_;
};

}  // namespace movant
