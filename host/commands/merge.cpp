// Joining shards.
#include <algorithm>
#include <deque>

#include "host/io/results/result_folder.hpp"
#include "host/io/results/stored_study.hpp"
#include "host/util/messages.hpp"
#include "movant/run.hpp"

namespace movant {
namespace {

struct Shard {
  std::filesystem::path folder;
  Manifest manifest;
};

// Shards must share their designs, unless each had only its own. Only those with a slack say which.
bool designs_differ(const Manifest& a, const Manifest& b) {
  return a.slack && b.slack &&
         (a.designs_source != b.designs_source ||
          a.designs_fingerprint.size() != b.designs_fingerprint.size());
}

// In the order of their indices.
std::vector<Shard> matching_shards(const std::vector<std::filesystem::path>& folders,
                                   const std::filesystem::path& out) {
  if (folders.empty()) refuse("there are no shards to merge");
  std::vector<Shard> shards;
  for (const std::filesystem::path& folder : folders) {
    std::error_code ignored;
    const auto manifest = read_manifest(folder);
    if (!manifest)
      refuse("{}: this is not a folder of results: it has no {}", folder.string(), kManifestFile);
    if (!manifest->stages.empty())
      refuse("{}: the run is unfinished; finish it with --resume", folder.string());
    if (std::filesystem::equivalent(folder, out, ignored))
      refuse("{}: --out must not be one of the shards", out.string());
    const Shard& shard = shards.emplace_back(Shard{folder, *manifest});
    std::string difference = first_difference(shards.front().manifest, shard.manifest);
    if (difference.empty() && shard.manifest.shard_count != shards.front().manifest.shard_count)
      difference = "the number of shards differs";
    if (difference.empty() && designs_differ(shards.front().manifest, shard.manifest))
      difference = "the designs in --solutions differ";
    if (!difference.empty())
      refuse("{} and {} are not shards of one run: {}", shards.front().folder.string(),
             folder.string(), difference);
  }
  std::stable_sort(shards.begin(), shards.end(), [](const Shard& a, const Shard& b) {
    return a.manifest.shard_index < b.manifest.shard_index;
  });
  const int count = shards.front().manifest.shard_count;
  for (int i = 0; i < std::max<std::int64_t>(count, std::ssize(shards)); ++i) {
    if (i == std::ssize(shards) || shards[i].manifest.shard_index > i)
      refuse("shard {}/{} is missing", i, count);
    if (shards[i].manifest.shard_index < i) {
      refuse("shard {}/{} is given twice: as {} and as {}", i - 1, count,
             shards[i - 1].folder.string(), shards[i].folder.string());
    }
  }
  return shards;
}

void check_complete(const Shard& shard, const WorkList& work_list) {
  Tally tally(work_list);
  inspect(shard.folder, shard.manifest, work_list, tally);
  if (tally.units() < work_list.units()) {
    refuse(
        "{}: shard {}/{} is unfinished or damaged, with {} of {} realizations whole; finish it "
        "with --resume",
        shard.folder.string(), work_list.shard_index(), work_list.shard_count(), tally.units(),
        work_list.units());
  }
}

}  // namespace

Summary merge(const std::vector<std::filesystem::path>& shards, const std::filesystem::path& out,
              bool overwrite) {
  return merge(shards, out, overwrite, {});
}

Summary merge(const std::vector<std::filesystem::path>& shards, const std::filesystem::path& out,
              bool overwrite, const Notice& notice) {
  const std::vector<Shard> parts = matching_shards(shards, out);
  Manifest manifest = parts.front().manifest;
  std::deque<WorkList> work_lists;
  for (const Shard& part : parts) {
    check_complete(part, work_lists.emplace_back(manifest.study, part.manifest.shard_index,
                                                 part.manifest.shard_count));
    if (&part == parts.data()) continue;
    manifest.absorb(part.manifest);
    if (!manifest.designs_fingerprint.empty())
      manifest.designs_fingerprint += ';' + part.manifest.designs_fingerprint;
  }
  if (parts.size() > 1 && manifest.slack && manifest.designs_fingerprint.empty())
    tell(notice,
         "the shards' designs came from a function, and movant cannot check that it was the same "
         "in each");
  manifest.shard_count = 1;
  manifest.designs_source.clear();
  manifest.add_origin(version(), "", "");
  manifest.study.channels = find_channel_file(parts.front().manifest, parts.front().folder);

  const WorkList whole(manifest.study, 0, 1);
  Tally tally(whole);
  ResultFolder folder(
      out, manifest,
      {overwrite ? IfOccupied::kOverwrite : IfOccupied::kRefuse, {manifest.study.channels}, notice},
      whole, tally);
  // One shard is open at a time: there may be more of them than a process can have files.
  std::vector<UnitReader::Bookmark> bookmarks(parts.size());
  std::vector<Row> outcomes;
  std::vector<double> user_rates;
  std::string rows;
  std::string solutions;
  for (std::size_t point = 0; point < whole.points().size(); ++point) {
    for (std::size_t s = 0; s < parts.size(); ++s) {
      UnitReader reader(parts[s].folder, work_lists[s], manifest.solutions);
      if (point > 0) reader.go_to(bookmarks[s]);
      for (std::int64_t left = work_lists[s].units_per_point(); left > 0; --left) {
        if (!reader.next())
          refuse("{}: the shard changed while it was merged", parts[s].folder.string());
        outcomes.insert(outcomes.end(), reader.outcomes.begin(), reader.outcomes.end());
        user_rates.insert(user_rates.end(), reader.user_rates.begin(), reader.user_rates.end());
        rows += reader.rows;
        solutions += reader.solutions;
        if (left == 1 || rows.size() + solutions.size() > 1U << 20U)
          folder.append(std::exchange(outcomes, {}), std::exchange(user_rates, {}),
                        std::exchange(rows, {}), std::exchange(solutions, {}));
      }
      bookmarks[s] = reader.bookmark();
    }
  }
  return folder.finish(std::vector<double>(manifest.seconds.size()));
}

}  // namespace movant
