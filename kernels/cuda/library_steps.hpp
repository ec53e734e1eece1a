// The library route's own kernels, which move a wave's data between workspaces and the matrices
// of cuBLAS and cuSOLVER. Those are double in either precision, because they hold a Gram matrix.
#pragma once

#include "kernels/cuda/launchers.hpp"

namespace movant::cuda {

using Entry = kernels::Complex<double>;

// For each thread of a wave, column-major and contiguous. N and K are those of the side at hand.
// The smaller Gram matrix of G, of order r = min(N, J), is factored as U Λ Uᴴ. Then
//     (G Gᴴ + μI)⁻¹ G = U (Λ + μI)⁻¹ Uᴴ G   for r = N,   or   G U (Λ + μI)⁻¹ Uᴴ   for r < N.
struct Matrices {
  Entry* factors;  // G (N × J)
  Entry* vectors;  // the Gram matrix, then U (r × r)
  Entry* modes;    // Uᴴ G or Uᴴ, for the users' columns (r × K)
  Entry* mixes;    // for r < N, U times the weighted modes (r × K)
  Entry* beams;    // (N × K)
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
