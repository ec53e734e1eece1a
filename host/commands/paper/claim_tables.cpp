#include "host/commands/paper/claim_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

constexpr std::size_t kFirstMeasuredColumn = 4;

std::string range_text(const ClaimedRange& range) {
  if (std::isinf(range.high)) return fmt::format("above {}", range.low);
  return std::isinf(range.low) ? fmt::format("below {}", range.high)
                               : fmt::format("{} to {}", range.low, range.high);
}

}  // namespace

void ClaimTables::add(const Claim& claim, CaseRunner& runner) {
  TextRow shown{claim.group, claim.quantity, claim.stated, range_text(claim.range)};
  std::vector<TextRow> cells;
  TextRow failed;
  for (const Subject subject : kSubjects) {
    if (!claim.judges(subject)) {
      shown.insert(shown.end(), {"", "n/a"});
      cells.push_back({"", "", "n/a"});
      failed.emplace_back();
      continue;
    }
    const Estimate found = claim.measure(runner, subject);
    const Survivors survivors = found.survivors();
    failed.push_back(std::to_string(survivors.realizations - survivors.counted));
    const int digits = std::abs(found.value()) < 100 ? 2 : 0;
    shown.insert(shown.end(),
                 {survivors.mark(fmt::format("{:.{}f} ± {:.{}f}{}", found.value(), digits,
                                             found.margin95(), digits, claim.unit)),
                  verdict(found, claim.range)});
    cells.push_back(
        {number_text(found.value()), number_text(found.margin95()), verdict(found, claim.range)});
  }
  words.push_back(shown);
  numbers.push_back({claim.group, claim.quantity, claim.stated, std::string(trimmed(claim.unit)),
                     number_text(claim.range.low), number_text(claim.range.high)});
  for (const std::size_t subject : {0, 2, 1})
    numbers.back().insert(numbers.back().end(), cells[subject].begin(), cells[subject].end());
  for (const std::size_t subject : {0, 2, 1}) numbers.back().push_back(failed[subject]);
}

TextTable ClaimTables::tally() const {
  TextTable table{{"Holds for", "yes", "exceeded", "no", "unclear", "n/a"}};
  for (std::size_t column = kFirstMeasuredColumn; column < words[0].size(); column += 2) {
    TextRow counts{words[0][column]};
    for (std::size_t kind = 1; kind < table[0].size(); ++kind) {
      counts.push_back(
          std::to_string(std::count_if(words.begin(), words.end(), [&](const TextRow& row) {
            return row[column + 1] == table[0][kind];
          })));
    }
    table.push_back(counts);
  }
  return table;
}

}  // namespace movant
