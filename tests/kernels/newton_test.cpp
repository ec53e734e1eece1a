// The parts of the Gauss–Newton polish, and the quiet start, against Eigen and finite differences.
#include <Eigen/Dense>

#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

constexpr int kSeeds = 30;
constexpr double kNudge = 1e-6;

// (I + Gᴴ G)⁻¹
Eigen::MatrixXcd errors_of(const Eigen::MatrixXcd& g) {
  return (Eigen::MatrixXcd::Identity(g.cols(), g.cols()) + g.adjoint() * g).inverse();
}

Eigen::MatrixXcd scaled_fields(const Side<double, AnySizes>& side, Reals<double> scales) {
  Eigen::MatrixXcd g = to_eigen(side.fields(), side.antennas(), side.streams());
  for (int j = 0; j < side.streams(); ++j) g.col(j) *= scales[j];
  return g;
}

TEST(Newton, RemovingTheRowsLeavesWhatTheBeamsCannotTakeUp) {
  for (int seed = 0; seed < kSeeds; ++seed) {
    Rig rig(seed);
    const auto side = rig.station().receive();
    update_receive_beams(side.station);
    const Eigen::MatrixXcd g = scaled_fields(side, side.column_scales());
    std::vector<double> memory = lane_memory<double>(100);
    const Complexes<double> row{memory.data()};
    for (int j = 0; j < side.streams(); ++j) row[j] = {rig.uniform(), rig.uniform()};
    const Eigen::MatrixXcd head = to_eigen({row, side.streams()}, 1, side.streams()) * errors_of(g);
    const int width = side.streams() + side.antennas();
    remove_rows(factor_of(side), side.inverses(), row, row.from(width));
    const Eigen::MatrixXcd found = to_eigen({row, width}, 1, width);
    EXPECT_LT((found.leftCols(side.streams()) - head).norm(), 1e-12) << seed;
    EXPECT_LT((found.rightCols(side.antennas()) + head * g.adjoint()).norm(), 1e-12) << seed;
  }
}

// Until the beams and the powers are the best for each other.
void settle(const SteeredRate<double, AnySizes>& rate) {
  rate.read_design();
  for (int turn = 0; turn < 3000; ++turn) {
    rate.evaluate(1);
    rate.update_powers(rate.side_worth(kTransmit), rate.side_worth(kReceive));
  }
  rate.evaluate(1);
}

double& coordinate(const Station<double>& station, int i) {
  return i % 2 == 0 ? station.positions()[i / 2].x : station.positions()[i / 2].y;
}

// The slope of f() in coordinate i, with the beams held.
template <class Function>
auto slope_in(const Station<double>& station, int i, const Function& f) {
  const auto at = [&](double offset) {
    const double here = std::exchange(coordinate(station, i), coordinate(station, i) + offset);
    update_fields(station);
    for (const int s : {kTransmit, kReceive}) update_leakage(station.side(s));
    coordinate(station, i) = here;
    return f();
  };
  const auto above = at(kNudge);
  return decltype(above)((above - at(-kNudge)) / (2 * kNudge));
}

TEST(Newton, TheGradientMatchesFiniteDifferences) {
  for (int seed = 0; seed < kSeeds; ++seed) {
    Rig rig(seed, seed % 2 == 0);
    const Station<double> station = rig.station();
    const SteeredRate<double, AnySizes> rate(station, Objective::kSumRate);
    settle(rate);
    const auto gradient = station.reals(rate.at.step);
    rate.differentiate(gradient, [](const auto&... /*slope*/) {});
    for (int i = 0; i < 2 * station.antennas(); ++i) {
      const double expected =
          slope_in(station, i, [&] { return powers_of(station).appraise(Objective::kSumRate, 1); });
      EXPECT_NEAR(gradient[i], expected, 1e-6 * (1 + std::abs(expected))) << seed << " " << i;
    }
  }
}

// The row that coordinate i disturbs on side s, before the beams answer: the slope of an own
// antenna's streams, or the other antenna's beams. `weights` are those of the side's streams.
Eigen::MatrixXcd disturbed(const Station<double>& station, int s, int i,
                           const Eigen::VectorXd& weights) {
  const auto side = station.side(s);
  const int sending = station.transmit().antennas();
  const int n = i / 2 < sending ? i / 2 : i / 2 - sending;
  Eigen::MatrixXcd row = Eigen::MatrixXcd::Zero(1, side.streams());
  if ((i / 2 < sending) == (s == kTransmit)) {
    row = slope_in(station, i, [&] {
      return Eigen::MatrixXcd(to_eigen(side.fields(), side.antennas(), side.streams()).row(n));
    });
  } else {
    row.rightCols(side.other().users()) =
        to_eigen(side.other().beams(), side.other().antennas(), side.other().users()).row(n);
  }
  return row * weights.asDiagonal();
}

TEST(Newton, TheStiffnessIsItsFormula) {
  int stiff_rigs = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    Rig rig(seed);
    const Station<double> station = rig.station();
    if (!needs_stiffness(station.shape())) continue;
    ++stiff_rigs;
    const SteeredRate<double, AnySizes> rate(station, Objective::kSumRate);
    const Stiffness<double, AnySizes> stiffness(rate);
    settle(rate);
    rate.differentiate(station.reals(rate.at.step),
                       [&](const auto&... slope) { stiffness.take_slope(slope...); });
    stiffness.assemble();

    const int count = 2 * station.antennas();
    const int streams = station.transmit().streams();
    Eigen::MatrixXcd products[2];
    for (const int s : {kTransmit, kReceive}) {
      const auto scales = s == kTransmit ? rate.dual_scales() : station.receive().column_scales();
      const double unit = s == kTransmit ? std::sqrt(rate.note(kPowerPrice)) : 1;
      const Eigen::VectorXd weights = Eigen::VectorXd::NullaryExpr(
          streams, [&](Eigen::Index j) { return unit * scales[static_cast<int>(j)]; });
      Eigen::MatrixXcd rows(count, streams);
      for (int i = 0; i < count; ++i) rows.row(i) = disturbed(station, s, i, weights);
      update_fields(station);
      update_leakage(station.side(s));
      products[s] = rows * errors_of(scaled_fields(station.side(s), scales)) * rows.adjoint();
    }
    const Eigen::MatrixXd expected =
        2 * products[kTransmit].cwiseProduct(products[kReceive].conjugate()).real();
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j <= i; ++j)
        EXPECT_NEAR(stiffness.hessian()(i, j), expected(i, j), 1e-6 * (1 + expected.norm()))
            << seed;
    }
  }
  EXPECT_GT(stiff_rigs, kSeeds / 2);
}

// The mean of |H_SI[m,n]|², over that of random places.
double relative_leakage(const Station<double>& station) {
  const auto transmit = station.transmit();
  const auto receive = station.receive();
  const Eigen::MatrixXcd response = to_eigen({station.si_response(), transmit.si_paths()},
                                             receive.si_paths(), transmit.si_paths());
  const Eigen::MatrixXcd leakage =
      to_eigen(receive.si_phasors(), receive.antennas(), receive.si_paths()) * response *
      to_eigen(transmit.si_phasors(), transmit.antennas(), transmit.si_paths()).adjoint();
  return leakage.cwiseAbs2().mean() / response.squaredNorm();
}

TEST(QuietStart, FindsFeasibleLayoutsOfWeakSelfInterference) {
  std::vector<double> leakages;
  for (int seed = 0; seed < kSeeds; ++seed) {
    Rig rig(seed);
    const Station<double> station = rig.station();
    scale_elements(station.si_response(), station.si_entries(), 100.0);
    const QuietStart step{Rig::grid_for(station.shape()), 4, 0};
    for (int part = 0; part < step.parts(station.shape()); ++part) step(station, seed, part);
    for (const int s : {kTransmit, kReceive}) {
      for (int n = 0; n < station.side(s).antennas(); ++n) {
        const auto space = FreeSpace<double>::of(station.side(s), n);
        EXPECT_TRUE(space.contains(space.positions[n]) && !space.crowded(space.positions[n]));
      }
    }
    leakages.push_back(relative_leakage(station));
  }
  std::ranges::sort(leakages);
  EXPECT_LT(leakages[kSeeds / 2], 0.03);
}

}  // namespace
}  // namespace movant::kernels
