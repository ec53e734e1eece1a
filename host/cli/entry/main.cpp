#include "host/cli/program.hpp"

int main(int argc, char** argv) { return movant::cli::run_program(argc, argv); }
