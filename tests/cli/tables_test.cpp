// `movant table`, and what the files hold of outage and percentiles.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "host/util/latex.hpp"
#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class Tables : public testing::Test {
 protected:
  std::string printed_by(const std::string& command) {
    const Exit exit = shell(scratch_, command);
    EXPECT_EQ(exit.status, 0) << exit.errors;
    return exit.out;
  }

  Scratch scratch_;
  const std::string run_ =
      R"(movant run -n 80 --set outage_rates=0.5,5 --set user_rates=true --scheme 'fpas,rpa:label=[a_b & 50% #1 $x^2$ \input{no} ~<α>--"é"]')";
};

TEST_F(Tables, OfAFolderAreWhatItsRunPrinted) {
  const std::string printed = printed_by(run_ + " --sweep uplink_users=0,2 --until 1e-3 --out o");
  EXPECT_EQ(printed_by("movant table o"), printed);
  const Summary summary = load_summary(scratch_ / "o");
  const auto stored = nlohmann::json::parse(contents_of(scratch_ / "o/summary.json"));
  const auto again = nlohmann::json::parse(to_json(summary));
  for (const char* key : {"outage", "uplink_user_outage", "failed", "beams", "seconds"})
    EXPECT_EQ(again["points"][3][key], stored["points"][3][key]);
  const Statistic& up = summary.points[3].uplink_rate;
  EXPECT_THAT(printed_by("movant table o -y uplink_rate --percentiles --digits 5"),
              HasSubstr(fmt::format("{:.5f} [{:.5f}, {:.5f}]", up.p50, up.p50_low, up.p50_high)));
  for (const char* fault : {"absent", "o -y speed", "o --digits 99"})
    EXPECT_EQ(shell(scratch_, std::string("movant table ") + fault).status, 2) << fault;
}

TEST_F(Tables, InLatexCompileWithAnyLabel) {
  printed_by(run_ + " --out o && " + run_ +
             " --sweep si_db=-90,-80 --sweep duplex=full,tdd --out p");
  const std::string tables =
      printed_by("movant table o --latex --percentiles; movant table p --latex");
  const Statistic rate = load_summary(scratch_ / "p").points[2].rate;
  EXPECT_THAT(tables, HasSubstr(fmt::format(R"($-90$ & tdd & ${:.3f} \pm {:.3f}$)", rate.mean,
                                            rate.margin95)));
  if (shell(scratch_, "command -v pdflatex").status != 0) GTEST_SKIP() << "pdflatex is missing";
  std::ignore = scratch_.write("t.tex", R"(\documentclass{article}\begin{document})"
                                        "\n" +
                                            tables + R"(\end{document})");
  const Exit exit = shell(scratch_, "pdflatex -halt-on-error -interaction=nonstopmode t.tex");
  EXPECT_EQ(exit.status, 0) << exit.out;
}

TEST(Latex, ALongTableIsSplitAndLosesNoRow) {
  Study study = study_with({"realizations=1", "schemes=fpas:beams=mrt"});
  set_sweeps(study, {"snr_db=1:1:60"});
  const std::string text = to_table(summary_of(study), {.latex = true});
  EXPECT_THAT(text, HasSubstr("Part 2 of 2."));
  for (int snr = 1; snr <= 60; ++snr) EXPECT_THAT(text, HasSubstr(fmt::format(" {} & $", snr)));
}

TEST(Latex, TextStaysText) {
  EXPECT_EQ(latex_text(R"(a_b 5% \x{} &#)"), R"(a\_b 5\% $\backslash$x$\{$$\}$ \&\#)");
  EXPECT_EQ(latex_text("[λ--Ω]"), R"({[}$\lambda$-{}-$\Omega$])");
  EXPECT_TRUE(suits_pdflatex("é α"));
  EXPECT_FALSE(suits_pdflatex("漢"));
}

TEST_F(Tables, AndFiguresOfOlderFoldersSayWhatTheyLack) {
  for (const std::string folder : {"run", "run-0.2"}) {
    std::filesystem::copy(source_file("tests/stored/version-1/" + folder), scratch_ / folder);
    for (const std::string command : {"table ", "table --latex --percentiles ", "plot "}) {
      const Exit exit = shell(scratch_, "movant " + (command + folder));
      EXPECT_EQ(exit.status, 0) << exit.errors;
      EXPECT_THAT(exit.errors, HasSubstr("the percentiles' intervals"));
      EXPECT_EQ(exit.errors.find("least_rate") != std::string::npos, folder == "run");
    }
  }
}

}  // namespace
}  // namespace movant::test
