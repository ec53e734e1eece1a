// The plain counterparts of the kernels.
#include <complex>
#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>

#include "bench/measures.hpp"
#include "reference/movement.hpp"
#include "reference/solver.hpp"

#include <Eigen/Eigenvalues>

namespace movant::bench {
namespace {

// One realization at its start.
struct Start {
  explicit Start(int antennas)
      : scenario(scenario_with(antennas)),
        channels(reference::random_channels(scenario, generator)),
        system(scenario, channels),
        design(reference::solve(scenario, channels, reference::Rule::kBsum, generator).design),
        matrices(system, design) {}

  static Scenario scenario_with(int antennas) {
    Scenario unsolved;
    unsolved.tx_antennas = unsolved.rx_antennas = antennas;
    unsolved.max_iterations = 0;
    return unsolved;
  }

  std::mt19937_64 generator{1};
  Scenario scenario;
  Channels channels;
  reference::System system;
  reference::Design design;
  reference::ChannelMatrices matrices;
};

// G Gᴴ, of the size and rank that step 2 decomposes.
Eigen::MatrixXcd hermitian_of(int antennas) {
  const Eigen::MatrixXcd g = Eigen::MatrixXcd::Random(antennas, shape_with(antennas).streams());
  return g * g.adjoint();
}

}  // namespace

Plain plain_draw(int antennas) {
  return [start = Start(antennas)]() mutable {
    benchmark::DoNotOptimize(reference::random_channels(start.scenario, start.generator));
  };
}

Plain plain_fields(int antennas) {
  return [start = Start(antennas)] {
    benchmark::DoNotOptimize(reference::ChannelMatrices(start.system, start.design));
  };
}

Plain plain_rate(int antennas) {
  return [start = Start(antennas)] {
    benchmark::DoNotOptimize(reference::weighted_sum_rate(
        start.system, reference::sinrs(start.system, start.matrices, start.design)));
  };
}

Plain plain_receiver(int antennas) {
  return [start = Start(antennas)] {
    benchmark::DoNotOptimize(
        reference::receive_beamformer(start.system, start.matrices, start.design));
  };
}

Plain plain_sweep(int antennas) {
  Start start(antennas);
  const reference::System& system = start.system;
  const reference::PositionProblem problem = reference::position_problem(
      system.downlink, Eigen::VectorXd::Constant(4, 1e10), start.design.tx_beamformer,
      Eigen::VectorXcd::Constant(4, 1e6), system.si_tx_directions,
      Eigen::MatrixXcd::Random(system.si_tx_directions.cols(), 4));
  return [start, problem]() mutable {
    Eigen::Matrix2Xd positions = start.design.tx_positions;
    reference::move_antennas(start.scenario, reference::Rule::kBsum, problem, HUGE_VAL, positions,
                             start.generator);
  };
}

Plain eigen_eigensolver(int antennas) {
  return [matrix = hermitian_of(antennas),
          solver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd>(antennas)]() mutable {
    benchmark::DoNotOptimize(solver.compute(matrix).info());
  };
}

Plain lapack_eigensolver(int antennas) {
  return [antennas, matrix = hermitian_of(antennas), values = Eigen::VectorXd(antennas)]() mutable {
    Eigen::MatrixXcd vectors = matrix;
    LAPACKE_zheev(LAPACK_COL_MAJOR, 'V', 'U', antennas, vectors.data(), antennas, values.data());
  };
}

}  // namespace movant::bench
