// That each verdict on the paper's claims compares like with like.
#include "host/commands/paper/claims.hpp"

#include <fmt/format.h>

#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class PapersClaims : public testing::Test {
 protected:
  PapersClaims() {
    options_.realizations = kDraws;
    options_.resources = on_cpu();
  }

  static Claim claim_on(const std::string& quantity) {
    for (const Claim& claim : paper_claims()) {
      if (claim.quantity == quantity) return claim;
    }
    throw std::logic_error("no claim on " + quantity);
  }
  double measured(const std::string& quantity, Subject subject) {
    return claim_on(quantity).measure(runner_, subject).value();
  }
  static double mean_rate(const std::string& scheme, int draws = kDraws) {
    return summary_of(study_with({"schemes=" + scheme, fmt::format("realizations={}", draws)}))
        .points[0]
        .rate.mean;
  }
  static double gain(const std::string& scheme, const std::string& rival, int draws = kDraws) {
    return 100 * (mean_rate(scheme, draws) / mean_rate(rival, draws) - 1);
  }

  static constexpr int kDraws = 16;
  static constexpr double kRounding = 1e-4;

 private:
  PaperOptions options_;
  CaseRunner runner_{options_};
};

TEST_F(PapersClaims, FullDuplexMeetsTheSameSchemesHalfDuplex) {
  const std::string quantity = "Rate over half duplex, K = 4";
  EXPECT_NEAR(measured(quantity, {Scheme::kGlobal}), gain("global", "global:duplex=downlink"),
              kRounding);
  EXPECT_NEAR(measured(quantity, {Scheme::kFpBsum}), gain("fp-bsum", "fp-bsum-hd"), kRounding);
}

TEST_F(PapersClaims, TheFixedArrayHasTheSubjectsBeamsAndStoppingRule) {
  const std::string quantity = "Rate over fpas, N = 4, K = 4";
  EXPECT_NEAR(measured(quantity, {Scheme::kGlobal}), gain("global", "fpas:beams=best"), kRounding);
  EXPECT_NEAR(measured(quantity, {Scheme::kFpBsum}), gain("fp-bsum", "fpas"), kRounding);
  const std::string run_on = ":tolerance=1e-6:max_iterations=5000";
  EXPECT_NEAR(measured(quantity, {Scheme::kFpBsum, true}),
              gain("fp-bsum" + run_on, "fpas" + run_on, 4), kRounding);
}

TEST_F(PapersClaims, AMovingRivalOfGlobalGetsTheBestBeamsAtItsPositions) {
  const Study study = study_with({"schemes=fp-gd", fmt::format("realizations={}", kDraws)});
  const std::vector<Solution> moved = solutions_of(study);
  Scenario best;
  best.beams = Beams::kBest;
  double rival = 0;
  for (const Solution& solution : moved) {
    Channels channels = draw_channels(best, 1, solution.realization);
    channels.tx_start = solution.tx_positions;
    channels.rx_start = solution.rx_positions;
    rival +=
        solve(best, channels, Scheme::kFpas, Precision::kSingle, 1, solution.realization).rate /
        kDraws;
  }
  ASSERT_GT(rival, 1.005 * mean_rate("fp-gd"));
  EXPECT_NEAR(measured("Rate over fp-gd", {Scheme::kGlobal}),
              100 * (mean_rate("global") / rival - 1), 0.05);
}

TEST_F(PapersClaims, ScaBsumIsMetInItsOwnPrecisionAndWithItsOwnMovement) {
  const std::string run_on = ":tolerance=1e-6:max_iterations=5000";
  EXPECT_NEAR(measured("Rate over sca-bsum", {Scheme::kFpBsum, true}),
              gain("fp-bsum:precision=double" + run_on, "sca-bsum" + run_on, 4), kRounding);
  EXPECT_FALSE(claim_on("Rate over sca-bsum").judges({Scheme::kGlobal}));
}

TEST_F(PapersClaims, OnlyAPromisedGainCanBeExceeded) {
  const Estimate forty(std::vector<float>{39, 40, 41});
  const Estimate four(std::vector<float>{3, 4, 5});
  const ClaimedRange promise = claim_on("Rate over fpas, N = 4, K = 4").range;
  EXPECT_STREQ(verdict(forty, promise), "exceeded");
  EXPECT_STREQ(verdict(four, promise), "no");
  EXPECT_STREQ(verdict(forty, claim_on("Iterations").range), "no");
  EXPECT_STREQ(verdict(forty, claim_on("Rate, region 5 over 3, K = 4").range), "no");
}

}  // namespace
}  // namespace movant::test
