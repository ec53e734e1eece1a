// The command line. The program and the Python package's `movant` both enter here.
#pragma once

namespace movant::cli {

// Returns the exit status.
int run_program(int argc, char** argv);

}  // namespace movant::cli
