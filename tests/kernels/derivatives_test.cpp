// Gradients and Hessians against finite differences.
#include <numbers>

#include "kernels/movement/sca_rule.hpp"
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

// The FP bound's terms that depend on positions, from the channel matrices themselves.
double surrogate(const Station<double>& station) {
  const auto response = [](const Side<double, AnySizes>& side, Points<double> directions,
                           int count) {
    return Eigen::MatrixXcd::NullaryExpr(side.antennas(), count,
                                         [&](Eigen::Index n, Eigen::Index l) {
                                           return std::polar(
                                               1.0, -2 * std::numbers::pi *
                                                        dot(directions[static_cast<int>(l)],
                                                            side.positions()[static_cast<int>(n)]));
                                         })
        .eval();
  };
  double f = 0;
  std::array<Eigen::MatrixXcd, 2> leaking;
  for (const int s : {kTransmit, kReceive}) {
    const auto side = station.side(s);
    const Eigen::MatrixXcd b = to_eigen(side.filters(), side.antennas(), side.users());
    const Eigen::MatrixXcd gains = to_eigen(side.gains(), side.users(), side.paths()).transpose();
    leaking.at(s) = response(side, side.si_directions(), side.si_paths()).adjoint() * b;
    for (int k = 0; k < side.users(); ++k) {
      const Eigen::MatrixXcd h =
          response(side, side.directions().row(k), side.paths()) * Eigen::MatrixXcd(gains.col(k));
      const std::complex<double> scale = s == kTransmit ? std::conj(to_std(side.auxiliaries()[k]))
                                                        : std::sqrt(station.powers()[k]);
      const Eigen::MatrixXcd arrivals = scale * Eigen::MatrixXcd(h.adjoint() * b);
      f += arrivals.squaredNorm() - 2 * side.amplitudes()[k] * arrivals(k).real();
    }
  }
  const int tx_paths = station.transmit().si_paths();
  const Eigen::MatrixXcd leaked =
      to_eigen({station.si_response(), tx_paths}, station.receive().si_paths(), tx_paths) *
      leaking[kTransmit];
  return f + (leaking[kReceive].adjoint() * leaked).squaredNorm();
}

void expect_derivatives(const Side<double, AnySizes>& side, int n) {
  constexpr double kStep = 1e-4;
  const AntennaTerms<double> terms = antenna_terms(side, n);
  const Point<double> x = side.positions()[n];
  const Derivatives<double> found = differentiate(side, terms, x, side.si_phasors().row(n));
  const auto f = [&](double steps_x, double steps_y) {
    side.positions()[n] = x + kStep * Point<double>{steps_x, steps_y};
    const double value = surrogate(side.station);
    side.positions()[n] = x;
    return value;
  };
  const double tolerance = 1e-5 * (1 + std::abs(found.xx) + std::abs(found.yy));
  EXPECT_NEAR(found.gradient.x, (f(1, 0) - f(-1, 0)) / (2 * kStep), tolerance);
  EXPECT_NEAR(found.gradient.y, (f(0, 1) - f(0, -1)) / (2 * kStep), tolerance);
  EXPECT_NEAR(found.xx, (f(1, 0) - 2 * f(0, 0) + f(-1, 0)) / square(kStep), tolerance);
  EXPECT_NEAR(found.yy, (f(0, 1) - 2 * f(0, 0) + f(0, -1)) / square(kStep), tolerance);
  EXPECT_NEAR(found.xy, (f(1, 1) - f(1, -1) - f(-1, 1) + f(-1, -1)) / square(2 * kStep), tolerance);

  // The curvature of `fp-sca` bounds f far from x too.
  const double curvature = curvature_bound(side, terms);
  EXPECT_GE(curvature, found.largest_curvature());
  const Point<double> far{0.05, -0.02};
  EXPECT_LE(f(far.x / kStep, far.y / kStep),
            f(0, 0) + dot(found.gradient, far) + curvature / 2 * norm(far));
}

TEST(Derivatives, OfTheSurrogateMatchFiniteDifferences) {
  for (int seed = 0; seed < 15; ++seed) {
    SCOPED_TRACE(seed);
    Rig rig(seed);
    combiners_from_auxiliaries(rig.station());
    for (const int s : {kTransmit, kReceive}) {
      const auto side = rig.station().side(s);
      update_leakage(side);
      update_surrogate(side);
      expect_derivatives(side, seed % side.antennas());
    }
  }
}

// A model whose receivers follow its last call takes several.
template <class Model>
void expect_gradient(const Model& rate, int calls, double tolerance) {
  constexpr double kStep = 1e-6;
  const auto x = rate.station.reals(rate.at.point);
  const auto gradient = rate.station.reals(rate.at.gradient);
  const auto value = [&] {
    for (int call = 1; call < calls; ++call) rate.evaluate(x);
    return rate.evaluate(x);
  };
  rate.read_design(x);
  value();
  rate.differentiate(x, gradient);
  for (int i = 0; i < rate.variables().count; ++i) {
    const double here = x[i];
    x[i] = here + kStep;
    const double above = value();
    x[i] = here - kStep;
    const double below = value();
    x[i] = here;
    EXPECT_NEAR(gradient[i], (below - above) / (2 * kStep), tolerance * (1 + std::abs(gradient[i])))
        << "variable " << i;
  }
}

template <class Model>
void expect_gradients(const Errors& errors, double tolerance) {
  const std::vector<ObjectiveRow> goals = rate_objectives();
  const int count = static_cast<int>(goals.size());
  for (int seed = 0; seed < 15 * count; ++seed) {
    SCOPED_TRACE(seed);
    Rig rig(seed / count, seed % 2 == 0);
    expect_gradient(Model(rig.station(), {goals[seed % count].objective, errors}, 5), 1, tolerance);
  }
}

// The targets are within reach, and some bring a power near its limit.
TEST(Derivatives, OfTheLeastPowerMatchFiniteDifferences) {
  int near_a_limit = 0;
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Rig rig(seed, seed % 2 == 0, true);
    const auto station = rig.station();
    const auto powers = powers_of(station);
    powers.each_user([&](User user) {
      station.targets()[powers.number_of(user)] =
          std::log1p(powers.sinr(user)) * (seed % 3 == 0 ? 0.5 : 1);
    });
    station.power_units()[kDownlinkUnit] = 0.5;
    station.power_units()[kUplinkUnit] = 0.1;
    MeetTargets{1, 0, 1}(station, 0, 0);
    const TargetCost<double, AnySizes> cost(station, {}, 0.4);
    expect_gradient(cost, 8, 1e-6);
    near_a_limit += station.powers()[0] > 0.25 ? 1 : 0;
  }
  EXPECT_GT(near_a_limit, 5);
}

TEST(Derivatives, OfEveryUtilityMatchFiniteDifferences) {
  expect_gradients<JointRate<double, AnySizes>>({}, 1e-6);
}

struct WithTheBestReceivers : ExpectedRate<double> {
  WithTheBestReceivers(const Station<double>& of, const Goal& goal, double its_sharpness)
      : ExpectedRate(of, goal, its_sharpness) {
    power_iterations = 100;
  }
};

// The gradient is exact for the best receivers. With the polish's own, it errs by up to 2.4e-3.
TEST(Derivatives, OfEveryExpectedUtilityMatchFiniteDifferences) {
  for (const Errors& errors : {Errors{.gain = 0.02}, Errors{0.99, 4e-4, 1e-4, 0.01}}) {
    expect_gradients<WithTheBestReceivers>(errors, 1e-6);
    expect_gradients<ExpectedRate<double>>(errors, 3e-3);
  }
}

TEST(Derivatives, UnderDistortionMatchFiniteDifferences) {
  for (const Distortion distortion : {Distortion{0.1, 0}, {0, 0.2}, {0.03, 0.05}})
    expect_gradients<ExpectedRate<double>>({.distortion = distortion}, 1e-6);
  expect_gradients<WithTheBestReceivers>({0.99, 0.01, 1e-4, 0.01, {0.03, 0.05}}, 1e-6);
}

}  // namespace
}  // namespace movant::kernels
