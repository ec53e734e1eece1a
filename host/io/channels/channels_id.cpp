#include "host/io/channels/channels_id.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "host/util/checksum.hpp"

namespace movant {
namespace {

constexpr std::string_view kEstimateMark = "-estimate";

using SingleBits = std::array<std::uint32_t, 2>;

// A part that is lost beside `scale` counts as 0, as cos(π/2) and −0 must.
SingleBits single_bits(double x, double y, double scale) {
  const auto bits = [least = static_cast<float>(scale) * 0x1p-24F](double value) {
    const auto single = static_cast<float>(value);
    return std::abs(single) > least ? std::bit_cast<std::uint32_t>(single) : 0;
  };
  return {bits(x), bits(y)};
}

SingleBits single_bits(const Vector2& direction) {
  return single_bits(direction[0], direction[1], 1);
}

// The gains of one link by where they are. As in a CSV file, those at one place add up.
class LinkGains {
 public:
  void add(const SingleBits& to, const SingleBits& from, std::complex<double> gain) {
    if (!std::isnan(gain.real()) && !std::isnan(gain.imag())) gains_[{to, from}] += gain;
  }

  void add_to(Checksum& checksum) const {
    for (const auto& [place, gain] : gains_) {
      const SingleBits bits = single_bits(gain.real(), gain.imag(),
                                          std::max(std::abs(gain.real()), std::abs(gain.imag())));
      if (bits == SingleBits{}) continue;
      for (const auto& [first, second] : {place[0], place[1], bits})
        checksum.add(fmt::format("{:08x}{:08x}", first, second));
    }
    checksum.add(";");
  }

 private:
  std::map<std::array<SingleBits, 2>, std::complex<double>> gains_;
};

}  // namespace

std::string channels_id(const Channels& first) {
  Checksum checksum;
  for (const auto* users : {&first.downlink, &first.uplink}) {
    for (const UserPaths& user : *users) {
      LinkGains paths;
      for (std::size_t l = 0; l < user.gains.size(); ++l)
        paths.add(single_bits(user.directions.at(l)), {}, user.gains[l]);
      paths.add_to(checksum);
    }
    checksum.add("/");
  }

  const SelfInterference& si = first.self_interference;
  LinkGains response;
  for (std::size_t a = 0; a < si.response.size(); ++a) {
    for (std::size_t b = 0; b < si.response[a].size(); ++b)
      response.add(single_bits(si.rx_directions.at(a)), single_bits(si.tx_directions.at(b)),
                   si.response[a][b]);
  }
  response.add_to(checksum);

  LinkGains inter_user;
  for (std::uint32_t i = 0; i < first.inter_user.size(); ++i) {
    for (std::uint32_t k = 0; k < first.inter_user[i].size(); ++k)
      inter_user.add({i, k}, {}, first.inter_user[i][k]);
  }
  inter_user.add_to(checksum);
  return "c" + checksum.text();
}

std::string stated_id_of(const ChannelSource& source) {
  const bool is_estimate = source.extent.is_estimate || source.extent.is_marked_estimate;
  return channels_id(source.get(0)).append(is_estimate ? kEstimateMark : "");
}

std::string without_mark(std::string stated_id) {
  if (stated_id.ends_with(kEstimateMark)) stated_id.resize(stated_id.size() - kEstimateMark.size());
  return stated_id;
}

}  // namespace movant
