#include "python/bindings/kept_rows.hpp"

#include <nanobind/ndarray.h>

#include "host/io/results/result_rows.hpp"

namespace movant::python {

nb::dict KeptRows::arrays() const {
  nb::dict columns = arrays_of(rows.all(), has_targets);
  const std::vector<std::string> headings = user_headings(users);
  if (headings.empty()) return columns;
  auto* cells = new std::vector<double>(user_rates.all());
  const nb::capsule owner(
      cells, [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  for (std::size_t k = 0; k < headings.size(); ++k) {
    columns[headings[k].c_str()] =
        nb::ndarray<nb::numpy, double>(cells->data() + k, {cells->size() / headings.size()}, owner,
                                       {std::ssize(headings)})
            .cast();
  }
  return columns;
}

}  // namespace movant::python
