#include "kernels/cuda/solver.hpp"

template struct movant::cuda::SolverSteps<double>;
template struct movant::cuda::FusedRoute<double>;
