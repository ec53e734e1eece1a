#include "kernels/cuda/library_steps.hpp"

#include "kernels/cuda/launch.hpp"
#include "kernels/steps/iteration.hpp"

namespace movant::cuda {
namespace {

// One realization's matrices for one side.
template <class Real>
class Staging {
 public:
  using Side = kernels::Side<Real, kernels::AnySizes>;

  MOVANT_INLINE Staging(const Side& side, const Matrices& matrices, std::size_t matrix)
      : side_(side),
        antennas_(side.antennas()),
        rank_(antennas_ < side.streams() ? antennas_ : side.streams()),
        factor_(matrices.factors + matrix * antennas_ * side.streams()),
        vectors_(matrices.vectors + matrix * rank_ * rank_),
        modes_(matrices.modes + matrix * rank_ * side.users()),
        beams_(matrices.beams + matrix * antennas_ * side.users()),
        eigenvalues_(matrices.eigenvalues + matrix * rank_),
        loads_(matrices.loads + matrix * rank_),
        info_(matrices.info + matrix) {}

  // The eigensolvers must not see a value that is not finite.
  MOVANT_HD void give_factor() const {
    bool finite = true;
    for (int j = 0; j < side_.streams(); ++j) {
      for (int n = 0; n < antennas_; ++n) {
        const auto entry = side_.column_scales()[j] * side_.fields()(n, j);
        finite = finite && kernels::is_finite(norm(entry));
        factor_[j * antennas_ + n] = finite ? Entry{entry.re, entry.im} : Entry::zero();
      }
    }
    if (!finite) give_up();
  }

  MOVANT_HD void weigh_for_power_limit(Real scale) const {
    take_modes();
    // G has unit norm, so its Gram matrix is good to about this.
    const double noise = 4 * rank_ * kernels::kEpsilon<double>;
    for (int i = 0; i < rank_; ++i) loads_[i] = 0;
    for (int k = 0; k < side_.users(); ++k) {
      const auto target = kernels::transmit_target(side_, k, scale);
      for (int i = 0; i < rank_; ++i) {
        Entry& mode = modes_[k * rank_ + i];
        mode = eigenvalues_[i] > noise ? Entry{target.re, target.im} * mode : Entry::zero();
        loads_[i] += (rank_ < antennas_ ? eigenvalues_[i] : 1) * norm(mode);  // ‖G u_i‖² = λ_i
      }
    }
    divide_modes(kernels::bisect_multiplier<double>(eigenvalues_, loads_, rank_));
  }

  MOVANT_HD void weigh_for_noise() const {
    take_modes();
    divide_modes(1);
  }

  MOVANT_HD void take_beams() const {
    for (int k = 0; k < side_.users(); ++k) {
      for (int n = 0; n < antennas_; ++n) {
        const Entry& entry = beams_[k * antennas_ + n];
        side_.beams()(n, k) = {static_cast<Real>(entry.re), static_cast<Real>(entry.im)};
      }
    }
  }

 private:
  MOVANT_INLINE void give_up() const {
    side_.station.progress(kernels::kStatus) = Real(kernels::kFailed);
  }

  // For r = N, cuBLAS has formed them.
  MOVANT_HD void take_modes() const {
    if (*info_ != 0) give_up();
    for (int k = 0; k < side_.users() && rank_ < antennas_; ++k) {
      for (int i = 0; i < rank_; ++i) modes_[k * rank_ + i] = conj(vectors_[i * rank_ + k]);
    }
  }

  MOVANT_HD void divide_modes(double shift) const {
    for (int i = 0; i < rank_; ++i) {
      const double inverse = 1 / (kernels::max(eigenvalues_[i], 0.0) + shift);
      for (int k = 0; k < side_.users(); ++k)
        modes_[k * rank_ + i] = inverse * modes_[k * rank_ + i];
    }
  }

  Side side_;
  int antennas_;
  int rank_;
  Entry* factor_;
  const Entry* vectors_;
  Entry* modes_;
  const Entry* beams_;
  double* eigenvalues_;
  double* loads_;
  const int* info_;
};

template <class Real>
struct LibraryBody {
  kernels::Batch batch;
  kernels::IterationSettings settings;
  Matrices matrices;
  const int* live;
  int first;
  LibraryStep step;

  __device__ void operator()(int index) const {
    const auto station = station_of<Real>(batch, index);
    const Staging<Real> transmit(station.transmit(), matrices, index - first);
    const Staging<Real> receive(station.receive(), matrices, index - first);
    Real& transmit_scale = station.real(station.scratch().transmit_scale);
    switch (step) {
      case LibraryStep::kStageTransmit:
        resume<Real>(batch, live[index], index);
        transmit_scale = kernels::scale_transmit_factor(station);
        transmit.give_factor();
        break;
      case LibraryStep::kWeighTransmit: transmit.weigh_for_power_limit(transmit_scale); break;
      case LibraryStep::kStageReceive:
        transmit.take_beams();
        kernels::scale_receive_factor(station);
        receive.give_factor();
        break;
      case LibraryStep::kWeighReceive: receive.weigh_for_noise(); break;
      case LibraryStep::kFinish:
        receive.take_beams();
        kernels::unscale_receive_beams(station);
        kernels::Iteration<Real, kernels::AnySizes>(station, settings, batch.plan.seed)
            .finish_from_beams();
        suspend<Real>(batch, live[index], index);
        break;
    }
  }
};

}  // namespace

void launch_step(const Wave& wave, const kernels::Batch& batch, const int* live,
                 const kernels::IterationSettings& settings, const Matrices& matrices,
                 LibraryStep step) {
  if (batch.plan.single) {
    launch(wave, LibraryBody<float>{batch, settings, matrices, live, wave.first, step});
  } else {
    launch(wave, LibraryBody<double>{batch, settings, matrices, live, wave.first, step});
  }
}

}  // namespace movant::cuda
