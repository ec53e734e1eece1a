#include "kernels/cuda/solver.hpp"

template struct movant::cuda::SolverSteps<float>;
template struct movant::cuda::FusedRoute<float>;
