// Designs as MATLAB arrays. As in results.mat, their last axes are realization, scheme and point.
#include <cmath>
#include <map>

#include "host/io/mat/mat_reader.hpp"
#include "host/io/results/design_input.hpp"
#include "host/study/limits.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

class DesignArrays {
 public:
  DesignArrays(MatReader& input, const Notice& notice) {
    std::vector<std::string> ignored;
    const bool ours = input.text("format") == "movant-results";
    for (const std::string& name : input.names()) {
      if (ours || leading_axes(name) >= 0 || name == "realization") continue;
      check_design_name(name);
      ignored.push_back(printable(name));
    }
    if (!ignored.empty())
      tell(notice, fmt::format("these variables are not part of a design, and are ignored: {}",
                               fmt::join(ignored, ", ")));
    for (const char* name : {"tx_positions", "rx_positions", "tx_beamformer", "rx_beamformer",
                             "uplink_power_w", "rate"}) {
      if (!(arrays_[name] = input.read(name)).real.empty()) check(name, arrays_[name]);
    }
    if (arrays_["tx_positions"].real.empty() && arrays_["rx_positions"].real.empty())
      refuse("the file has neither tx_positions nor rx_positions");
    numbers_ = input.read("realization").real;
    if (!numbers_.empty() && numbers_.size() != axes[0])
      refuse("realization: it must have {} entries", axes[0]);
  }

  DesignEntry at(std::size_t page) {
    Solution solution;
    const double number =
        numbers_.empty() ? static_cast<double>(page % axes[0]) : numbers_[page % axes[0]];
    if (!(number >= 0 && number < limits::kRealizations && number == std::floor(number)))
      refuse("realization: {} is not a number of one", number);
    solution.realization = static_cast<std::int64_t>(number);
    solution.rate = arrays_["rate"].real.empty() ? std::nan("") : arrays_["rate"].real[page];
    solution.tx_positions = positions("tx_positions", page);
    solution.rx_positions = positions("rx_positions", page);
    solution.failed = solution.tx_positions.empty() && solution.rx_positions.empty();
    solution.tx_beamformer = matrix("tx_beamformer", page);
    solution.rx_beamformer = matrix("rx_beamformer", page);
    const MatArray& powers = arrays_["uplink_power_w"];
    for (std::size_t k = 0; k < powers.extent(0) && !powers.real.empty(); ++k)
      solution.uplink_power_w.push_back(powers.real[page * powers.extent(0) + k]);
    unpad(solution.uplink_power_w, [](double power) { return std::isnan(power); });
    return {std::move(solution), "", true, static_cast<std::int64_t>(page) + 1};
  }

  std::array<std::size_t, 3> axes{};

 private:
  // Before those of the run; −1 for a name that is not a design's.
  static int leading_axes(const std::string& name) {
    if (name == "tx_positions" || name == "rx_positions" || name == "tx_beamformer" ||
        name == "rx_beamformer")
      return 2;
    return name == "uplink_power_w" ? 1 : name == "rate" ? 0 : -1;
  }

  template <class T, class IsPadding>
  static void unpad(std::vector<T>& values, const IsPadding& is_padding) {
    while (!values.empty() && is_padding(values.back())) values.pop_back();
  }

  void check(const std::string& name, const MatArray& array) {
    const std::size_t first = leading_axes(name);
    std::array found{array.extent(first), array.extent(first + 1), array.extent(first + 2)};
    if (axes[0] == 0) axes = found;
    if (first == 0 && array.real.size() == axes[0] * axes[1] * axes[2])
      found = axes;  // a row will do
    const bool positions = name.ends_with("_positions");
    if (found != axes || array.dimensions.size() > first + 3 ||
        (positions && array.extent(0) != 2)) {
      refuse("{} is {}, but it must be {}{}", name, fmt::join(array.dimensions, " x "),
             positions    ? "2 x antennas x "
             : first == 2 ? "antennas x users x "
             : first == 1 ? "users x "
                          : "",
             found == axes ? "realizations"
                           : counted(static_cast<std::int64_t>(axes[0]), "realization"));
    }
    if (!array.imaginary.empty() && !name.ends_with("_beamformer")) refuse("{} must be real", name);
  }

  std::vector<Vector2> positions(const char* name, std::size_t page) {
    std::vector<Vector2> pairs = arrays_[name].pairs(page);
    unpad(pairs, [](const Vector2& pair) { return std::isnan(pair[0]) && std::isnan(pair[1]); });
    return pairs;
  }

  // A page of nothing but NaN stays, so that it is refused and not taken for positions alone.
  ComplexRows matrix(const char* name, std::size_t page) {
    ComplexRows rows = arrays_[name].page(page);
    if (rows.empty() || std::isnan(rows[0][0].real())) return rows;
    for (auto& row : rows)
      unpad(row, [](std::complex<double> entry) { return std::isnan(entry.real()); });
    unpad(rows, [](const auto& row) { return row.empty(); });
    return rows;
  }

  std::map<std::string, MatArray> arrays_;
  std::vector<double> numbers_;
};

}  // namespace

void read_mat_designs(const std::filesystem::path& file, const WorkList& work_list,
                      const Notice& notice, const TakeDesign& take) {
  File::to_read(file);  // for its error message
  with_place([&] { return file.string(); },
             [&] {
               DesignArrays arrays(*MatReader::open(file), [&](const std::string& line) {
                 tell(notice, file.string() + ": " + line);
               });
               const std::size_t points = arrays.axes[2];
               if (points > 1 && points != work_list.points().size())
                 refuse("its last axis has {} sweep points, but the scenario has {}", points,
                        work_list.points().size());
               for (std::size_t page = 0; page < arrays.axes[0] * arrays.axes[1] * points; ++page) {
                 with_place(
                     [&] { return fmt::format("page {}", page + 1); },
                     [&] {
                       DesignEntry entry = arrays.at(page);
                       const std::size_t scheme = page / arrays.axes[0] % arrays.axes[1];
                       const bool named = arrays.axes[1] == work_list.schemes().size();
                       if (arrays.axes[1] > 1)
                         entry.solution.label =
                             named ? work_list.schemes()[scheme].name : std::to_string(scheme + 1);
                       if (arrays.axes[1] > 1 && named)
                         entry.definition = work_list.schemes()[scheme].text;
                       if (arrays.axes[2] > 1)
                         entry.solution.sweep =
                             work_list.points()[page / arrays.axes[0] / arrays.axes[1]].sweep;
                       std::sort(entry.solution.sweep.begin(), entry.solution.sweep.end());
                       take(std::move(entry));
                     });
               }
             });
}

}  // namespace movant
