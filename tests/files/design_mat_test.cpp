// Designs in MATLAB files: workspaces, counters and axes.
#include "tests/files/design_files.hpp"

#if defined(MOVANT_WITH_MATIO)
#include "host/io/mat/mat_writer.hpp"

namespace movant::test {
namespace {

using testing::HasSubstr;

class MatDesigns : public DesignFiles {
 protected:
  // The solutions fill the pages in order.
  GivenScheme file_of(const std::vector<std::size_t>& axes,
                      const std::function<void(MatWriter&)>& more, bool powers_as_row = false) {
    const auto array = [&](std::vector<std::size_t> leading, bool complex) {
      leading.insert(leading.end(), axes.begin(), axes.end());
      return MatArray(leading, complex);
    };
    std::map<std::string, MatArray> arrays{{"tx_positions", array({2, 3}, false)},
                                           {"rx_positions", array({2, 3}, false)},
                                           {"TX_beamformer", array({3, 2}, true)},
                                           {"rx_beamformer", array({3, 2}, true)},
                                           {"uplink_power_w", array({2}, false)}};
    for (std::size_t page = 0; page < made_.size(); ++page) {
      arrays["tx_positions"].set_pairs(page, made_[page].tx_positions);
      arrays["rx_positions"].set_pairs(page, made_[page].rx_positions);
      arrays["TX_beamformer"].set_page(page, made_[page].tx_beamformer);
      arrays["rx_beamformer"].set_page(page, made_[page].rx_beamformer);
      arrays["uplink_power_w"].set_column(page, made_[page].uplink_power_w);
    }
    if (powers_as_row) arrays["uplink_power_w"].dimensions = {1, 2};
    MatWriter::write_file(scratch_ / "d.mat", false, [&](MatWriter& file) {
      for (auto& [name, values] : arrays) file.write(name, values);
      more(file);
    });
    return {"mine", {}, scratch_ / "d.mat"};
  }

  static void write_row(MatWriter& file, const std::string& name,
                        const std::vector<double>& values) {
    MatArray row({1, values.size()}, false);
    row.real = values;
    file.write(name, row);
  }
};

TEST_F(MatDesigns, AWorkspacesOtherVariablesAreNamedAndLeft) {
  const Heard heard = run_with(study_, file_of({6}, [](MatWriter& file) {
                                 write_row(file, "rate", {1, 2, 3});
                                 file.write("realization", 6.0);
                                 write_row(file, "trial", {0, 0, 0, 0, 0, 0});
                                 file.write("tx_position", 0.0);
                                 file.write("schemes", Settings{"a", "b"});
                               }));
  EXPECT_NEAR(heard.mean(), mean_of(made_), 1e-9);
  EXPECT_THAT(heard.said, HasSubstr("ignored rate, realization, schemes, trial, tx_position"));
}

TEST_F(MatDesigns, ACounterMayStartFromOne) {
  std::ranges::reverse(made_);
  const auto count = [](MatWriter& file) { write_row(file, "trial", {6, 5, 4, 3, 2, 1}); };
  EXPECT_NEAR(run_with(study_, file_of({6}, count)).mean(), mean_of(made_), 1e-9);
}

TEST_F(MatDesigns, OneDesignsPowersMayBeARow) {
  made_.resize(1);
  study_.realizations = 1;
  EXPECT_NEAR(run_with(study_, file_of(
                                   {1}, [](MatWriter&) {}, true))
                  .mean(),
              made_[0].rate, 1e-9);
}

TEST_F(MatDesigns, TheLastAxisIsTheSweepsUnlessSchemesLabelIt) {
  set_sweeps(study_, {"paths=2,8"});
  made_ = solutions_of(study_);
  const auto expect_level = [](const Heard& heard) {
    for (const std::size_t i : {1, 3})
      EXPECT_NEAR(heard.summary.points[i].difference.value().mean, 0, 1e-9);
    return heard.said;
  };
  EXPECT_THAT(expect_level(run_with(study_, file_of({6, 2}, [](MatWriter&) {}))),
              HasSubstr("its last axis has no labels"));
  set_sweeps(study_, {"paths=8,2"});
  expect_level(run_with(study_, file_of({6, 2}, [](MatWriter& file) {
                          write_row(file, "sweep_paths", {2, 8});
                        })));

  study_.sweeps.clear();
  EXPECT_THAT(refusal_of([&] {
                run_with(study_, file_of({6, 2}, [](MatWriter&) {}));
              }),
              HasSubstr("it holds the schemes '1', '2'"));
  GivenScheme named = file_of({6, 2}, [](MatWriter& file) {
    file.write("schemes", Settings{"fpas", "fpas:effort=2"});
  });
  named.name = "fpas-effort-2";
  EXPECT_NEAR(run_with(study_, named).summary.points[1].difference.value().mean, 0, 1e-9);
}

}  // namespace
}  // namespace movant::test
#endif
