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
  bool has_summary = false;
};

// Adds the whole units to the tally. Throws InputError for any damage but a torn tail.
Inspection inspect(const std::filesystem::path& folder, const Manifest& manifest,
                   const WorkList& work_list, Tally& tally);

// Refuses the rows of a finished run unless they are those that its summary came from.
void check_against_summary(const std::filesystem::path& folder, const Manifest& manifest,
                           const Checksum& checksum, const Tally& tally);

}  // namespace movant
