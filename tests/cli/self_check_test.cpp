// The check before a run, on a would-be GPU that is a CPU engine with a fault in its results.
#include "host/run/self_check.hpp"

#include <cmath>

#include "kernels/cpu/cpu_engine.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// Changes a row of results.
using Spoil = std::function<void(const kernels::Plan&, std::span<double>)>;

class SpoiledEngine final : public kernels::Engine {
 public:
  SpoiledEngine(Spoil spoil, bool library)
      : sound_(reference_instruction_set()), spoil_(std::move(spoil)), library_(library) {}

  [[nodiscard]] kernels::BatchLimits batch_limits() const override { return sound_.batch_limits(); }
  [[nodiscard]] bool takes_library_route(const kernels::Shape& /*shape*/, bool /*single*/,
                                         kernels::Beamforming /*beamforming*/) const override {
    return library_;
  }
  void open(const kernels::Plan& plan, int count, std::span<const double> conditions,
            std::span<const double> given) override {
    plan_ = plan;
    sound_.open(plan, count, conditions, given);
  }
  void run(const kernels::TransferStep& step) override { sound_.run(step); }
  void run(const kernels::ExactStep& step) override { sound_.run(step); }
  void run(const kernels::SolverStep& step) override { sound_.run(step); }
  void converge(const kernels::IterationSettings& settings) override { sound_.converge(settings); }
  bool iterate(const kernels::IterationSettings& settings) override {
    return sound_.iterate(settings);
  }
  [[nodiscard]] bool any_running() override { return sound_.any_running(); }
  std::span<const double> results() override {
    const std::span<const double> sound = sound_.results();
    rows_.assign(sound.begin(), sound.end());
    for (std::size_t at = 0; at < rows_.size(); at += plan_.output_size)
      spoil_(plan_, std::span(rows_).subspan(at, plan_.output_size));
    return rows_;
  }

 private:
  kernels::CpuEngine sound_;
  Spoil spoil_;
  bool library_;
  kernels::Plan plan_{};
  std::vector<double> rows_;
};

void flip_last_bit(double& value) {
  value = kernels::from_bits<double>(kernels::to_bits(value) ^ 1U);
}

void leave_alone(const kernels::Plan& /*plan*/, std::span<double> /*row*/) {}

Spoil scaling(int score, double factor) {
  return [=](const kernels::Plan&, std::span<double> row) { row[score] *= factor; };
}

Spoil last_bit_where(const std::function<bool(const kernels::Plan&)>& applies) {
  return [=](const kernels::Plan& plan, std::span<double> row) {
    if (applies(plan)) flip_last_bit(row[kernels::kTotalRate]);
  };
}

// Not the iterations beneath it. A search has a trace, and a robust design scratch space of its
// own.
bool is_search_or_robust(const kernels::Plan& plan) {
  return plan.trace_offset > 0 ||
         plan.layout.work.exact_size > make_layout(plan.layout.shape, 0).work.exact_size;
}

class SelfCheck : public testing::Test {
 protected:
  void SetUp() override {
    if (!cpu->fuses_multiply_add) GTEST_SKIP() << "this CPU has no fused multiply-add";
  }

  Engines gpu_with(const Spoil& spoil) const {
    Engines engines{{}, "cuda", "", {cuda::Device{}}};
    engines.all.push_back(std::make_unique<SpoiledEngine>(spoil, library));
    return engines;
  }

  std::string verdict(const Job& job, const Spoil& spoil) const {
    std::string said = "passed";
    try {
      const Notice keep_warning = [&](const std::string& line) {
        if (line.starts_with("warning")) said = line;
      };
      check_gpus(job, gpu_with(spoil), keep_warning, *cpu);
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return said;
  }
  std::string verdict(const Settings& settings, const Spoil& spoil, const Settings& sweeps = {}) {
    Study study = study_with({"paths=3", "si_paths=2", "region=2"}, settings);
    set_sweeps(study, sweeps);
    return verdict(open_job(study, Notice{}), spoil);
  }

  static auto stops_at(const std::string& cause) {
    return AllOf(HasSubstr("self-check failed"), HasSubstr(cause));
  }

  const kernels::InstructionSet* cpu = &reference_instruction_set();
  bool library = false;
  const Settings robust{"schemes=global:robust=true", "angle_error_rad=0.05"};
  const std::vector<Settings> searches{{"schemes=global"},
                                       {"schemes=fpas:objective=max-min"},
                                       {"schemes=global", "gain_error_variance=0.1"},
                                       {"schemes=fp-gd:robust=true", "angle_error_rad=0.05"},
                                       robust};
};

TEST_F(SelfCheck, TheLastBitOfAnyValueStopsTheRun) {
  const Settings small{"antennas=1", "users=1", "realizations=1"};
  const Job job = open_job(study_with(small, {"schemes=fpas:objective=max-min"}), Notice{});
  EXPECT_EQ(verdict(job, leave_alone), "passed");
  for (const int score : {kernels::kTotalRate, kernels::kDownlinkRate, kernels::kUplinkRate,
                          kernels::kUpperBound, kernels::kLeastRate, kernels::kGeometricMeanRate}) {
    EXPECT_THAT(verdict(job, [&](const auto&, auto row) { flip_last_bit(row[score]); }),
                stops_at("on the CPU"));
  }
  EXPECT_THAT(
      verdict(job, [](const auto& plan, auto row) { flip_last_bit(row[plan.scores_size()]); }),
      stops_at("a transmit antenna's position"));
  EXPECT_THAT(verdict(job,
                      [](const auto& plan, auto row) {
                        flip_last_bit(row[plan.scores_size() + plan.layout.design.beams[1]]);
                      }),
              stops_at("the receive beamformer"));
  EXPECT_THAT(verdict(robust, scaling(kernels::kExpectedRate, 1 + 1e-15)),
              stops_at("expected rate"));
}

TEST_F(SelfCheck, SearchesMustGiveTheSameBytesOnEitherRoute) {
  for (const bool on_library_route : {false, true}) {
    library = on_library_route;
    for (const Settings& search : searches) {
      SCOPED_TRACE(joined(search, " "));
      EXPECT_EQ(verdict(search, leave_alone), "passed");
      EXPECT_THAT(verdict(search, last_bit_where(is_search_or_robust)), stops_at("on the CPU"));
    }
  }
}

TEST_F(SelfCheck, TheLibraryRoutesIterationsMayRoundOtherwiseButMustBeSound) {
  library = true;
  const auto after_iterations = [](double factor) {
    return [=](const kernels::Plan& plan, std::span<double> row) {
      if (!is_search_or_robust(plan) && row[kernels::kIterations] > 0)
        row[kernels::kTotalRate] *= factor;
    };
  };
  for (const char* scheme : {"schemes=fp-bsum", "schemes=global", "schemes=fpas:beams=best"}) {
    EXPECT_EQ(verdict({scheme}, after_iterations(1 + 1e-12)), "passed");
    EXPECT_THAT(verdict({scheme}, after_iterations(1.001)), stops_at("but its design gives"));
  }
}

TEST_F(SelfCheck, AnExtremeScenarioIsNoExcuseForOtherBytes) {
  const Spoil above_the_usual = [](const kernels::Plan&, std::span<double> row) {
    if (row[kernels::kUpperBound] > 25) row[kernels::kTotalRate] *= 1.5;
  };
  EXPECT_EQ(verdict(Settings{}, above_the_usual), "passed");
  EXPECT_THAT(verdict({"noise_dbm=-170"}, above_the_usual), stops_at("rate"));
}

TEST_F(SelfCheck, TheEnvironmentDoesNotLoosenIt) {
  setenv("MOVANT_ISA", "baseline", 1);
  const Job job = open_job(Study{}, Notice{});
  EXPECT_NO_THROW(check_gpus(job, gpu_with(leave_alone), {}));
  EXPECT_THROW(check_gpus(job, gpu_with(scaling(kernels::kTotalRate, 1 + 1e-15)), {}),
               std::runtime_error);
  unsetenv("MOVANT_ISA");
}

TEST_F(SelfCheck, WithoutFusedMultiplyAddASearchMustStillBeSound) {
  cpu = kernels::usable_instruction_sets().back();
  if (cpu->fuses_multiply_add) GTEST_SKIP() << "this CPU's baseline has fused multiply-add";
  const Spoil outside = [](const kernels::Plan& plan, std::span<double> row) {
    if (is_search_or_robust(plan)) row[plan.scores_size()] = 1.01;
  };
  const Spoil overstated = [](const kernels::Plan& plan, std::span<double> row) {
    if (is_search_or_robust(plan)) row[kernels::kTotalRate] *= 1.001;
  };
  for (const Settings& search : searches) {
    SCOPED_TRACE(joined(search, " "));
    EXPECT_THAT(verdict(search, leave_alone), testing::Not(HasSubstr("self-check failed")));
    EXPECT_THAT(verdict(search, outside), stops_at("infeasible: tx_region"));
    EXPECT_THAT(verdict(search, overstated), stops_at("but its design gives"));
  }
  EXPECT_THAT(verdict(robust, scaling(kernels::kExpectedRate, 1.001)), stops_at("expected rate"));
}

TEST_F(SelfCheck, EveryKindOfKernelInASweepIsCheckedAtABoundedCost) {
  const Spoil one_class = last_bit_where([](const kernels::Plan& plan) {
    const kernels::Shape& shape = plan.layout.shape;
    return shape.antennas[0] > 4 && shape.antennas[0] <= 8 && shape.users[0] > 4 &&
           shape.users[0] <= 8;
  });
  const Settings sweeps{"antennas=1:1:10", "users=1:1:10"};
  EXPECT_THAT(verdict(Settings{}, one_class, sweeps), stops_at("at antennas=5"));
  EXPECT_THAT(verdict(Settings{}, last_bit_where([](const auto& plan) {
                        return plan.layout.shape.paths[0] == 3;
                      }),
                      {"paths=1:1:5"}),
              stops_at("at paths=3"));
  int rows = 0;
  EXPECT_EQ(verdict(
                {"realizations=1", "schemes=rpa"}, [&](const auto&, auto) { ++rows; }, sweeps),
            "passed");
  EXPECT_EQ(rows, 4 + 1 + 4) << "each size of team, lone threads, and four other shapes";
}

TEST_F(SelfCheck, GivenDesignsAreCheckedWithoutAskingForThem) {
  const Settings given{"schemes=given:label=mine"};
  EXPECT_EQ(verdict(given, leave_alone), "passed");
  for (const bool solved : {false, true}) {
    const Spoil spoil = [=](const kernels::Plan& plan, std::span<double> row) {
      if (is_search_or_robust(plan) && (row[kernels::kIterations] > 0) == solved)
        flip_last_bit(row[kernels::kTotalRate]);
    };
    EXPECT_THAT(verdict(given, spoil), stops_at(solved ? "mine, realization 0" : "realization 3"));
  }
}

TEST_F(SelfCheck, ItDoesNotPassBecauseItsRealizationsFail) {
  Channels channels = draw_channels({}, 1, 0);
  channels.downlink[0].gains[0] = 1e200;
  const Job job = open_job(Study{}, ChannelSet{1, [&](std::int64_t) { return channels; }}, {});
  EXPECT_EQ(verdict(job, leave_alone), "passed");
  EXPECT_THAT(verdict(job, scaling(kernels::kTotalRate, 1.001)), stops_at("rate"));
}

TEST_F(SelfCheck, ScoresOfLayoutsMustBeTheSameToo) {
  const Engines engines = gpu_with(leave_alone);
  const auto check = [&](double on_gpu) {
    check_gpu_rates(engines, [&](const kernels::Engine& engine) {
      return std::vector{1.0, &engine == engines.all.front().get() ? on_gpu : 2.0};
    });
  };
  EXPECT_NO_THROW(check(2));
  EXPECT_THROW(check(std::nextafter(2.0, 3.0)), std::runtime_error);
  EXPECT_THROW(check(std::nan("")), std::runtime_error);
}

}  // namespace
}  // namespace movant::test
