#include "kernels/cuda/solver.hpp"

template struct movant::cuda::Solver<float>;
