// One scheme's designs, matched by their labels to the units of a run.
#pragma once

#include "host/run/job.hpp"
#include "host/run/labelled_designs.hpp"

namespace movant {

class DesignTable {
 public:
  // Throws InputError unless there is a design for every unit.
  DesignTable(LabelledDesigns designs, const Job& job, const ChosenScheme& scheme,
              const Notice& notice);

  // Throws InputError if they were made for other sizes or channels. Tells `notice` of all else
  // that looks wrong, and returns whether that includes their scores.
  [[nodiscard]] bool check(const Job& job, const ChosenScheme& scheme, const Notice& notice) const;

  [[nodiscard]] const Design& at(std::size_t point, std::int64_t realization) const;
  // A hash of the designs for these units. It is empty if some are missing.
  [[nodiscard]] std::string fingerprint(const WorkList& units) const;
  // A hash of all that there are, or empty if they are just those of the run's own units.
  [[nodiscard]] std::string fingerprint_of_source() const;

 private:
  [[nodiscard]] const Design* find(std::size_t point, std::int64_t realization) const;
  void check_complete(const Notice& notice) const;
  void check_shapes(const ChosenScheme& scheme) const;
  void check_channels(const Job& job, const ChosenScheme& scheme, const Notice& notice) const;
  void mention_sweeps(const Notice& notice) const;
  [[nodiscard]] bool mention_misreadings(const Job& job, const ChosenScheme& scheme,
                                         const Notice& notice) const;
  [[nodiscard]] bool holds_other_realizations() const;
  [[nodiscard]] std::string numbering_doubt(std::size_t point) const;

  WorkList work_list_;
  LabelledDesigns designs_;
  std::vector<SweepPoint> labels_;  // of each point's designs
};

}  // namespace movant
