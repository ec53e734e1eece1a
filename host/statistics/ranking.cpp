#include "host/statistics/ranking.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace movant {
namespace {

// A magnitude's bin is the top bits of its representation: the exponent, and 12 of the mantissa.
constexpr unsigned kDroppedBits = 40;
constexpr std::uint64_t top_bits(double magnitude) {
  return std::bit_cast<std::uint64_t>(magnitude) >> kDroppedBits;
}
constexpr std::uint64_t kZeroBits = top_bits(0x1p-24) - 1;
constexpr std::int64_t kBinsEachSign = top_bits(0x1p20) - kZeroBits;
constexpr std::size_t kPage = 256;

Ranking::Found found_in(std::int64_t bin) {
  const auto edge = [](std::int64_t steps) {
    return std::bit_cast<double>((kZeroBits + steps) << kDroppedBits);
  };
  const double near = edge(std::abs(bin));
  const double far = edge(std::abs(bin) + 1);
  return bin > 0 ? Ranking::Found{near, near, far} : Ranking::Found{-near, -far, -near};
}

// Puts the values of these ranks in their places. Each split serves all the ranks on either side.
// NOLINTNEXTLINE(misc-no-recursion): as deep as the logarithm of the number of ranks
void settle(std::vector<double>& values, std::int64_t first, std::int64_t end,
            std::span<const std::int64_t> ranks) {
  if (ranks.empty()) return;
  const std::size_t middle = ranks.size() / 2;
  std::nth_element(values.begin() + first, values.begin() + ranks[middle], values.begin() + end);
  settle(values, first, ranks[middle], ranks.first(middle));
  settle(values, ranks[middle] + 1, end, ranks.subspan(middle + 1));
}

}  // namespace

void Ranking::add(double value) {
  if (++count_ <= exact_limit_) {
    values_.push_back(value);
    return;
  }
  if (pages_.empty()) {
    pages_.resize(2 * kBinsEachSign / kPage + 1);
    for (const double earlier : values_) count_in_histogram(earlier);
    values_ = std::vector<double>();
  }
  count_in_histogram(value);
}

void Ranking::add(std::span<const double> values) {
  if (pages_.empty()) {
    for (const double value : values) add(value);
    return;
  }
  count_ += std::ssize(values);
  for (const double value : values) count_in_histogram(value);
}

[[gnu::always_inline]] inline void Ranking::count_in_histogram(double value) {
  const auto bin = static_cast<std::int64_t>(
      std::clamp(top_bits(std::abs(value)), kZeroBits, kZeroBits + kBinsEachSign) - kZeroBits);
  const std::size_t index = kBinsEachSign + (value < 0 ? -bin : bin);
  const double tiny = bin == 0 ? value : 0;
  near_zero_ = {0, std::min(near_zero_.low, tiny), std::max(near_zero_.high, tiny)};
  Page& page = pages_[index / kPage];
  if (page.count++ == 0) page.bins.resize(kPage);
  if (++page.bins[index % kPage] == 0) carries_[static_cast<std::int64_t>(index)] += 1L << 32U;
}

void Ranking::find_in_histogram(Ranks ranks, std::map<std::int64_t, Found>& found) const {
  std::int64_t end = 0;
  for (std::size_t page = 0; page < pages_.size(); ++page) {
    std::int64_t passed = std::exchange(end, end + pages_[page].count);
    for (std::size_t bin = 0; !ranks.empty() && ranks.front() < end; ++bin) {
      const auto index = static_cast<std::int64_t>(page * kPage + bin);
      passed += pages_[page].bins[bin];
      if (!carries_.empty() && carries_.contains(index)) passed += carries_.at(index);
      for (; !ranks.empty() && ranks.front() < passed; ranks = ranks.subspan(1))
        found[ranks.front()] =
            index == kBinsEachSign ? near_zero_ : found_in(index - kBinsEachSign);
    }
  }
}

std::map<std::int64_t, Ranking::Found> Ranking::at(std::vector<std::int64_t> ranks) const {
  std::map<std::int64_t, Found> found;
  for (const std::int64_t rank : ranks) found[rank] = {NAN, NAN, NAN};
  ranks.clear();
  for (const auto& [rank, unknown] : found) {
    if (rank >= 0 && rank < count_) ranks.push_back(rank);
  }
  if (!pages_.empty()) {
    find_in_histogram(ranks, found);
    return found;
  }
  std::vector<double> values = values_;
  settle(values, 0, count_, ranks);
  for (const std::int64_t rank : ranks) found[rank] = {values[rank], values[rank], values[rank]};
  return found;
}

}  // namespace movant
