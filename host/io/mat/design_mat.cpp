// Designs as MATLAB arrays. As in results.mat, their last axes are realization, scheme and point.
#include <cmath>
#include <map>
#include <span>

#include "host/io/mat/design_labels.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

template <class T, class IsPadding>
void unpad(std::vector<T>& values, const IsPadding& is_padding) {
  while (!values.empty() && is_padding(values.back())) values.pop_back();
}

class DesignArrays {
 public:
  explicit DesignArrays(DesignVariables& variables) {
    const auto read = [&](const char* name) {
      if (!(arrays_[name] = variables.numbers(name)).real.empty()) fit(name, arrays_[name]);
    };
    std::ranges::for_each(kDesignParts, read);
    std::ranges::for_each(kUserParts, read);
    if (arrays_["tx_positions"].real.empty() && arrays_["rx_positions"].real.empty()) {
      variables.ignore_the_rest();  // which refuses a near miss
      refuse("the file has neither tx_positions nor rx_positions{}",
             variables.are_results() ? "; a run writes them with --save solutions,mat" : "");
    }
    rates_ = variables.numbers_if("rate", axes.pages());
    traces_ = variables.columns_if("trace", axes.pages());
  }

  Design at(std::size_t page) {
    Design design{positions("tx_positions", page), positions("rx_positions", page),
                  matrix("tx_beamformer", page), matrix("rx_beamformer", page)};
    design.downlink_user_positions = positions("downlink_user_positions", page);
    design.uplink_user_positions = positions("uplink_user_positions", page);
    const MatArray& powers = arrays_["uplink_power_w"];
    for (std::size_t k = 0; k < powers.extent(0) && !powers.real.empty(); ++k)
      design.uplink_power_w.push_back(powers.real[page * powers.extent(0) + k]);
    unpad(design.uplink_power_w, [](double power) { return std::isnan(power); });
    if (!rates_.empty() && std::isfinite(rates_[page])) design.rate = rates_[page];
    const std::size_t steps = traces_.size() / axes.pages();
    const auto trace = std::span(traces_).subspan(page * steps, steps);
    design.trace.assign(trace.begin(), trace.end());
    unpad(design.trace, [](double rate) { return std::isnan(rate); });
    return design;
  }

  RunAxes axes;

 private:
  // A row or a column can mean only one thing if it is one design's powers, or one user's.
  void turn_powers(MatArray& powers) const {
    if (powers.dimensions.size() > 2 || std::min(powers.extent(0), powers.extent(1)) > 1) return;
    if (axes.pages() == 1) powers.dimensions = {powers.real.size(), 1};
    if (axes.realizations == powers.real.size()) powers.dimensions = {1, powers.real.size()};
  }

  void fit(const std::string& name, MatArray& array) {
    const std::size_t first = name == "uplink_power_w" ? 1 : 2;
    if (first == 1) turn_powers(array);
    const RunAxes found{array.extent(first), array.extent(first + 1), array.extent(first + 2)};
    if (axes.realizations == 0) axes = found;
    const bool positions = name.ends_with("_positions");
    if (found != axes || array.dimensions.size() > first + 3 ||
        (positions && array.extent(0) != 2)) {
      refuse("{} is {}, but it must be {} x {}", name, fmt::join(array.dimensions, " x "),
             name.ends_with("_user_positions") ? "2 x users"
             : positions                       ? "2 x antennas"
             : first == 2                      ? "antennas x users"
                                               : "users",
             found == axes ? "realizations" : axes.text());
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
  std::vector<double> rates_;
  std::vector<double> traces_;
};

}  // namespace

void read_mat_designs(const std::filesystem::path& file, const Study& study, DesignSurvey& survey,
                      const TakeDesign& take) {
  File::to_read(file);  // for its error message
  with_place([&] { return file.string(); },
             [&] {
               DesignVariables variables(file, survey);
               DesignArrays arrays(variables);
               const DesignLabels labels(variables, arrays.axes, study, survey);
               variables.ignore_the_rest();
               for (std::size_t page = 0; page < arrays.axes.pages(); ++page) {
                 with_place([&] { return fmt::format("page {}", page + 1); },
                            [&] { take(labels.entry(page, arrays.at(page))); });
               }
             });
}

}  // namespace movant
