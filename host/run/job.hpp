// A study that has been checked and joined to its channels: ready to be solved.
#pragma once

#include <memory>
#include <optional>

#include "host/io/channels/channel_source.hpp"
#include "host/study/work_list.hpp"

namespace movant {

// How much of each solution comes back from a backend.
enum class Detail { kScores, kDesign, kTrace };

class GivenSchemes;

struct Job {
  WorkList work_list;
  std::optional<ChannelSource> given;
  Detail detail = Detail::kScores;
  std::shared_ptr<const GivenSchemes> given_schemes = {};

  // Of that many of the given channels; empty for random ones.
  [[nodiscard]] std::string fingerprint(std::int64_t realizations) const;
  // Whether the channel that a solver sees is also the one that it is scored on, despite any
  // errors.
  [[nodiscard]] bool scores_estimate(const Scenario& scenario) const {
    return given && given->extent.is_estimate && !scenario.given_is_estimate;
  }
  // The realization whose random starts and errors a unit takes.
  [[nodiscard]] std::int64_t random_number(std::int64_t unit) const;
};

// Checks the keys, reads the channel file if there is one, and sets the counts that it gives.
// Everything about positions is left unchecked.
Job open_job(Study study, const Notice& notice, int shard_index = 0, int shard_count = 1,
             const Progress& reading = {});

// As that, with channels from memory.
Job open_job(Study study, const ChannelSet& channels, const Notice& notice, int shard_index = 0,
             int shard_count = 1);
Job open_job(Study study, ChannelSource given, int shard_index, int shard_count);

// Checks that users can move on the channels.
void check_user_directions(const Job& job);

// Checks every realization of a program's channels.
ChannelSource source_of(const ChannelSet& channels);

// A study whose last realization is the one asked for.
Study study_ending_at(const Scenario& scenario, std::uint64_t seed, std::int64_t realization);

// Checks that every scheme has a feasible start at every point.
void check_starts(const Job& job);

}  // namespace movant
