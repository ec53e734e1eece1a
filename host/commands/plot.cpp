// `movant plot`: the figures of a run.
#include <algorithm>
#include <cmath>
#include <map>

#include "host/plots/figure_script.hpp"
#include "host/plots/run_figures.hpp"
#include "host/plots/run_maps.hpp"
#include "host/util/messages.hpp"
#include "movant/tools.hpp"

namespace movant {
namespace {

void check_axes(const Study& study, const PlotOptions& options) {
  const auto named = [&](const char* option, const std::string& key) {
    return with_place([&] { return option; },
                      [&] { return sweep_named(study, std::string(find_key(key).name)); });
  };
  const std::size_t x = options.x.empty() ? SIZE_MAX : named("--x-axis", options.x);
  if (!options.curves.empty() &&
      (named("--curves", options.curves) == x || study.sweeps.size() < 2))
    refuse("--curves: it needs a second sweep, beside that of the x axis");
}

void draw_curves(const RunData& data, const FigureChoice& choice, Gallery& gallery) {
  std::map<std::string, std::string> lacking;  // by the reason, the first kind that it holds for
  for (const FigureKind& kind : figure_kinds()) {
    const FigureSet figures = kind.make(data, choice);
    for (const Figure& figure : figures.all) {
      if (!is_empty(figure)) gallery.add(drawing_of(figure));
    }
    if (figures.all.empty() && figures.is_remediable)
      lacking.try_emplace(figures.why_none, kind.name);
  }
  for (const auto& [reason, kind] : lacking)
    tell(choice.notice, fmt::format("no figure of {}: {}", kind, reason));
}

void draw_maps(const RunData& data, const Manifest& manifest, MapChoice mapped,
               const Notice& notice, Gallery& gallery) {
  std::optional<Job> job;
  try {
    job = reopen_job(manifest);
  } catch (const InputError& error) {
    return tell(notice, fmt::format("no map of the antennas: {}", error.what()));
  }
  for (std::size_t s = 0; s < job->work_list.schemes().size(); ++s) {
    const ChosenScheme& scheme = job->work_list.schemes()[s];
    std::vector<AntennaMap> maps;
    try {
      maps = maps_of(*job, mapped.point, s, mapped.realization,
                     data.mapped.contains(s) ? std::optional(data.mapped.at(s)) : std::nullopt);
    } catch (const InputError& error) {
      tell(notice, fmt::format("no map for {}: {}", scheme.name, error.what()));
      continue;
    }
    // A label may hold anything, so it stays out of the file's name.
    const std::string name =
        scheme.is_plain() ? scheme.name : fmt::format("{}-{}", scheme.row->name, s + 1);
    gallery.add(drawing_of(maps.front(), "antennas-" + name));
    if (maps.size() > 1) gallery.add(drawing_of(maps.back(), "user-antennas-" + name));
  }
}

}  // namespace

std::vector<std::filesystem::path> plot(const std::filesystem::path& run_folder,
                                        std::optional<std::int64_t> realization,
                                        const Notice& notice) {
  return plot_run(run_folder, {.realization = realization, .notice = notice});
}

std::vector<std::filesystem::path> plot_run(const std::filesystem::path& run_folder,
                                            const PlotOptions& options) {
  const Notice& notice = options.notice;
  const Manifest manifest = identify_run(run_folder, notice);
  const WorkList work_list(manifest.study, manifest.shard_index, manifest.shard_count);
  if (work_list.units() == 0) refuse("{}: the shard has no realizations", run_folder.string());
  const std::int64_t first = work_list.realization(0);
  const std::int64_t last = first + work_list.units_per_point() - 1;
  const std::int64_t mapped = options.realization.value_or(first);
  if (mapped < first || mapped > last)
    refuse("--realization: {} is not from {} to {}", mapped, first, last);

  if (options.point < 0 || options.point >= std::ssize(work_list.points()))
    refuse("--point: {} is not from 0 to {}", options.point, work_list.points().size() - 1);
  check_axes(manifest.study, options);
  const Column& measure = chosen_measure(manifest.study, options.quantity);

  const RunData data =
      read_run(run_folder, work_list, manifest.solutions, measure, {options.point, mapped}, notice);
  if (std::all_of(data.summary.points.begin(), data.summary.points.end(),
                  [&](const PointSummary& point) {
                    return std::isnan(measure.statistic_in(point).mean) && misses_of(point) == 0;
                  })) {
    refuse("{}: it holds no realization that was solved, so there is nothing to draw",
           run_folder.string());
  }
  if (is_power(measure) && std::ranges::all_of(data.summary.points, [](const PointSummary& point) {
        return std::isnan(point.power_dbm.mean);
      }))
    tell(notice, "no figure of the power: no realization meets the targets");
  Gallery gallery(run_folder / kFiguresFolder, notice);
  draw_curves(data,
              {.measure = measure, .x = options.x, .curves = options.curves, .notice = notice},
              gallery);
  draw_maps(data, manifest, {options.point, mapped}, notice, gallery);
  return gallery.files();
}

}  // namespace movant
