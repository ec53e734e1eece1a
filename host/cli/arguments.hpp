// The command line, parsed but not yet interpreted.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "movant/tools.hpp"

namespace movant::cli {

inline constexpr int kSuccess = 0;
inline constexpr int kFailure = 1;
inline constexpr int kBadInput = 2;

struct Arguments {
  std::string command;

  std::string scenario_file;
  std::vector<std::string> settings;  // KEY=VALUE, from --set and from the options that are keys
  std::vector<std::string> sweeps;

  Resources resources;
  std::string out;
  std::vector<std::string> saves;
  std::string shard;
  std::vector<std::string> solutions;
  double slack = kDefaultSlack;
  std::vector<std::string> operands;  // folders or figures
  PlotOptions plot;
  TableOptions table;
  double seconds = BenchOptions{}.seconds;
  bool json = false;
  bool overwrite = false;
  bool resume = false;
  bool no_mpi = false;
  bool mat_v73 = false;
  bool estimate = false;
  bool self_test = false;
};

// Returns the exit status if there is nothing more to do, as after --help or a mistake.
std::optional<int> parse_arguments(int argc, char** argv, Arguments& arguments);

}  // namespace movant::cli
