// The mean powers of a robust design, against sampling of the errors.
#include <numbers>

#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

// Draws true channels around a station's, by the definition of the errors.
class ErrorSampler {
 public:
  ErrorSampler(double width, double variance)
      : angle_(-width / 2, width / 2), gain_(0, std::sqrt(variance / 2)) {}

  std::complex<double> gain(const Complex<double>& estimate) {
    const double re = gain_(generator_);
    return to_std(estimate) * std::complex<double>(1 + re, gain_(generator_));
  }

  // antenna × path
  Eigen::MatrixXcd response(const Side<double, AnySizes>& side, Points<double> directions,
                            int paths) {
    Eigen::MatrixXcd phasors(side.antennas(), paths);
    for (int l = 0; l < paths; ++l) {
      const double zenith = std::acos(directions[l].y);
      const double theta = zenith + angle_(generator_);
      const double phi = std::acos(directions[l].x / std::sin(zenith)) + angle_(generator_);
      for (int n = 0; n < side.antennas(); ++n)
        phasors(n, l) =
            std::polar(1.0, -2 * std::numbers::pi *
                                dot(Point<double>{std::sin(theta) * std::cos(phi), std::cos(theta)},
                                    side.positions()[n]));
    }
    return phasors;
  }

  Eigen::MatrixXcd user(const Side<double, AnySizes>& side, int k) {
    Eigen::MatrixXcd gains(side.paths(), 1);
    for (int l = 0; l < side.paths(); ++l) gains(l) = gain(side.gains()(k, l));
    return response(side, side.directions().row(k), side.paths()) * gains;
  }

  Eigen::MatrixXcd self_interference(const Station<double>& station) {
    const Shape& shape = station.layout->shape;
    Eigen::MatrixXcd s =
        Eigen::MatrixXcd::Zero(shape.si_paths[kReceive], shape.si_paths[kTransmit]);
    for (int i = 0; i < shape.si_entries(); ++i)
      (shape.diagonal_si ? s(i, i) : s(i / s.cols(), i % s.cols())) =
          gain(station.si_response()[i]);
    const Eigen::MatrixXcd received =
        response(station.receive(), station.receive().si_directions(), shape.si_paths[kReceive]) *
        s;
    return received *
           Eigen::MatrixXcd(response(station.transmit(), station.transmit().si_directions(),
                                     shape.si_paths[kTransmit])
                                .adjoint());
  }

 private:
  std::mt19937_64 generator_{1};
  std::uniform_real_distribution<double> angle_;
  std::normal_distribution<double> gain_;
};

template <class Draw>
void expect_covariance(ComplexMatrix<double> found, const Draw& draw) {
  constexpr int kSamples = 6000;
  Eigen::MatrixXcd sampled = Eigen::MatrixXcd::Zero(found.columns, found.columns);
  for (int i = 0; i < kSamples; ++i) {
    const Eigen::MatrixXcd streams = draw();
    sampled += streams * Eigen::MatrixXcd(streams.adjoint()) / kSamples;
  }
  EXPECT_LT((to_eigen(found, found.columns, found.columns) - sampled).norm(),
            0.035 * sampled.norm());
}

TEST(MeanPowers, MatchSampling) {
  // Over these arrays the phases then err by up to a radian. Past that, the tails of a Gaussian
  // error and of a uniform one part by a few percent more.
  constexpr double kWidth = 0.12;
  constexpr double kVariance = 0.2;
  const double shrink = std::sin(kWidth / 2) / (kWidth / 2);
  const double across = (1 - std::sin(kWidth) / kWidth) / 2;
  ErrorSampler sampler(kWidth, kVariance);
  for (int seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Rig rig(seed, seed % 2 == 0);
    const Station<double> station = rig.station();
    for (const int s : {kTransmit, kReceive}) {
      const auto side = station.side(s);
      for (int l = 0; l < side.users() * side.paths(); ++l)
        side.directions().elements[l] = 0.7 * side.directions().elements[l];
      for (int l = 0; l < side.si_paths(); ++l)
        side.si_directions()[l] = 0.7 * side.si_directions()[l];
    }
    combiners_from_auxiliaries(station);
    const MeanGains<double> mean(station, {shrink, across, 1 - across - shrink * shrink, kVariance},
                                 station.layout->work.extra);
    mean.spread_paths();
    mean.sample_users();
    for (const int s : {kTransmit, kReceive}) {
      const auto other = station.side(1 - s);
      const Eigen::MatrixXcd filters = to_eigen(other.filters(), other.antennas(), other.users());
      expect_covariance(mean.covariance(s, 0), [&] { return sampler.user(station.side(s), 0); });
      mean.leak_to(s);
      expect_covariance(mean.square_matrix(s, mean.at.leakage[s]), [&]() -> Eigen::MatrixXcd {
        const Eigen::MatrixXcd h = sampler.self_interference(station);
        return (s == kReceive ? h : Eigen::MatrixXcd(h.adjoint())) * filters;
      });
    }
  }
}

}  // namespace
}  // namespace movant::kernels
