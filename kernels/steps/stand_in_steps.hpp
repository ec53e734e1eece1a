// A stand-in is a problem with ideal radios that is much like one with distortion. Its channels are
// weaker, so that the plain noise stands for the mean distortion too. The steps for ideal radios,
// which are quick and can follow a null, then find users and places that suit the real ones.
#pragma once

#include "kernels/data/batch.hpp"

namespace movant::kernels {

struct StandIn {
  int problem;  // where in the record the real channel is
  Distortion distortion;
  double most_si_snr;  // its downlink's limit is cut until the self-interference is this low

  // The stand-in's limit, over the real one.
  template <class Real>
  MOVANT_INLINE Real power(const Record<Real>& record) const {
    return Real(most_si_snr) / max(si_snr(record), Real(most_si_snr));
  }
  template <class Real>
  MOVANT_INLINE Real si_snr(const Record<Real>& record) const {
    const auto station = record.station(problem, record.at->start);
    return squared_norm(station.si_response(), station.si_entries());
  }

  // Of exact scratch space.
  static int scratch_size(const Shape& shape) {
    return problem_layout(shape).channel_size +
           2 * shape.antennas[kTransmit] * shape.users[kTransmit];
  }
};

// Follows LoadState, and gives the state the stand-in's channel.
struct LoadStandIn : StandIn {
  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& state) const {
    const Layout& layout = *record.layout;
    const int size = layout.problem.channel_size;
    const int entries = layout.design.beams[kTransmit].size / 2;
    Station<Real> station = record.station(problem, record.at->start);
    const auto copy = station.reals({layout.work.extra, size + 2 * entries});
    for (int i = 0; i < size; ++i) copy[i] = record.reals(problem)[i];
    station.problem = copy.data;

    const Real sent = power(record);
    const auto weakening = [&](double share, Real snr) {
      return Real(1) / sqrt(fma(Real(share), sent * snr, Real(1)));
    };
    const auto down = station.transmit();
    const auto up = station.receive();
    for (int k = 0; k < down.users(); ++k) {
      const Real factor =
          weakening(distortion.transmit, squared_norm(down.gains().row(k), down.paths()));
      scale_elements(down.gains().row(k), down.paths(), sqrt(sent) * factor);
      scale_elements(station.inter_user().row(k), up.users(), factor);
    }
    // A null of the self-interference removes the transmitter's distortion, but not the receiver's.
    const Real factor = weakening(distortion.receive, si_snr(record));
    scale_elements(up.gains().elements, up.users() * up.paths(), factor);
    scale_elements(station.si_response(), station.si_entries(), sqrt(sent) * factor);
    state.write(0, copy, size);

    const auto beams = down.beams().elements;
    const Real raised = Real(1) / sqrt(max(sent, squared_norm(beams, entries)));
    for (int i = 0; i < entries; ++i)
      copy.template from<Complex<Real>>(size)[i] = raised * beams[i];
    state.write(layout.problem.size + layout.design.beams[kTransmit], copy.from(size), 2 * entries);
  }
};

// Follows HarvestDesign, and takes the candidate's beams back to the real limit's units.
struct LeaveStandIn : StandIn {
  template <class Real>
  MOVANT_HD void operator()(const Record<Real>& record, const StateLink<Real>& /*state*/) const {
    const auto side = record.station(problem, record.at->candidate).transmit();
    scale_elements(side.beams().elements, side.antennas() * side.users(), sqrt(power(record)));
  }
};

}  // namespace movant::kernels
