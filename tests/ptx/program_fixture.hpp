// Compares a program that is linked from nvcc's own objects with the CPU backend.
#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "kernels/cpu/cpu_engine.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {

// The build gives each layer of tests its own.
inline const std::string kProgram = "'" MOVANT_PROGRAM_ON_HOST "'";

// Options that reach each kind of power control, as a score and as a moving scheme's beams.
inline constexpr const char* kControlledRun =
    "-n 3 --scheme fp-bsum:beams=controlled,fp-bsum:beams=best,rpa:tries=2:score=controlled,"
    "pso:particles=2:swarm_iterations=1:objective=proportional:beams=controlled,"
    "as:objective=max-min:beams=controlled,fpas:objective=max-min:beams=controlled:duplex=tdd "
    "--set antennas=2 --set users=3 --set paths=2 --set si_paths=2 --set max_iterations=3 "
    "--save trace --precision ";

// Crews at the compiled sizes, in a region too large for the chip and in a small one. Then on the
// chip at other sizes, and in device memory over several launches.
inline const Settings kCrewRuns{
    "-n 1 --scheme fpas:beams=mrt:bound=tight --set region=7",
    "-n 3 --scheme fpas:bound=tight,global:objective=max-min --set region=0.9 --set "
    "max_iterations=2",
    "-n 5 --scheme global:bound=tight,global:objective=proportional --set antennas=2 --set users=1 "
    "--set paths=2 --set si_paths=2 --set region=1 --precision double",
    "-n 1 --scheme global:bound=tight --set tx_antennas=2 --set rx_antennas=3 --set users=1 --set "
    "paths=300 --set region=1 --set max_iterations=2"};

class ProgramFixture : public testing::Test {
 protected:
  void SetUp() override {
    if (std::string_view(kernels::usable_instruction_sets().front()->name) == "sse2")
      GTEST_SKIP() << "this CPU has no fused multiply-add, and so rounds otherwise";
  }

  // Its rows, then its solutions.
  std::string results_of(const std::string& program, const std::string& options,
                         bool may_warn = false) {
    const Exit exit = shell(
        scratch, fmt::format("{} run {} --overwrite --save solutions --out o", program, options));
    EXPECT_EQ(exit.status, 0) << exit.errors;
    EXPECT_THAT(exit.errors, testing::Not(testing::HasSubstr(may_warn ? "magnifies" : "warning")));
    return contents_of(scratch / "o/realizations.csv") + contents_of(scratch / "o/solutions.jsonl");
  }

  bool gives_the_cpus_bytes(const std::string& options, const std::string& program = kProgram) {
    const std::string expected = results_of("movant", options + " --backend cpu");
    return !expected.empty() &&
           results_of(program, options + " --backend cuda --route fused") == expected;
  }

  // The path of a copy of the file, with every such text replaced.
  std::string copy_with(const std::string& file, const std::string& text,
                        const std::string& replacement) {
    std::string contents = contents_of(file);
    EXPECT_NE(contents.find(text), contents.npos);
    replace_all(contents, text, replacement);
    return scratch.write("broken", contents);
  }

  // A copy of the program, with a change to the PTX within it.
  std::string program_with(const std::string& text, const std::string& replacement) {
    std::string copy = copy_with(MOVANT_PROGRAM_ON_HOST, text, replacement);
    std::filesystem::permissions(copy, std::filesystem::perms::owner_all);
    return copy;
  }

  // The options of a run on channels with unequal path counts and a dense S.
  std::string given_channels(const Scenario& scenario) {
    std::mt19937_64 generator(5);
    std::vector<Channels> given(3);
    for (Channels& channels : given) channels = irregular_channels(scenario, generator);
    return "--channels " + scratch.write_channels(given);
  }

  // The options of a run on someone else's designs: whole ones, and positions alone.
  std::string given_designs() {
    EXPECT_EQ(shell(scratch, "movant run -n 2 --set antennas=1 --save solutions --out made").status,
              0);
    const std::string places = R"({"tx_positions": [[0, 0]], "rx_positions": [[0, 1]]})";
    return "-n 2 --set antennas=1 --solutions whole=made/solutions.jsonl --solutions placed=" +
           scratch.write("places.jsonl", places + places);
  }

  nlohmann::json last_line_of(const std::string& command) {
    const Exit exit = shell(scratch, command);
    EXPECT_EQ(exit.status, 0) << exit.errors;
    return nlohmann::json::parse(exit.out.substr(exit.out.rfind('\n', exit.out.size() - 2)));
  }

  Scratch scratch;
};

class SchemeFixture : public ProgramFixture,
                      public testing::WithParamInterface<std::tuple<std::string, std::string>> {
 public:
  static auto every_scheme_and_precision() {
    return testing::Combine(testing::ValuesIn(every_scheme()), testing::Values("single", "double"));
  }

 protected:
  static std::string scheme() { return std::get<0>(GetParam()); }
  static std::string scheme_and_precision() {
    return fmt::format("--scheme {} --precision {} ", scheme(), std::get<1>(GetParam()));
  }
};

}  // namespace movant::test
