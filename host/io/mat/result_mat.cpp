#include "host/io/results/result_mat.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "host/io/json_input.hpp"
#include "host/io/mat/mat_reader.hpp"
#include "host/io/mat/mat_writer.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/io/results/unit_reader.hpp"
#include "host/statistics/outage.hpp"
#include "host/study/scenario_file.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"

namespace movant {
namespace {

using Dimensions = std::vector<std::size_t>;

// Every array ends in the axes realization, scheme, point.
Dimensions with_run_axes(Dimensions leading, const WorkList& work_list) {
  leading.insert(leading.end(), {static_cast<std::size_t>(work_list.units_per_point()),
                                 work_list.study().schemes.size(), work_list.points().size()});
  return leading;
}

std::size_t page_of(const WorkList& work_list, std::int64_t unit, int scheme) {
  return (work_list.point_index(unit) * work_list.scheme_count() + scheme) *
             work_list.units_per_point() +
         unit % work_list.units_per_point();
}

// The leading dimensions of the solutions' arrays: the largest among the points and schemes.
std::map<std::string, Dimensions> solution_dimensions(const WorkList& work_list) {
  const auto most = [&](int Scenario::*count) {
    std::size_t largest = 0;
    for (const StudyPoint& point : work_list.points()) {
      for (const ChosenScheme& scheme : work_list.schemes())
        largest = std::max<std::size_t>(largest, scheme.scenario_at(point.scenario).*count);
    }
    return largest;
  };
  const std::size_t tx = most(&Scenario::tx_antennas);
  const std::size_t rx = most(&Scenario::rx_antennas);
  const std::size_t down = most(&Scenario::downlink_users);
  const std::size_t up = most(&Scenario::uplink_users);
  std::map<std::string, Dimensions> all{{"tx_positions", {2, tx}},     {"rx_positions", {2, rx}},
                                        {"tx_beamformer", {tx, down}}, {"rx_beamformer", {rx, up}},
                                        {"uplink_power_w", {up}},      {"downlink_rates", {down}},
                                        {"uplink_rates", {up}}};
  if (work_list.moves_users())
    all.insert({{"downlink_user_positions", {2, down}}, {"uplink_user_positions", {2, up}}});
  return all;
}

bool is_beamformer(const std::string& name) { return name.ends_with("_beamformer"); }

// Stands in for a MatWriter, and compares what it is given with a file.
class MatComparer {
 public:
  MatComparer(const std::filesystem::path& file, bool compares_values)
      : stored_(MatReader::open(file)),
        others_(stored_->names().begin(), stored_->names().end()),
        compares_values_(compares_values) {}

  void write(const std::string& name, const MatArray& array) {
    if (!compares_values_ || are_alike(stored_->read(name), array)) others_.erase(name);
  }
  // Releases word their texts differently.
  template <class Text>
  void write(const std::string& name, const Text& /*text*/) {
    others_.erase(name);
  }
  [[nodiscard]] bool found_all() const { return others_.empty(); }

 private:
  static bool are_alike(const MatArray& a, const MatArray& b) {
    return std::ranges::equal(a.real, b.real, agree_to_rounding) &&
           std::ranges::equal(a.imaginary, b.imaginary, agree_to_rounding);
  }

  std::unique_ptr<MatReader> stored_;
  std::set<std::string> others_;
  bool compares_values_;
};

// One column at a time, so that only one is in memory.
template <class Sink>
void write_outcomes(Sink& file, const std::filesystem::path& folder, const WorkList& work_list) {
  MatArray array(with_run_axes({}, work_list), false);
  for (const Column& column : with_reals_first(columns_for(work_list.has_targets()))) {
    if (!exists(column.row) || column.trait == Column::kNotInMat) continue;
    std::optional<UnitReader> reader;
    if (!folder.empty()) reader.emplace(folder, work_list, false);
    while (reader && reader->next()) {
      for (int s = 0; s < work_list.scheme_count(); ++s)
        array.real[page_of(work_list, reader->units() - 1, s)] =
            column.value_in(reader->outcomes[s]);
    }
    file.write(column.name, array);
  }
}

// Thresholds by schemes by points, and NaN for a direction with no users.
template <class Sink>
void write_outages(Sink& file, const WorkList& work_list, const Summary& summary) {
  const std::vector<double>& rates = work_list.study().outage_rates;
  if (rates.empty()) return;
  MatArray thresholds({rates.size(), 1}, false);
  thresholds.real = rates;
  file.write("outage_rates", thresholds);
  for (const OutageKind& kind : kOutageKinds) {
    for (const auto& [suffix, member] :
         {std::pair{"", &Outage::probability}, {"_low", &Outage::low}, {"_high", &Outage::high}}) {
      MatArray array({rates.size(), work_list.schemes().size(), work_list.points().size()}, false);
      for (std::size_t i = 0; i < summary.points.size(); ++i) {
        std::size_t at = i * rates.size();
        for (const Outage& outage : summary.points[i].*kind.member)
          array.real[at++] = outage.*member;
      }
      file.write(kind.name + std::string(suffix), array);
    }
  }
}

// As the solutions have them.
template <class Sink>
void write_user_rates(Sink& file, const std::filesystem::path& folder, const WorkList& work_list) {
  const UserColumns users = work_list.user_columns();
  for (int side = 0; side < 2 && users.size() > 0; ++side) {
    const std::size_t count = users.sides.at(side);
    MatArray array(with_run_axes({count}, work_list), false);
    std::optional<UnitReader> reader;
    if (!folder.empty()) reader.emplace(folder, work_list, false);
    while (reader && reader->next()) {
      for (int s = 0; s < work_list.scheme_count(); ++s)
        std::copy_n(reader->user_rates.data() + (s * users.size() + side * users.sides[0]), count,
                    array.real.data() + page_of(work_list, reader->units() - 1, s) * count);
    }
    file.write(side == 0 ? "downlink_rates" : "uplink_rates", array);
  }
}

using MatArrays = std::map<std::string, MatArray>;

void fill_solutions(MatArrays& arrays, const std::filesystem::path& folder,
                    const WorkList& work_list) {
  JsonInput input(folder / kSolutionsFile);
  for (std::int64_t line = 0; line < work_list.units() * work_list.scheme_count(); ++line) {
    const Solution solution =
        with_place([&] { return input.place(); }, [&] { return solution_from(input.value()); });
    const std::size_t page = page_of(work_list, line / work_list.scheme_count(),
                                     static_cast<int>(line % work_list.scheme_count()));
    arrays["tx_positions"].set_pairs(page, solution.tx_positions);
    arrays["rx_positions"].set_pairs(page, solution.rx_positions);
    arrays["tx_beamformer"].set_page(page, solution.tx_beamformer);
    arrays["rx_beamformer"].set_page(page, solution.rx_beamformer);
    arrays["uplink_power_w"].set_column(page, solution.uplink_power_w);
    arrays["downlink_rates"].set_column(page, solution.downlink_rates);
    arrays["uplink_rates"].set_column(page, solution.uplink_rates);
    if (!work_list.moves_users()) continue;
    arrays["downlink_user_positions"].set_pairs(page, solution.downlink_user_positions);
    arrays["uplink_user_positions"].set_pairs(page, solution.uplink_user_positions);
  }
}

template <class Sink>
void write_axes(Sink& file, const WorkList& work_list) {
  MatArray realizations({static_cast<std::size_t>(work_list.units_per_point()), 1}, false);
  for (std::int64_t unit = 0; unit < work_list.units_per_point(); ++unit)
    realizations.real[unit] = static_cast<double>(work_list.realization(unit));
  file.write("realization", realizations);
  std::vector<std::string> schemes;
  for (const ChosenScheme& scheme : work_list.schemes()) schemes.push_back(scheme.name);
  file.write("schemes", schemes);
  for (std::size_t s = 0; s < work_list.study().sweeps.size(); ++s) {
    std::vector<std::string> texts;
    MatArray numbers({work_list.points().size(), 1}, false);
    for (const StudyPoint& point : work_list.points()) {
      numbers.real[texts.size()] = parse_number(point.sweep[s].second).value_or(std::nan(""));
      texts.push_back(point.sweep[s].second);
    }
    const std::string name = "sweep_" + work_list.study().sweeps[s].key;
    if (std::isnan(numbers.real.front())) {
      file.write(name, texts);
    } else {
      file.write(name, numbers);
    }
  }
}

// With no folder, the arrays that come from its rows and solutions are left blank.
template <class Sink>
void write_variables(Sink& file, const std::filesystem::path& folder, const WorkList& work_list,
                     const Manifest& manifest, const Summary& summary) {
  file.write("format", std::string("movant-results"));
  file.write("version", 1.0);
  file.write("movant_version", manifest.movant_version);
  file.write("backend", manifest.backend);
  file.write("device", manifest.device);
  file.write("scenario", to_toml(manifest.study));
  write_axes(file, work_list);
  for (const auto& [name, member] :
       {std::pair{"rate_mean", &Statistic::mean}, {"rate_stderr", &Statistic::standard_error}}) {
    MatArray array({work_list.study().schemes.size(), work_list.points().size()}, false);
    for (std::size_t i = 0; i < summary.points.size(); ++i)
      array.real[i] = summary.points[i].rate.*member;
    file.write(name, array);
  }
  MatArray failed({work_list.study().schemes.size(), work_list.points().size()}, false);
  for (std::size_t i = 0; i < summary.points.size(); ++i)
    failed.real[i] = static_cast<double>(summary.points[i].failed);
  file.write("failed_count", failed);
  write_outcomes(file, folder, work_list);
  write_outages(file, work_list, summary);
  if (!manifest.solutions) return write_user_rates(file, folder, work_list);
  MatArrays arrays;
  for (const auto& [name, leading] : solution_dimensions(work_list))
    arrays[name] = MatArray(with_run_axes(leading, work_list), is_beamformer(name));
  if (!folder.empty()) fill_solutions(arrays, folder, work_list);
  for (auto& [name, array] : arrays) file.write(name, array);
}

}  // namespace

void check_result_mat_fits(const WorkList& work_list, const Manifest& manifest) {
  double bytes = MatArray::bytes(with_run_axes({}, work_list), false) *
                 (manifest.solutions ? 1 : 1 + work_list.user_columns().size());
  for (const auto& [name, leading] : solution_dimensions(work_list)) {
    if (manifest.solutions)
      bytes += MatArray::bytes(with_run_axes(leading, work_list), is_beamformer(name));
  }
  if (bytes > kMatBytesLimit)
    refuse(
        "--save mat: these results are past the limit of {} bytes for a .mat file; use the CSV, a "
        "smaller -n, or --shard",
        kMatBytesLimit);
}

void write_result_mat(const std::filesystem::path& folder, const WorkList& work_list,
                      const Manifest& manifest, const Summary& summary) {
  PendingFile pending(folder / kMatFile);
  MatWriter::write_file(pending.partial(), false, [&](MatWriter& file) {
    write_variables(file, folder, work_list, manifest, summary);
  });
  pending.commit();
}

bool result_mat_is_within(const std::filesystem::path& folder, const WorkList& work_list,
                          const Manifest& manifest, const Summary& summary, bool compares_values) {
  MatComparer comparer(folder / kMatFile, compares_values);
  write_variables(comparer, compares_values ? folder : "", work_list, manifest, summary);
  return comparer.found_all();
}

}  // namespace movant
