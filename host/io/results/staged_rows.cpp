#include "host/io/results/staged_rows.hpp"

#include "host/io/results/result_rows.hpp"
#include "host/study/until.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

constexpr std::size_t kBlockBytes = 1U << 20U;

std::filesystem::path ordered_copy_of(const std::filesystem::path& file) {
  return file.parent_path() / ('.' + file.filename().string() + ".in-order");
}

// Calls action(offset) with the offset after each line's ending.
template <class Action>
void for_each_line_end(const std::filesystem::path& path, const Action& action) {
  File file = File::to_read(path);
  std::string block(kBlockBytes, '\0');
  for (std::size_t start = 0, size = 0; (size = file.read(block.data(), block.size())) > 0;
       start += size) {
    const std::string_view text(block.data(), size);
    for (std::size_t at = 0; (at = text.find('\n', at) + 1) > 0;) action(start + at);
  }
}

// Whole or not.
std::int64_t units_in(const std::filesystem::path& folder, const WorkList& work_list) {
  std::int64_t rows = -1;
  if (std::filesystem::exists(folder / kRowsFile))
    for_each_line_end(folder / kRowsFile, [&](std::size_t /*offset*/) { ++rows; });
  return std::clamp<std::int64_t>(rows / work_list.scheme_count(), 0, work_list.units());
}

}  // namespace

std::vector<std::int64_t> stages_after(const std::filesystem::path& folder,
                                       const std::optional<Manifest>& earlier, std::int64_t most) {
  std::vector<std::int64_t> ends;
  std::int64_t held = 0;  // at the first point
  if (earlier) {
    const WorkList before = work_list_of(*earlier);
    const std::int64_t points = std::ssize(before.points());
    const std::int64_t units = units_in(folder, before);
    // A stage must keep its end once a second point has begun it.
    for (std::int64_t begin = 0; begin < units; begin = before.stage_end(begin)) {
      const Chunk stage = before.stage_of(begin);
      held = std::min(stage.begin + units - begin, stage.end);
      if (units > before.point_end(begin) || units == stage.end * points) ends.push_back(held);
    }
  }
  if (held > most)
    refuse("{}: cannot resume with fewer realizations: the folder has rows up to {}",
           folder.string(), held);
  const std::int64_t kept = ends.empty() ? 0 : ends.back();
  for (std::int64_t end = next_check(std::max(kept, held - 1)); end < most; end = next_check(end))
    ends.push_back(end);
  if (kept < most) ends.push_back(most);
  return ends;
}

Checksum write_in_order(const std::filesystem::path& file, bool has_header, const WorkList& staged,
                        std::int64_t count) {
  const std::size_t points = staged.points().size();
  const std::int64_t units = count * static_cast<std::int64_t>(points);
  // Of each stage's lines at each point, and then of the end.
  std::vector<std::size_t> starts;
  if (!has_header) starts.push_back(0);
  std::int64_t lines = has_header ? -1 : 0;
  std::int64_t next = has_header ? 0 : staged.point_end(0);
  std::int64_t reached = 0;
  for_each_line_end(file, [&](std::size_t offset) {
    if (++lines != next * staged.scheme_count()) return;
    starts.push_back(offset);
    if ((reached = next) < units) next = staged.point_end(next);
  });
  if (reached != units || lines != units * staged.scheme_count())
    refuse("{}: the file changed during the run", file.string());

  const File from = File::to_read(file);
  File to = File::to_write(ordered_copy_of(file));
  Checksum checksum;
  std::string block;
  const auto copy = [&](std::size_t begin, std::size_t end) {
    for (; begin < end; begin += block.size()) {
      block.resize(std::min(kBlockBytes, end - begin));
      from.read_at(begin, block.data(), block.size());
      to.write(block);
      checksum.add(block);
    }
  };
  copy(0, starts.front());
  checksum = {};
  for (std::size_t point = 0; point < points; ++point) {
    for (std::size_t i = point; i + 1 < starts.size(); i += points) copy(starts[i], starts[i + 1]);
  }
  to.sync();
  return checksum;
}

void settle_order(const std::filesystem::path& folder) {
  for (const char* name : {kRowsFile, kSolutionsFile}) {
    const std::filesystem::path copy = ordered_copy_of(folder / name);
    if (!std::filesystem::exists(copy)) continue;
    const std::optional<Manifest> manifest = manifest_if_readable(folder);
    if (manifest && manifest->stages.empty()) {
      std::filesystem::rename(copy, folder / name);
    } else {
      std::filesystem::remove(copy);
    }
  }
}

}  // namespace movant
