// The kernels as compiled for one instruction set.
#pragma once

#include <cstdint>

#include "kernels/steps/engine.hpp"

namespace movant::kernels {

// The launchers for lanes of one precision. Asked to stop, they leave their work unfinished.
struct SolverLanes {
  int width;
  void (*run)(const Batch&, int first_slot, int end_slot, const SolverStep&, StopRequest);
  bool (*advance)(const Batch&, const IterationSettings&, int budget, LaneUse&, StopRequest);
};

struct InstructionSet {
  const char* name;
  bool fuses_multiply_add;  // and so rounds as a GPU does
  SolverLanes single;
  SolverLanes double_precision;
  void (*run_exact)(const Batch&, int first_slot, int end_slot, const ExactStep&);
};

// Each is lanes.cpp, compiled with that set's flags. A build may lack the last two.
extern const InstructionSet kBaselineSet;
extern const InstructionSet kAvx2Set;
extern const InstructionSet kAvx512Set;

}  // namespace movant::kernels
