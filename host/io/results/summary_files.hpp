// The parts of summary.json that other reports share.
#pragma once

#include "host/io/json_document.hpp"
#include "movant/results.hpp"

namespace movant {

inline constexpr const char* kSummaryFile = "summary.json";
inline constexpr const char* kSummaryTableFile = "summary.csv";
inline constexpr const char* kSummaryFormat = "movant-summary";
inline constexpr int kSummaryVersion = 1;

// A folder's summary.json; none if it has none. `notice` hears which statistics it lacks.
std::optional<Summary> read_summary(const std::filesystem::path& folder, const Notice& notice = {});
Summary summary_from_json(const std::string& text, const Notice& notice = {});

OrderedJson statistic_json(const Statistic& statistic);

// Every key in use, with its value.
OrderedJson settings_json(const Study& study);

}  // namespace movant
