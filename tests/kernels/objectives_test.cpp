// What every objective must do, whichever there are.
#include "tests/kernels/rig.hpp"

namespace movant::kernels {
namespace {

// Two downlink and three uplink users, one of whom has no weight.
class FiveUsers {
 public:
  explicit FiveUsers(std::mt19937_64& generator) {
    for (double& rate : rates) rate = std::uniform_real_distribution(0.1, 8.0)(generator);
  }

  double merit(Objective objective) { return merit_of(objective, users()); }
  double utility(Objective objective, double sharpness) {
    return utility_of(objective, users(), sharpness, {slopes.data(), 1});
  }

  std::array<double, 5> rates{};
  std::array<double, 5> slopes{};

 private:
  UserRates<double> users() {
    return {2, 5, {rates.data(), 1}, {weights_.data(), 1}, {&weights_[2], 1}};
  }

  std::array<double, 5> weights_{0.1, 0.4, 0.3, 0, 0.2};
};

TEST(Objectives, AreListedInTheOrderOfTheirEnum) {
  for (std::size_t i = 0; i < std::size(kObjectives); ++i)
    EXPECT_EQ(kObjectives[i].objective, static_cast<Objective>(i));
}

TEST(Objectives, ClimbWhatTheyScore) {
  std::mt19937_64 generator(1);
  for (const ObjectiveRow& row : rate_objectives()) {
    for (int trial = 0; trial < 200; ++trial) {
      FiveUsers first(generator);
      FiveUsers second(generator);
      EXPECT_EQ(first.utility(row.objective, 1e8) > second.utility(row.objective, 1e8),
                first.merit(row.objective) > second.merit(row.objective))
          << static_cast<int>(row.objective);
    }
  }
}

TEST(Objectives, StayFiniteForAMutedUser) {
  std::array<float, 2> rates{0, 5};
  std::array<float, 2> weights{0.5F, 0.5F};
  std::array<float, 2> slopes{};
  const UserRates<float> users{1, 2, {rates.data(), 1}, {weights.data(), 1}, {&weights[1], 1}};
  for (const ObjectiveRow& row : rate_objectives()) {
    const float utility = utility_of(row.objective, users, 4.0F, {slopes.data(), 1});
    EXPECT_TRUE(std::isfinite(merit_of(row.objective, users) + utility + slopes[0] + slopes[1]))
        << static_cast<int>(row.objective);
  }
}

TEST(Objectives, HaveTheSlopesOfTheirUtilities) {
  constexpr double kStep = 1e-6;
  constexpr double kSharpness = 3;
  std::mt19937_64 generator(2);
  for (const ObjectiveRow& row : rate_objectives()) {
    FiveUsers users(generator);
    users.utility(row.objective, kSharpness);
    for (std::size_t i = 0; i < users.rates.size(); ++i) {
      FiveUsers above = users;
      FiveUsers below = users;
      above.rates.at(i) += kStep;
      below.rates.at(i) -= kStep;
      const double rise =
          above.utility(row.objective, kSharpness) - below.utility(row.objective, kSharpness);
      EXPECT_NEAR(users.slopes.at(i), rise / (2 * kStep), 1e-7) << static_cast<int>(row.objective);
      EXPECT_GE(users.slopes.at(i), 0)
          << static_cast<int>(row.objective);  // the polish takes their roots
    }
  }
}

}  // namespace
}  // namespace movant::kernels
