// Designs that were made under another convention draw a warning, and are scored as they are.
#include <fmt/format.h>

#include "tests/support/designs.hpp"
#include "tests/support/scratch.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class Misreadings : public testing::Test {
 protected:
  template <class Change>
  std::vector<Design> designs_with(const Change& change) const {
    std::vector<Design> designs;
    designs.reserve(made_.size());
    for (const Solution& made : made_) {
      change(designs.emplace_back(Design{made.tx_positions, made.rx_positions, made.tx_beamformer,
                                         made.rx_beamformer, made.uplink_power_w}),
             made);
    }
    return designs;
  }

  // From an array and from a function alike.
  void expect_named(const std::vector<Design>& designs, const std::string& words) const {
    const auto function = [&](const DesignRequest& request) {
      const auto first = designs.begin() + request.first_realization;
      return std::vector(first, first + std::ssize(request.channels));
    };
    for (const GivenScheme& scheme : {GivenScheme{"mine", {}, {}, designs}, {"mine", function}}) {
      const Heard heard = run_with(study_, scheme, 16);
      EXPECT_THAT(heard.said, HasSubstr(words));
      EXPECT_LT(heard.mean(), 0.95 * mean_of(made_));
    }
  }

  static void conjugate(ComplexRows& matrix) {
    for (auto& row : matrix) {
      for (auto& entry : row) entry = std::conj(entry);
    }
  }

  Study study_ =
      study_with({"schemes=global", "realizations=16", "users=2", "antennas=2", "si_db=-120"});
  std::vector<Solution> made_ = solutions_of(study_);
  std::string right_ = fmt::format("{:.3f}", mean_of(made_));
};

TEST_F(Misreadings, EachIsNamedWithTheRateThatItWouldGive) {
  expect_named(
      designs_with([](Design& design, const Solution&) { conjugate(design.tx_beamformer); }),
      right_ + " with the conjugate of tx_beamformer");
  expect_named(designs_with([](Design& design, const Solution& made) {
                 conjugate(design.rx_beamformer);
                 design.rate = made.rate;
               }),
               "their stated " + right_ + " with the conjugate of rx_beamformer");
  expect_named(designs_with([](Design& design, const Solution&) {
                 std::swap(design.tx_beamformer[0][1], design.tx_beamformer[1][0]);
                 std::swap(design.rx_beamformer[0][1], design.rx_beamformer[1][0]);
               }),
               right_ + " with the transpose of each beamformer");
}

TEST_F(Misreadings, OfPositionsAloneToo) {
  set_keys(study_, {"min_spacing=0"});
  expect_named(designs_with([](Design& design, const Solution&) {
                 design = {design.tx_positions, design.rx_positions};
                 std::swap(design.tx_positions[0][1], design.tx_positions[1][0]);
                 std::swap(design.rx_positions[0][1], design.rx_positions[1][0]);
               }),
               "with the transpose of their positions");
}

TEST_F(Misreadings, AStatedRateThatNothingGivesIsNamed) {
  set_keys(study_, {"seed=2"});
  expect_named(designs_with([](Design& design, const Solution& made) { design.rate = made.rate; }),
               "but the stated rate is " + right_);
}

TEST_F(Misreadings, WrongReceiversShowInTheUplinkAlone) {
  study_ = study_with({"schemes=global", "realizations=16"});
  made_ = solutions_of(study_);
  expect_named(
      designs_with([](Design& design, const Solution&) { conjugate(design.rx_beamformer); }),
      "with the conjugate of rx_beamformer");
  expect_named(designs_with([](Design& design, const Solution& made) {
                 for (std::size_t n = 0; n < 4; ++n) {
                   for (std::size_t k = 0; k < 4; ++k)
                     design.rx_beamformer[n][k] = std::conj(made.rx_beamformer[k][n]);
                 }
               }),
               "with the conjugate transpose of rx_beamformer");
}

TEST_F(Misreadings, DesignsThatHaveSeenTheTruth) {
  set_keys(study_, {"angle_error_rad=0.2"});
  const auto stating = [](Design& design, const Solution& made) { design.rate = made.rate; };
  EXPECT_THAT(run_with(study_, {"mine", {}, {}, designs_with(stating)}).said,
              HasSubstr("made for the true channels?"));
  made_ = solutions_of(study_);
  EXPECT_THAT(run_with(study_, {"mine", {}, {}, designs_with(stating)}).said,
              testing::Not(HasSubstr("warning")));
}

TEST_F(Misreadings, NumbersFromOne) {
  const Scratch scratch;
  const std::string file =
      scratch.write("d.jsonl", lines_of(made_, [](const Solution& made, nlohmann::json& line) {
                      line["realization"] = made.realization + 1;
                    }));
  std::string said;
  std::ostringstream report;
  evaluate(study_, file, Format::kTable, report, [&](const std::string& line) { said += line; });
  EXPECT_THAT(said, HasSubstr(right_ + " if their numbering is from 1"));
  EXPECT_THAT(refusal_of([&] {
                run_with(study_, {"mine", {}, file});
              }),
              HasSubstr("its numbering is from 1 to 16"));
}

// Poor designs are no misreading, however few they are.
TEST_F(Misreadings, NoneIsSeenInDesignsThatMeanWhatTheySay) {
  std::mt19937_64 generator(5);
  for (int trial = 0; trial < 40; ++trial) {
    study_ = study_with(random_settings(generator, 4),
                        {fmt::format("realizations={}", 1 + trial % 9), "max_iterations=0",
                         trial % 2 == 0 ? "schemes=rpa" : "schemes=fp-bsum"});
    made_ = solutions_of(study_);
    const std::vector<Design> designs = designs_with([&](Design& design, const Solution&) {
      if (trial % 3 == 0) design = {design.tx_positions, design.rx_positions};
    });
    EXPECT_THAT(run_with(study_, {"mine", {}, {}, designs}).said,
                testing::Not(HasSubstr("mine: warning")))
        << trial;
  }
}

}  // namespace
}  // namespace movant::test
