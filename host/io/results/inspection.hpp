// How much of a folder's results can be built on.
#pragma once

#include "host/io/results/manifest.hpp"
#include "host/io/results/unit_reader.hpp"
#include "host/statistics/tally.hpp"
#include "host/util/checksum.hpp"

namespace movant {

struct Inspection {
  UnitReader::Bookmark whole;
  Checksum checksum;  // of those rows
  Checksum solutions_checksum;
  bool has_summary = false;

  // Makes the manifest vouch for that many units, whose checksums these are.
  void record_in(Manifest& manifest, std::int64_t units) const {
    manifest.checked_units = units;
    manifest.rows_checksum = checksum.text();
    manifest.solutions_checksum = manifest.solutions ? solutions_checksum.text() : "";
  }
};

// Adds the whole units to the tally. Throws InputError for any damage but a torn tail.
Inspection inspect(const std::filesystem::path& folder, const Manifest& manifest,
                   const WorkList& work_list, Tally& tally);

// Refuses the rows of a finished run unless they are those that its summary came from.
void check_against_summary(const std::filesystem::path& folder, const Manifest& manifest,
                           const Checksum& checksum, const Tally& tally);

}  // namespace movant
