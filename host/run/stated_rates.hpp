// The rates that one scheme's designs state at one sweep point, against those that they score.
#pragma once

#include <cstdint>
#include <string>

#include "movant/designs.hpp"

namespace movant {

class StatedRates {
 public:
  // Does nothing where the scenario gives the two a reason to differ.
  void add(const Scenario& scenario, std::int64_t realization, const Design& design, double scored);
  // Of later realizations.
  void absorb(const StatedRates& other);

  // A warning if a whole design misses its rate, or if positions alone fall short of theirs in the
  // mean; else empty.
  [[nodiscard]] std::string doubt() const;

 private:
  struct Sums {
    std::int64_t count = 0;
    double stated = 0;
    double scored = 0;

    void add(const Sums& more);
  };

  std::int64_t whole_ = 0;
  std::int64_t first_missed_ = 0;
  Sums missed_;  // by whole designs
  Sums positions_;
};

bool is_as_stated(double scored, double stated);

inline constexpr const char* kCausesOfAnotherRate =
    "Were they made for other channels or keys, or is that not the weighted sum rate in bit/s/Hz?";

}  // namespace movant
