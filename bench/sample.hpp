// Random realizations at the default scenario, in lanes of any type, ready to be iterated.
#pragma once

#include <vector>

#include "bench/measures.hpp"
#include "kernels/steps/engine.hpp"
#include "kernels/steps/iteration.hpp"

namespace movant::bench {

template <class Real, class Known>
class Sample {
 public:
  explicit Sample(int antennas, int first_realization = 0)
      : layout_(kernels::make_layout(shape_with(antennas),
                                     kernels::GridLayout(shape_with(antennas), {}, 0).end)),
        at_(kernels::make_record_layout(layout_, false)),
        memory_(static_cast<std::size_t>(at_.size + layout_.work.size) * kernels::Lane<Real>::kTile,
                Real(0)) {
    // In the kernels' units: 40 dBm down and 10 dBm up, over a noise of −90 dBm.
    const auto conditions = record().reals(0);
    conditions[kernels::kNearestDistance] = Real(20);
    conditions[kernels::kDistanceSpan] = Real(80);
    for (const int side : {kernels::kTransmit, kernels::kReceive}) {
      for (int k = 0; k < layout_.shape.users[side]; ++k)
        conditions[at_.reference_gains[side] + k] = Real(1e9);
    }
    conditions[kernels::kLossExponent] = Real(2.8);
    conditions[kernels::kSiVariance] = Real(1e4);
    conditions[kernels::kInterUserVariance] = Real(10);
    const auto all = station();
    all.corner().x = all.corner().y = Real(antennas > 16 ? 4 : 2);
    all.spacing() = Real(0.5);
    for (int lane = 0; lane < kernels::Lane<Real>::kWidth; ++lane)
      set_lane(all.identity()[1], lane, first_realization + lane);
    kernels::draw_channel(record());
    kernels::place_antennas(record(), true);
    const auto uplink = all.receive().gains().elements;
    for (int i = 0; i < all.receive().users() * all.receive().paths(); ++i)
      uplink[i] = Real(std::sqrt(1e-3)) * uplink[i];
    for (int k = 0; k < all.transmit().users(); ++k)
      all.transmit().weights()[k] = all.receive().weights()[k] = Real(1.0 / 8);
    kernels::update_fields(all);
    kernels::first_transmit_beams(all.transmit(), movant::Start::kRzf, random());
    for (int k = 0; k < all.receive().users(); ++k) all.powers()[k] = Real(1);
    kernels::open_iterations(all);
    kernels::scale_transmit_factor(all);
  }

  kernels::Record<Real> record() {
    return {&layout_, &at_, memory_.data(), kernels::element_at(memory_.data(), at_.size), 1};
  }
  kernels::Station<Real, Known> station() {
    const auto truth = record().truth();
    return {truth.layout, truth.problem, truth.design, truth.work};
  }
  kernels::RandomSource<Real> random() { return {1, station().identity()}; }

  static constexpr kernels::IterationSettings kSettings{
      .movement = kernels::MovementRules::number_of<kernels::BsumRule>(),
      .max_iterations = 500,
      .tolerance = 1e-3,
      .inner_tolerance = 1e-3};

 private:
  static void set_lane(Real& value, int lane, int to) {
    using kernels::lane_of;
    lane_of(value, lane) = static_cast<kernels::ScalarOf<Real>>(to);
  }

  kernels::Layout layout_;
  kernels::RecordLayout at_;
  std::vector<Real> memory_;
};

}  // namespace movant::bench
