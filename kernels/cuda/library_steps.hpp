// The library route's own kernels, which move a wave's data between workspaces and the matrices
// of cuBLAS and cuSOLVER. Those are double in either precision, because they hold G Gᴴ.
#pragma once

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {

using Entry = kernels::Complex<double>;

// For each thread of a wave, column-major and contiguous. N and K are those of the side at hand.
struct Matrices {
  Entry* factors;  // G (N × J)
  Entry* vectors;  // G Gᴴ, then its eigenvectors U (N × N)
  Entry* modes;    // Uᴴ G, for the users' columns (N × K)
  Entry* beams;    // U times the weighted modes (N × K)
  double* eigenvalues;
  double* loads;
  int* info;
};

enum class LibraryStep {
  kStageTransmit,  // resumes the state, and gives G for step 2
  kWeighTransmit,  // bisects for μ, and divides the modes by λ + μ
  kStageReceive,   // takes W_t, and gives G for step 3
  kWeighReceive,   // divides the modes by λ + 1
  kFinish,         // takes W_r, ends the iteration and suspends the state
};

void launch_step(const Wave& wave, const kernels::Batch& batch, const int* live,
                 const kernels::IterationSettings& settings, const Matrices& matrices,
                 LibraryStep step);

}  // namespace movant::cuda
