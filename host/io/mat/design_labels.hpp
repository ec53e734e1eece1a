// Which realization, scheme and sweep point each page of a MATLAB file's designs is for.
#pragma once

#include "host/io/mat/design_variables.hpp"
#include "host/io/results/design_input.hpp"

namespace movant {

// The lengths of the axes that follow a design's own.
struct RunAxes {
  std::size_t realizations = 0;
  std::size_t schemes = 0;
  std::size_t points = 0;

  [[nodiscard]] std::size_t pages() const { return realizations * schemes * points; }
  [[nodiscard]] std::string text() const;
  friend bool operator==(const RunAxes&, const RunAxes&) = default;
};

class DesignLabels {
 public:
  DesignLabels(DesignVariables& variables, RunAxes axes, const Study& study, DesignSurvey& survey);

  [[nodiscard]] DesignEntry entry(std::size_t page, Design design) const;

 private:
  void read_points(DesignVariables& variables);
  void take_points_of(const Study& study, DesignSurvey& survey);
  void read_numbers(DesignVariables& variables, DesignSurvey& survey);
  void read_definitions(DesignVariables& variables);

  RunAxes axes_;
  std::vector<double> numbers_;
  std::vector<std::string> schemes_;
  std::map<std::string, std::string> definitions_;
  std::vector<SweepPoint> points_;
  std::vector<std::string> channels_ids_;  // one, or one a point
};

}  // namespace movant
