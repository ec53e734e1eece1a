// Each special form of the SINR or of a plane wave, against the general one.
#include "kernels/beams/convex_beams.hpp"
#include "kernels/beams/power.hpp"
#include "kernels/movement/surrogate.hpp"
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

constexpr int kRigs = 15;

// In nats, with the beams and the receivers as they are.
double sum_rate_with_antenna_at(const Side<double, AnySizes>& side, int n, Point<double> x) {
  side.positions()[n] = x;
  update_fields(side.station);
  update_leakage(side.station.receive());
  return powers_of(side.station).appraise(Objective::kSumRate, 1);
}

TEST(SpecialForms, ThePowerStepsBoundTouchesTheRate) {
  for (int seed = 0; seed < kRigs; ++seed) {
    Rig rig(seed);
    const auto powers = powers_of(rig.station());
    powers.appraise(Objective::kSumRate, 1);
    combiners_from_auxiliaries(rig.station());
    for (int k = 0; k < rig.station().receive().users(); ++k) {
      const PowerTerms<double> terms = power_terms(rig.station(), k);
      EXPECT_NEAR(terms.c2 - terms.c1 / (2 * std::sqrt(rig.station().powers()[k])),
                  powers.power_cost(k), 1e-9 * terms.c2);
    }
  }
}

TEST(SpecialForms, TheSweepsSurrogateTouchesTheRate) {
  constexpr Point<double> kStep{1e-6, -2e-6};
  for (int seed = 0; seed < 2 * kRigs; ++seed) {
    Rig rig(seed / 2);
    const auto side = rig.station().side(seed % 2);
    const Point<double> x = side.positions()[0];
    combiners_from_auxiliaries(rig.station());
    update_leakage(side);
    update_surrogate(side);
    const Point<double> gradient =
        differentiate(side, antenna_terms(side, 0), x, side.si_phasors().row(0)).gradient;
    EXPECT_NEAR(
        sum_rate_with_antenna_at(side, 0, x - kStep) - sum_rate_with_antenna_at(side, 0, x + kStep),
        2 * dot(gradient, kStep), 1e-12);
  }
}

TEST(SpecialForms, TheConvexStepHasTheUplinksGains) {
  for (int seed = 0; seed < kRigs; ++seed) {
    Rig rig(seed);
    const ConvexDual<double> dual(rig.station(), false);
    const auto powers = powers_of(rig.station());
    linearize(dual, 1e-3);
    powers.each_user([&](User user) {
      for (int j = 0; j < dual.powered_users; ++j)
        EXPECT_NEAR(dual.couplings()(powers.number_of(user), j), powers.gain(user, {kReceive, j}),
                    1e-12);
    });
  }
}

TEST(SpecialForms, APlacesScoreIsTheRateOfTheBestReceivers) {
  for (int seed = 0; seed < kRigs; ++seed) {
    Rig rig(seed);
    const auto side = rig.station().receive();
    const GridLayout at(side.station.shape(), {}, side.scratch().extra);
    const MmseScore<double, AnySizes> score(side, at, side.streams(), Ranking::kRates);
    score.leave_out(0, {Errors{}, 0});

    side.positions()[0] = {rig.uniform(), rig.uniform()};
    update_fields(side.station);
    update_receive_beams(side.station);
    const auto powers = powers_of(side.station);
    double bits = 0;
    for (int k = 0; k < side.users(); ++k)
      bits += side.weights()[k] * std::log2(1 + powers.sinr({kReceive, k}));
    const auto streams = side.station.complexes(at.trial_streams);
    for (int j = 0; j < side.streams(); ++j)
      streams[j] = side.column_scales()[j] * side.fields()(0, j);
    EXPECT_NEAR(score(streams), bits, 5e-5);
  }
}

// Scaling its streams by 1 / √(1 + β) leaves an antenna the noise 1 + β‖u‖².
TEST(SpecialForms, APlacesScoreAllowsForTheReceiversDistortion) {
  constexpr float kShare = 0.125;
  for (int seed = 0; seed < kRigs; ++seed) {
    Rig rig(seed);
    const auto side = rig.station().receive();
    const DistortedPowers<double> powers{{side.station, {0, kShare}}};
    powers.measure();
    powers.listen();
    double bits = 0;
    for (int k = 0; k < side.users(); ++k)
      bits += side.weights()[k] * std::log2(1 + powers.sinr({kReceive, k}));

    const GridLayout at(side.station.shape(), {}, side.scratch().extra);
    const auto streams = side.station.complexes(at.trial_streams);
    for (int j = 0; j < side.streams(); ++j)
      streams[j] = (side.column_scales()[j] /= std::sqrt(1.0 + kShare)) * side.fields()(0, j);
    const MmseScore<double, AnySizes> score(side, at, side.streams(), Ranking::kRates);
    const Trust<double> trust(Errors{}, 0, kShare);
    score.leave_out(0, trust);
    trust.whiten(streams, side.streams());
    EXPECT_NEAR(score(streams), bits, 5e-5);
  }
}

TEST(SpecialForms, WithNoChannelErrorTheMeanPowersAreTheDistortedOnes) {
  constexpr Distortion kDistortion{0.07, 0.2};
  for (int seed = 0; seed < kRigs; ++seed) {
    Rig rig(seed, seed % 2 == 0);
    const Station<double> station = rig.station();
    const DistortedPowers<double> known{{station, kDistortion}};
    known.measure();
    known.listen();
    std::vector<double> sinrs;
    known.each_user([&](User user) { sinrs.push_back(known.sinr(user)); });
    const MeanPowers<double> mean{{station, {.distortion = kDistortion}, station.scratch().extra}};
    mean.spread_paths();
    mean.sample_users();
    mean.listen(0);
    mean.each_user(
        [&](User user) { EXPECT_NEAR(mean.sinr(user) / sinrs[mean.number_of(user)], 1, 1e-11); });
  }
}

TEST(SpecialForms, AWalkAlongARowSamplesEveryUser) {
  constexpr double kPitch = 0.23;
  for (int seed = 0; seed < kRigs; ++seed) {
    Rig rig(seed);
    const auto side = rig.station().receive();
    const GridLayout at(side.station.shape(), {}, side.scratch().extra);
    RowWalk<double, AnySizes> walk(side, at);
    const auto walked = side.station.complexes(at.trial_streams);
    RowWalk<double, AnySizes>::set_pitch(side, at, kPitch);
    walk.start_at({-2, 0.7});
    for (int step = 0; step < 17; ++step) {
      walk.next(walked);
      sample_streams(side, {-2 + step * kPitch, 0.7}, side.fields().row(0),
                     side.si_phasors().row(0));
      for (int j = 0; j < side.users(); ++j)
        EXPECT_LT(norm(walked[j] - side.column_scales()[j] * side.fields()(0, j)), 1e-22);
    }
  }
}

}  // namespace
}  // namespace movant::kernels
