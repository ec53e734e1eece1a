// Counts the solver's work by running its kernels on a lane type that keeps a tally.
#include "kernels/lanes/lane.hpp"

namespace movant::kernels {

// NOLINTBEGIN(performance-unnecessary-value-param): the copy of an operand is what counts its read
struct Counted {
  static inline double operations = 0;
  static inline double accesses = 0;  // reads and writes within [watched, watched_end)
  static inline const Counted* watched = nullptr;
  static inline const Counted* watched_end = nullptr;

  Counted() = default;
  Counted(const Counted& other) : value(other.value) { touch(&other); }
  Counted& operator=(const Counted& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    touch(&other);
    touch(this);
    value = other.value;
    return *this;
  }
  template <class Number>
  explicit Counted(Number number) : value(static_cast<float>(number)) {}

  MOVANT_INLINE static void touch(const Counted* place) {
    if (place >= watched && place < watched_end) ++accesses;
  }

  static Counted tallied(float result) {
    ++operations;
    return Counted(result);
  }

  friend Counted operator+(Counted a, Counted b) { return tallied(a.value + b.value); }
  friend Counted operator-(Counted a, Counted b) { return tallied(a.value - b.value); }
  friend Counted operator*(Counted a, Counted b) { return tallied(a.value * b.value); }
  friend Counted fma(Counted a, Counted b, Counted c) {
    return tallied(std::fma(a.value, b.value, c.value));
  }
  friend Counted fnma(Counted a, Counted b, Counted c) { return fma(-a, b, c); }

  friend Counted operator/(Counted a, Counted b) { return Counted(a.value / b.value); }
  friend Counted operator-(Counted a) { return Counted(-a.value); }
  friend Counted sqrt(Counted a) { return Counted(std::sqrt(a.value)); }
  friend Counted abs(Counted a) { return Counted(std::abs(a.value)); }
  friend bool operator<(Counted a, Counted b) { return a.value < b.value; }
  friend bool operator<=(Counted a, Counted b) { return a.value <= b.value; }
  friend bool operator>(Counted a, Counted b) { return b < a; }
  friend bool operator>=(Counted a, Counted b) { return b <= a; }
  friend bool operator==(Counted a, Counted b) { return a.value == b.value; }
  friend Counted select(bool mask, Counted yes, Counted no) { return mask ? yes : no; }
  friend Counted min(Counted a, Counted b) { return a < b ? a : b; }
  friend Counted max(Counted a, Counted b) { return a > b ? a : b; }
  friend std::uint32_t to_bits(Counted a) { return from_bits<std::uint32_t>(a.value); }
  friend float& lane_of(Counted& a, int /*lane*/) { return a.value; }
  friend float lane_of(const Counted& a, int /*lane*/) { return a.value; }

  float value;
};
// NOLINTEND(performance-unnecessary-value-param)

template <>
struct Lane<Counted> : Lane<float> {};

}  // namespace movant::kernels

#include "bench/sample.hpp"

namespace movant::bench {

SolverWork count_solver_work() {
  using kernels::Counted;
  constexpr int kRealizations = 2000;
  Counted::operations = Counted::accesses = 0;
  double iterations = 0;
  for (int r = 0; r < kRealizations; ++r) {
    Sample<Counted, kernels::AnySizes> sample(4, r);
    const auto station = sample.station();
    Counted::watched = station.problem;
    Counted::watched_end = kernels::element_at(station.work, station.layout->work.size);
    kernels::Iteration iteration(station, sample.kSettings, 1);
    while (station.running()) iteration.pass();
    Counted::watched_end = nullptr;
    iterations += station.progress(kernels::kIteration).value;
  }
  return {Counted::operations / kRealizations, Counted::accesses * sizeof(float) / iterations};
}

}  // namespace movant::bench
