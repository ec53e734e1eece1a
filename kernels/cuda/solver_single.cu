#include "kernels/cuda/solver.hpp"

template struct movant::cuda::SolverSteps<float>;
