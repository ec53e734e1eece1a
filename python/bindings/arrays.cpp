#include "python/bindings/arrays.hpp"

#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/string.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/statistics/columns.hpp"

namespace movant::python {
namespace {

using Complex = std::complex<double>;
using Extents = std::vector<std::size_t>;

// Nested lists, down to numbers.
template <class T>
constexpr bool kIsList = requires(T list) {
  list.size();
};

template <class T>
auto number_in() {
  if constexpr (kIsList<T>) {
    return number_in<typename T::value_type>();
  } else {
    return T{};
  }
}

template <class T>
void widen(const T& value, Extents& extents, std::size_t axis) {
  if constexpr (kIsList<T>) {
    if (extents.size() == axis) extents.push_back(0);
    extents[axis] = std::max(extents[axis], value.size());
    widen(typename T::value_type{}, extents, axis + 1);
    if constexpr (kIsList<typename T::value_type> &&
                  !std::is_same_v<typename T::value_type, Vector2>) {
      for (const auto& item : value) widen(item, extents, axis + 1);
    }
  }
}

template <class T, class Number>
void scatter(const T& value, const std::size_t* extents, std::size_t size, Number* to) {
  if constexpr (kIsList<T>) {
    for (std::size_t i = 0; i < value.size(); ++i)
      scatter(value[i], extents + 1, size / *extents, to + i * (size / *extents));
  } else {
    *to = value;
  }
}

// An array of part(item), for each item.
template <class Item, class Part>
nb::object stacked(const std::vector<Item>& items, const Part& part, double padding = 0) {
  using Value = std::decay_t<std::invoke_result_t<Part, Item>>;
  using Number = decltype(number_in<Value>());
  Extents extents{items.size()};
  widen(Value{}, extents, 1);
  for (const Item& item : items) widen(std::invoke(part, item), extents, 1);
  const std::size_t each =
      std::accumulate(extents.begin() + 1, extents.end(), std::size_t{1}, std::multiplies{});
  auto* data = new Number[each * items.size() + 1];
  const nb::capsule owner(data, [](void* held) noexcept { delete[] static_cast<Number*>(held); });
  if constexpr (kIsList<Value>)
    std::fill_n(data, each * items.size(), static_cast<Number>(padding));
  for (std::size_t i = 0; i < items.size(); ++i)
    scatter(std::invoke(part, items[i]), extents.data() + 1, each, data + i * each);
  return nb::ndarray<nb::numpy, Number>(data, extents.size(), extents.data(), owner).cast();
}

template <class Item, class Member>
void add_columns(const std::vector<Item>& items, Member Column::*member,
                 std::span<const Column> columns, nb::dict& arrays) {
  for (const Column& column : columns) {
    const auto add = [&]<class Part>(Part part) {
      if constexpr (std::is_same_v<Part, std::optional<double> Item::*>) {
        arrays[column.name] =
            stacked(items, [&](const Item& item) { return (item.*part).value_or(NAN); });
      } else if constexpr (std::is_member_pointer_v<Part>) {
        arrays[column.name] = stacked(items, part);
      }
    };
    std::visit(add, column.*member);
  }
}

template <class T>
std::vector<T> of_each(const std::vector<UserPaths>& users, T UserPaths::*member) {
  std::vector<T> values;
  values.reserve(users.size());
  for (const UserPaths& user : users) values.push_back(user.*member);
  return values;
}

// One named array, or none. The package has checked its axes.
template <class Number>
class Input {
 public:
  Input(const nb::dict& arrays, const std::string& name) {
    if (arrays.contains(name.c_str()) && !arrays[name.c_str()].is_none())
      array_ = nb::cast<Array>(arrays[name.c_str()]);
  }

  [[nodiscard]] std::size_t extent(std::size_t axis) const {
    return array_.is_valid() ? array_.shape(axis) : 0;
  }

  [[nodiscard]] std::optional<Number> at(std::size_t index) const {
    return array_.is_valid() ? std::optional(array_.data()[index]) : std::nullopt;
  }

  // The `index`th run of items along `axis`.
  template <class Item>
  [[nodiscard]] std::vector<Item> list(std::size_t axis, std::size_t index) const {
    const Item* first = reinterpret_cast<const Item*>(array_.data()) + index * extent(axis);
    return {first, first + extent(axis)};
  }

  [[nodiscard]] ComplexRows matrix(std::size_t realization) const {
    ComplexRows rows(extent(1));
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i] = list<Complex>(2, realization * rows.size() + i);
    return rows;
  }

 private:
  using Array = nb::ndarray<const Number, nb::c_contig, nb::device::cpu>;
  Array array_;
};

struct Link {
  Link(const nb::dict& arrays, const std::string& name)
      : gains(arrays, name + "_gains"),
        directions(arrays, name + "_directions"),
        user_directions(arrays, name + "_user_directions") {}

  [[nodiscard]] std::vector<UserPaths> at(std::size_t realization) const {
    std::vector<UserPaths> users(gains.extent(1));
    for (std::size_t k = 0, run = realization * users.size(); k < users.size(); ++k, ++run)
      users[k] = {directions.list<Vector2>(2, run), gains.list<Complex>(2, run),
                  user_directions.list<Vector2>(2, run)};
    return users;
  }

  Input<Complex> gains;
  Input<double> directions;
  Input<double> user_directions;
};

}  // namespace

nb::dict arrays_of(const std::vector<Channels>& channels) {
  nb::dict arrays;
  for (const bool down : {true, false}) {
    const auto users = down ? &Channels::downlink : &Channels::uplink;
    arrays[down ? "downlink_gains" : "uplink_gains"] = stacked(
        channels, [&](const Channels& one) { return of_each(one.*users, &UserPaths::gains); });
    arrays[down ? "downlink_directions" : "uplink_directions"] = stacked(
        channels, [&](const Channels& one) { return of_each(one.*users, &UserPaths::directions); });
    arrays[down ? "downlink_user_directions" : "uplink_user_directions"] = stacked(
        channels,
        [&](const Channels& one) { return of_each(one.*users, &UserPaths::user_directions); }, NAN);
    arrays[down ? "si_tx_directions" : "si_rx_directions"] = stacked(
        channels, [&](const Channels& one) -> const auto& {
          return down ? one.self_interference.tx_directions : one.self_interference.rx_directions;
        });
    arrays[down ? "tx_start" : "rx_start"] =
        stacked(channels, down ? &Channels::tx_start : &Channels::rx_start, NAN);
  }
  arrays["si_response"] = stacked(
      channels, [](const Channels& one) -> const auto& { return one.self_interference.response; });
  arrays["inter_user"] = stacked(channels, &Channels::inter_user);
  return arrays;
}

ChannelSet channel_set_of(const nb::dict& arrays) {
  const Link downlink(arrays, "downlink");
  const Link uplink(arrays, "uplink");
  const Input<Complex> response(arrays, "si_response");
  const Input<Complex> inter_user(arrays, "inter_user");
  const Input<double> si_rx(arrays, "si_rx_directions");
  const Input<double> si_tx(arrays, "si_tx_directions");
  const Input<double> tx_start(arrays, "tx_start");
  const Input<double> rx_start(arrays, "rx_start");
  const bool is_estimate = arrays.contains("is_estimate");
  const Input<std::int64_t> numbers(arrays, "realizations");
  return {static_cast<std::int64_t>(downlink.gains.extent(0)),
          [=](std::int64_t r) {
            return Channels{
                downlink.at(r),
                uplink.at(r),
                {si_rx.list<Vector2>(1, r), si_tx.list<Vector2>(1, r), response.matrix(r)},
                inter_user.matrix(r),
                tx_start.list<Vector2>(1, r),
                rx_start.list<Vector2>(1, r),
                is_estimate};
          },
          [=](std::int64_t r) { return numbers.at(r).value_or(r); }};
}

nb::dict arrays_of(const std::vector<Solution>& solutions, bool has_targets) {
  nb::dict arrays;
  const auto add = [&](const char* name, const auto& part) {
    arrays[name] = stacked(solutions, part, NAN);
  };
  add_columns(solutions, &Column::solution, columns_for(has_targets), arrays);
  add("downlink_rates", &Solution::downlink_rates);
  add("uplink_rates", &Solution::uplink_rates);
  add("tx_positions", &Solution::tx_positions);
  add("rx_positions", &Solution::rx_positions);
  add("tx_beamformer", &Solution::tx_beamformer);
  add("rx_beamformer", &Solution::rx_beamformer);
  add("uplink_power_w", &Solution::uplink_power_w);
  add("downlink_user_positions", &Solution::downlink_user_positions);
  add("uplink_user_positions", &Solution::uplink_user_positions);
  add("trace", &Solution::trace);
  add("search_trace", &Solution::search_trace);
  add("realizations", &Solution::realization);
  return arrays;
}

nb::dict arrays_of(const std::vector<Row>& rows, bool has_targets) {
  nb::dict arrays;
  const auto add = [&](const char* name, const auto& part) { arrays[name] = stacked(rows, part); };
  add("scheme", &Row::scheme);
  add("point", &Row::point);
  add("realization", &Row::realization);
  add_columns(rows, &Column::row, columns_for(has_targets), arrays);
  return arrays;
}

std::vector<Design> designs_of(const nb::dict& arrays) {
  const Input<double> tx(arrays, "tx_positions");
  const Input<double> rx(arrays, "rx_positions");
  const Input<Complex> beams(arrays, "tx_beamformer");
  const Input<Complex> receivers(arrays, "rx_beamformer");
  const Input<double> powers(arrays, "uplink_power_w");
  std::vector<Design> designs(std::max(tx.extent(0), rx.extent(0)));
  const Input<double> downlink_users(arrays, "downlink_user_positions");
  const Input<double> uplink_users(arrays, "uplink_user_positions");
  const Input<double> rates(arrays, "rate");
  const Input<double> traces(arrays, "trace");
  const Input<std::int64_t> numbers(arrays, "realizations");
  const std::string id =
      arrays.contains("channels_id") ? nb::cast<std::string>(arrays["channels_id"]) : "";
  for (std::size_t r = 0; r < designs.size(); ++r) {
    Design& design = designs[r];
    design = {tx.list<Vector2>(1, r),
              rx.list<Vector2>(1, r),
              beams.matrix(r),
              receivers.matrix(r),
              powers.list<double>(1, r),
              rates.at(r),
              id,
              numbers.at(r),
              traces.list<double>(1, r),
              downlink_users.list<Vector2>(1, r),
              uplink_users.list<Vector2>(1, r)};
    while (!design.trace.empty() && std::isnan(design.trace.back())) design.trace.pop_back();
    if (!std::isfinite(design.rate.value_or(0))) design.rate.reset();
    const auto is_blank = [](const Vector2& at) { return std::isnan(at[0]) && std::isnan(at[1]); };
    if (std::ranges::all_of(design.tx_positions, is_blank) &&
        std::ranges::all_of(design.rx_positions, is_blank))
      design = {.tx_positions = {}, .rx_positions = {}, .realization = design.realization};
  }
  return designs;
}

}  // namespace movant::python
