#include "host/commands/paper/claims.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/commands/paper/experiments.hpp"

namespace movant {
namespace {

using Claims = std::vector<Claim>;
using Measurement = std::function<Estimate(CaseRunner&, Subject)>;

constexpr ClaimedRange kPositive{0, HUGE_VAL};
constexpr ClaimedRange kNegative{-HUGE_VAL, 0};
constexpr std::array kBaselines{Scheme::kFpGd, Scheme::kFpSca, Scheme::kScaBsum};

// A stated figure is met within a quarter of itself, or within 1.
ClaimedRange about(double figure) {
  const double slack = std::max(1.0, std::abs(figure) / 4);
  return {figure - slack, figure + slack};
}

ClaimedRange promised(ClaimedRange gain) { return {gain.low, gain.high, true}; }

// A case whose scheme, if it names none, is the one under test.
struct Term {
  std::vector<std::string> settings;
  std::optional<Scheme> scheme = {};
  Case::Kind kind = Case::kRates;

  // A rival gets the subject's kind of beams, or better beams would count as better positions.
  [[nodiscard]] const Sample& in(CaseRunner& runner, Subject subject) const {
    const bool best_beams = subject.scheme == Scheme::kGlobal && scheme.has_value();
    return runner.measure({scheme.value_or(subject.scheme), settings,
                           subject.run_on || best_beams ? Case::kRates : kind, subject.run_on,
                           best_beams});
  }

  [[nodiscard]] Term with(const std::string& setting) const {
    Term term = *this;
    term.settings.push_back(setting);
    return term;
  }
};

// On the realizations that both have.
Measurement gain_of(const Term& a, const Term& b) {
  return [=](CaseRunner& runner, Subject subject) {
    const std::span<const float> first = a.in(runner, subject).rates;
    const std::span<const float> second = b.in(runner, subject).rates;
    const std::size_t count = std::min(first.size(), second.size());
    return percent_above(Estimate(first.first(count)), Estimate(second.first(count)));
  };
}

Measurement excess_of(const Term& a, const Term& b) {
  return [=](CaseRunner& runner, Subject subject) {
    return Estimate(a.in(runner, subject).rates) - Estimate(b.in(runner, subject).rates);
  };
}

Measurement difference_of(const Measurement& a, const Measurement& b) {
  return
      [=](CaseRunner& runner, Subject subject) { return a(runner, subject) - b(runner, subject); };
}

Measurement least_over(const std::vector<Scheme>& schemes, const Measurement& measure) {
  return [=](CaseRunner& runner, Subject /*subject*/) {
    Estimate least = measure(runner, {schemes.front()});
    for (const Scheme scheme : schemes) {
      Estimate other = measure(runner, {scheme});
      if (other.value() < least.value()) least = std::move(other);
    }
    return least;
  };
}

// `sca-bsum` always solves in double precision, so its rival does too. It stands for another way to
// find beams with the same movement, and `global` differs from it in both.
Claim lead_over(Scheme baseline, const char* group, const Term& own) {
  const bool is_convex = baseline == Scheme::kScaBsum;
  return {
      group,
      fmt::format("Rate over {}", name_of(baseline)),
      "higher",
      kPositive,
      "%",
      gain_of(is_convex ? own.with("precision=double") : own, {own.settings, baseline, own.kind}),
      is_convex ? Claim::kPapersSchemes : Claim::kEverySubject};
}

std::vector<Scheme> papers_schemes() {
  return {Scheme::kFpBsum,  Scheme::kFpGd, Scheme::kFpSca,
          Scheme::kScaBsum, Scheme::kFpas, Scheme::kFpBsumHd};
}

void claims_on_time(Claims& claims) {
  constexpr int kMost = kTimedAntennas.back();
  const auto time = [](CaseRunner& runner, Scheme scheme, int antennas,
                       const char* projection = "simplified") {
    return Estimate(runner.measure(timed_case(scheme, antennas, projection)).microseconds);
  };
  const auto growth = [=](CaseRunner& runner, Subject subject) {
    return percent_above(time(runner, subject.scheme, kMost), time(runner, subject.scheme, 1));
  };
  const auto lead_of_full = [=](CaseRunner& runner, Subject rival) {
    return (time(runner, Scheme::kFpBsum, kMost, "full") -
            time(runner, Scheme::kFpBsum, 1, "full")) -
           (time(runner, rival.scheme, kMost) - time(runner, rival.scheme, 1));
  };
  claims.insert(
      claims.end(),
      {
          {"time",
           fmt::format("Time per iteration, N = {} over N = 1, least of all schemes", kMost),
           "grows", kPositive, "%", least_over(papers_schemes(), growth),
           Claim::kPapersStoppingRule},
          {"time", "Growth in time of the full projection, less the greatest of another scheme",
           "grows most", kPositive, " µs",
           least_over({Scheme::kFpGd, Scheme::kScaBsum, Scheme::kFpas}, lead_of_full),
           Claim::kPapersStoppingRule},
          {"time",
           fmt::format("Time, simplified over full projection, N = {}", kMost),
           "greatly less",
           {-HUGE_VAL, -25},
           "%",
           [=](CaseRunner& runner, Subject subject) {
             return percent_above(time(runner, subject.scheme, kMost),
                                  time(runner, subject.scheme, kMost, "full"));
           },
           Claim::kPapersStoppingRule},
          {"time", "Time per iteration over fp-gd", "higher", kPositive, "%",
           [=](CaseRunner& runner, Subject subject) {
             return percent_above(time(runner, subject.scheme, 4), time(runner, Scheme::kFpGd, 4));
           },
           Claim::kPapersStoppingRule},
      });
}

void claims_on_convergence(Claims& claims) {
  const Term own{{}, {}, Case::kTraces};
  const auto iterations = [](const Term& term) {
    return [=](CaseRunner& runner, Subject subject) {
      return Estimate(term.in(runner, subject).iterations);
    };
  };
  claims.insert(claims.end(),
                {
                    {"convergence",
                     "Iterations",
                     "5 to 10",
                     {4.5, 10.5},
                     "",
                     iterations(own),
                     Claim::kPapersStoppingRule},
                    {"convergence", "Iterations of sca-bsum", "about 15", about(15), "",
                     iterations({{}, Scheme::kScaBsum, Case::kTraces}), Claim::kPapersStoppingRule},
                    {"convergence",
                     "Rate, simplified over full projection",
                     "marginal loss",
                     {-1, HUGE_VAL},
                     "%",
                     gain_of(own, {{"projection=full"}, {}, Case::kTraces}),
                     Claim::kPapersSchemes},
                });
  for (const Scheme baseline : kBaselines)
    claims.push_back(lead_over(baseline, "convergence", own));
}

void claims_on_parameters(Claims& claims, int users) {
  const auto at = [&](const std::string& setting, std::optional<Scheme> scheme = {}) {
    return Term{{fmt::format("users={}", users), setting}, scheme};
  };
  const auto array = [&](int antennas, std::optional<Scheme> scheme = {}) {
    return at(fmt::format("antennas={}", antennas), scheme);
  };
  const auto power = [&](int dbm) { return at(fmt::format("downlink_power_dbm={}", dbm)); };
  const Scheme fixed = Scheme::kFpas;
  Claims own{
      {"antennas", "Rate, N = 8 over N = 1, least of all schemes", "rises", kPositive, "%",
       least_over(papers_schemes(), gain_of(array(8), array(1))), Claim::kPapersStoppingRule},
      {"antennas", "Rate, N = 8 over N = 1", "rises", kPositive, "%", gain_of(array(8), array(1))},
      {"antennas", "Rise from N = 2 to 4, less that from 6 to 8", "levels off", kPositive,
       " bit/s/Hz", difference_of(excess_of(array(4), array(2)), excess_of(array(8), array(6)))},
      {"antennas",
       "Rate over fpas, N = 1",
       "over 20%",
       {20, HUGE_VAL},
       "%",
       gain_of(array(1), array(1, fixed))},
      {"antennas", "Rate over fpas, N = 4", "12.5% to 20%", promised({12.5, 20}), "%",
       gain_of(array(4), array(4, fixed))},
      {"antennas", "Rate over fpas, N = 8", "about 12.5%", promised(about(12.5)), "%",
       gain_of(array(8), array(8, fixed))},
      {"antennas", "Lead over fpas at N = 8, less that at N = 1", "widens", kPositive, " bit/s/Hz",
       difference_of(excess_of(array(8), array(8, fixed)), excess_of(array(1), array(1, fixed)))},
      {"antennas",
       "Rate at N = 2 over fpas at N = 4",
       "comparable",
       {-5, HUGE_VAL},
       "%",
       gain_of(array(2), array(4, fixed))},
      {"antennas",
       "Rate at N = 4 over fpas at N = 8",
       "comparable",
       {-5, HUGE_VAL},
       "%",
       gain_of(array(4), array(8, fixed))},
      {"antennas",
       "Rate over half duplex",
       "significantly higher",
       {10, HUGE_VAL},
       "%",
       gain_of(array(4), array(4).with("duplex=downlink"))},
      {"region", "Rate, region 3 over 1", "7%", promised(about(7)), "%",
       gain_of(at("region=3"), at("region=1"))},
      // The paper says "only", so more does not bear it out.
      {"region", "Rate, region 5 over 3", "1%", about(1), "%",
       gain_of(at("region=5"), at("region=3"))},
      {"region",
       "Rate of fpas, region 5 over 1",
       "unchanged",
       {-0.01, 0.01},
       "%",
       gain_of(at("region=5", fixed), at("region=1", fixed)),
       Claim::kTrueByConstruction},
      {"power", "Rate, 30 over 20 dBm", "9%", promised(about(9)), "%",
       gain_of(power(30), power(20))},
      {"power", "Rate, 40 over 20 dBm", "19%", promised(about(19)), "%",
       gain_of(power(40), power(20))},
      {"power", "Rate, 50 over 20 dBm", "32%", promised(about(32)), "%",
       gain_of(power(50), power(20))},
      {"power", "Rise from 40 to 50 dBm, less that from 20 to 30", "accelerates", kPositive,
       " bit/s/Hz",
       difference_of(excess_of(power(50), power(40)), excess_of(power(30), power(20)))},
      {"paths", "Rate, 16 paths over 4", "rises", kPositive, "%",
       gain_of(at("paths=16"), at("paths=4"))},
      {"si",
       "Rate, si_db -70 over -90",
       "-5% to -10%",
       {-10, -5},
       "%",
       gain_of(at("si_db=-70"), at("si_db=-90"))},
  };
  for (const Scheme baseline : users == 1 ? std::span(kBaselines) : std::span<const Scheme>())
    own.push_back(lead_over(baseline, "antennas", array(4)));
  for (Claim& claim : own) claim.quantity += fmt::format(", K = {}", users);
  claims.insert(claims.end(), own.begin(), own.end());
}

// The paper gives three losses without naming their schemes. They are taken in its order.
void claims_on_angles(Claims& claims, const char* unit) {
  const std::string error = fmt::format("angle_error_{}=0.2", unit);
  const auto change = [&](std::optional<Scheme> scheme) {
    return gain_of({{error}, scheme}, {{}, scheme});
  };
  const auto add = [&](const std::string& quantity, const char* stated, ClaimedRange range,
                       const Measurement& measure, Claim::Reach reach = Claim::kEverySubject) {
    claims.push_back({"angle-error", fmt::format("{}, angle error 0.2 {}", quantity, unit), stated,
                      range, "%", measure, reach});
  };
  add("Change in rate", "-10%", about(-10), change({}));
  add("Change in rate of fp-gd", "-7%", about(-7), change(Scheme::kFpGd), Claim::kPapersSchemes);
  add("Change in rate of fp-sca", "-5%", about(-5), change(Scheme::kFpSca), Claim::kPapersSchemes);
  for (const Scheme baseline : {Scheme::kFpGd, Scheme::kFpSca}) {
    add(fmt::format("Rate over {}", name_of(baseline)), "still higher", kPositive,
        gain_of({{error}}, {{error}, baseline}));
    add(fmt::format("Change in rate, less that of {}", name_of(baseline)), "loses more", kNegative,
        difference_of(change({}), change(baseline)));
  }
}

void claims_on_gains(Claims& claims) {
  const auto with = [](double variance) {
    return Term{{fmt::format("gain_error_variance={}", variance)}, {}, Case::kTraces};
  };
  const auto fall = [&](double variance) {
    return [term = with(variance)](CaseRunner& runner, Subject subject) {
      const Sample& sample = term.in(runner, subject);
      const auto peak = std::max_element(
          sample.traces.begin(), sample.traces.end(),
          [](const auto& a, const auto& b) { return Estimate(a).value() < Estimate(b).value(); });
      return percent_above(Estimate(sample.rates), Estimate(*peak));
    };
  };
  const auto add = [&](const std::string& quantity, const char* stated, ClaimedRange range,
                       const Measurement& measure, Claim::Reach reach = Claim::kEverySubject) {
    claims.push_back({"gain-error", quantity, stated, range, "%", measure, reach});
  };
  add("Change in rate, gain error variance 0.05", "slight loss", {-10, 0},
      gain_of(with(0.05), with(0)));
  for (const double variance : {0.05, 0.1, 0.2}) {
    const bool falls = variance > 0.05;
    add(fmt::format("Final rate over the trace's peak, variance {}", variance),
        falls ? "rises and falls" : "does not fall",
        falls ? ClaimedRange{-HUGE_VAL, -1} : ClaimedRange{-1, HUGE_VAL}, fall(variance),
        Claim::kPapersStoppingRule);
  }
  add("Rate, variance 0.2 over 0.05", "lower", kNegative, gain_of(with(0.2), with(0.05)));
}

}  // namespace

bool Claim::judges(Subject subject) const {
  if (subject.scheme == Scheme::kGlobal) return reach == kEverySubject;
  return reach <= (subject.run_on ? kPapersSchemes : kPapersStoppingRule);
}

std::vector<Claim> paper_claims() {
  Claims claims;
  claims_on_time(claims);
  claims_on_convergence(claims);
  for (const int users : {1, 4}) claims_on_parameters(claims, users);
  for (const char* unit : {"deg", "rad"}) claims_on_angles(claims, unit);
  claims_on_gains(claims);
  return claims;
}

const char* verdict(const Estimate& estimate, const ClaimedRange& range) {
  const double low = estimate.value() - estimate.margin95();
  const double high = estimate.value() + estimate.margin95();
  if (low > range.low && high < range.high) return "yes";
  if (low > range.high && range.is_a_promise) return "exceeded";
  return high < range.low || low > range.high ? "no" : "unclear";
}

}  // namespace movant
