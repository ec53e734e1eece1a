// A run's own designs give its rates again, however they come back.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <sstream>
#include "host/study/sweeps.hpp"
#include "host/util/numbers.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class RoundTrip : public testing::TestWithParam<int> {
 protected:
  using Rates = std::map<std::string, double>;

  static std::string key_of(const std::string& label, SweepPoint sweep, std::int64_t realization) {
    std::ranges::sort(sweep);
    return fmt::format("{} {} {}", label, describe(sweep), realization);
  }

  // Some of the schemes are scored under keys of their own.
  void SetUp() override {
    Settings schemes{"global:label=λ/2",
                     "fp-bsum-hd",
                     "fp-gd:duplex=tdd:label=Turns",
                     "fpas:antennas=1:beams=rzf:label=One",
                     "rpa:downlink_power_dbm=55:label=Loud",
                     "fp-bsum:region=9:label=Wide"};
    std::ranges::shuffle(schemes, generator_);
    schemes.resize(3);
    study_ = study_with(random_settings(generator_, 3),
                        {"realizations=3", "schemes=" + joined(schemes, ","),
                         GetParam() % 3 == 0 ? "angle_error_rad=0.05" : "angle_error_rad=0"});
    set_sweeps(study_, {"paths=2,5", "noise_dbm=-95,-85,-90"});
    RunOptions options;
    options.resources = on_cpu();
    options.out = scratch_ / "made";
    options.save_solutions = true;
    options.save_mat = kHasMatio;
    options.on_solution = [&](const Solution& solution) {
      made_.push_back(solution);
      rates_[key_of(solution.label, solution.sweep, solution.realization)] = solution.rate;
    };
    run(study_, options);
    texts_ = schemes;
    for (std::size_t s = 0; s < schemes.size(); ++s) labels_.push_back(made_[s].label);
  }

  // The same points, in another order.
  Study reordered() {
    Study study = study_;
    set_keys(study, {"schemes=fpas:antennas=1"});
    std::ranges::reverse(study.sweeps);
    for (Sweep& sweep : study.sweeps) std::ranges::shuffle(sweep.values, generator_);
    return study;
  }

  Settings files() {
    Settings lines = split(contents_of(scratch_ / "made/solutions.jsonl"), '\n');
    std::ranges::shuffle(lines, generator_);
    return in_this_build(
        {scratch_.write("shuffled.jsonl", joined(lines, "\n")), scratch_ / "made/results.mat"});
  }

  // The name under which a scheme's designs are scored as they were made.
  [[nodiscard]] std::string name_with_keys(std::size_t s) const {
    std::string name = labels_[s] == "fp-bsum-hd" ? "fp-bsum-hd:duplex=downlink" : labels_[s];
    for (const std::string& part : split(texts_[s], ':')) {
      if (part.find('=') != std::string::npos && !part.starts_with("label") &&
          !part.starts_with("beams"))
        name += ':' + part;
    }
    return name;
  }

  static Rates given_rates(const Study& study, std::vector<GivenScheme> given) {
    Rates rates;
    RunOptions options;
    options.resources = on_cpu(2, 2);
    options.resources.notice = [](const std::string& line) {
      EXPECT_THAT(line, testing::Not(testing::HasSubstr("score")));
    };
    options.given = std::move(given);
    options.on_solution = [&](const Solution& solution) {
      if (solution.scheme == Scheme::kGiven)
        rates[key_of(solution.label, solution.sweep, solution.realization)] = solution.rate;
    };
    run(study, options);
    return rates;
  }

  [[nodiscard]] std::vector<Design> designs_of(const std::string& label,
                                               const SweepPoint& sweep) const {
    std::vector<Design> designs;
    for (const Solution& made : made_) {
      if (key_of(made.label, made.sweep, 0) != key_of(label, sweep, 0)) continue;
      designs.push_back({made.tx_positions, made.rx_positions, made.tx_beamformer,
                         made.rx_beamformer, made.uplink_power_w, made.rate, "", made.realization});
    }
    return designs;
  }

  void expect_the_runs(const Rates& found, std::size_t count) const {
    EXPECT_EQ(found.size(), count);
    for (const auto& [key, rate] : found) EXPECT_NEAR(rate, rates_.at(key), 1e-8) << key;
  }

  std::mt19937_64 generator_{static_cast<std::uint64_t>(GetParam())};
  Scratch scratch_;
  Study study_;
  Settings texts_;
  Settings labels_;
  std::vector<Solution> made_;
  Rates rates_;
};

TEST_P(RoundTrip, ThroughFilesIntoARun) {
  for (const std::string& file : files()) {
    SCOPED_TRACE(file);
    const std::vector<GivenScheme> given{
        {labels_[2], {}, file}, {labels_[0], {}, file}, {labels_[1], {}, file}};
    expect_the_runs(given_rates(reordered(), given), rates_.size());
    // A key that is set, and not swept, finds its designs too.
    Study one_value = reordered();
    one_value.sweeps.pop_back();
    set_keys(one_value, {"paths=5"});
    Rates relabelled;
    for (auto [key, rate] : given_rates(one_value, given))
      relabelled[std::string(key).insert(key.rfind(' '), ", paths=5")] = rate;
    expect_the_runs(relabelled, rates_.size() / 2);
  }
}

TEST_P(RoundTrip, ThroughFilesIntoEvaluate) {
  for (const std::string& file : files()) {
    std::ostringstream report;
    EXPECT_TRUE(evaluate(reordered(), file, Format::kJson, report)) << file;
    Rates found;
    const nlohmann::json verdicts = nlohmann::json::parse(report.str());
    for (const auto& verdict : verdicts["solutions"]) {
      SweepPoint sweep;
      for (const auto& item : verdict["sweep"].items())
        sweep.emplace_back(item.key(), number_text(item.value()));
      found[key_of(verdict["scheme"], sweep, verdict["realization"])] = verdict["rate"];
    }
    expect_the_runs(found, rates_.size());
  }
}

TEST_P(RoundTrip, ThroughFunctionsAndArrays) {
  std::vector<GivenScheme> functions;
  std::vector<GivenScheme> arrays;
  Study one_point = reordered();
  SweepPoint point;
  for (Sweep& sweep : one_point.sweeps) {
    sweep.values.resize(1);
    point.emplace_back(sweep.key, sweep.values.front());
  }
  for (const std::size_t s : {1, 2, 0}) {
    functions.push_back({name_with_keys(s), [this, s](const DesignRequest& request) {
                           const std::vector<Design> all = designs_of(labels_[s], request.sweep);
                           const auto first = all.begin() + request.first_realization;
                           return std::vector(first, first + std::ssize(request.channels));
                         }});
    arrays.push_back({name_with_keys(s), {}, {}, designs_of(labels_[s], point)});
    std::ranges::reverse(arrays.back().designs);
  }
  expect_the_runs(given_rates(reordered(), functions), rates_.size());
  expect_the_runs(given_rates(one_point, arrays), rates_.size() / 6);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RoundTrip, testing::Range(0, 8));

}  // namespace
}  // namespace movant::test
