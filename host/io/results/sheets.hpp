// The tables of a summary's statistics, apart from how they are set: on a screen, or in LaTeX.
#pragma once

#include "host/statistics/columns.hpp"

namespace movant {

// Its text is plain, with ± and with numbers such as 1.5e-4.
struct Sheet {
  std::string title;
  std::string group;  // what the headings are values of
  std::vector<std::string> headings;
  std::vector<std::vector<std::string>> cells;  // by point of the summary, and then by heading
  bool has_limits = false;                      // some cells are upper limits, after a <
  bool counts_misses = false;  // some cells say over how many realizations they are
};

// "-" if it is not finite.
std::string fixed(double value, int digits);
std::string with_margin(const Statistic& statistic, int digits, const char* sign = "");

// Three, or as many as show the narrowest interval of that measure's means.
int digits_for(const Summary& summary, const Column& measure);

Sheet sheet_of_means(const Summary& summary, const Column& measure, int digits);
// Those that follow the means: the share that meets any targets, any outages, and the percentiles
// if they are wanted.
std::vector<Sheet> further_sheets(const Summary& summary, const Column& measure, int digits,
                                  bool percentiles);

}  // namespace movant
