// Runs that are killed, run out of disk, or are shared among MPI ranks.
#include <fmt/format.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "tests/support/process.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

class LongRun : public testing::Test {
 protected:
  static std::string command(const std::string& options) {
    return "movant run --backend cpu -n 3000 --batch 50 --scheme fp-bsum,fpas --sweep antennas=2,4 "
           "--save solutions --set outage_rates=4 " +
           options;
  }

  void SetUp() override { ASSERT_EQ(shell(scratch, command("--out whole")).status, 0); }

  nlohmann::json points_in(const std::string& folder) {
    auto points =
        nlohmann::json::parse(contents_of(scratch / (folder + "/summary.json")))["points"];
    for (auto& point : points) point.erase("seconds");
    return points;
  }

  void expect_whole(const std::string& folder) {
    for (const std::string name : {"/realizations.csv", "/solutions.jsonl"}) {
      EXPECT_TRUE(contents_of(scratch / (folder + name)) == contents_of(scratch / ("whole" + name)))
          << folder << name;
    }
    EXPECT_EQ(points_in(folder), points_in("whole"));
  }

  [[nodiscard]] std::uintmax_t size_of_rows(const std::string& folder) const {
    std::error_code absent;
    const std::uintmax_t size =
        std::filesystem::file_size(scratch / (folder + "/realizations.csv"), absent);
    return absent ? 0 : size;
  }

  Scratch scratch;
};

TEST_F(LongRun, KilledAtRandomMomentsItResumesToTheSameBytes) {
  std::mt19937_64 generator(1);
  int interrupted = 0;
  for (int sitting = 0; sitting < 10; ++sitting) {
    const Process process(scratch, "exec " + command("--out o --resume"));
    for (int waits = 0; waits < 100000 && size_of_rows("o") < sitting * size_of_rows("whole") / 12;
         ++waits)
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    std::this_thread::sleep_for(std::chrono::microseconds(generator() % 10000));
    process.send(sitting % 3 == 2 ? SIGINT : SIGKILL);
    interrupted += process.wait().status < 0 ? 1 : 0;
  }
  EXPECT_GE(interrupted, 3);
  ASSERT_EQ(shell(scratch, "movant run --backend cpu --out o --resume").status, 0);
  expect_whole("o");
}

TEST_F(LongRun, AFullDiskIsReportedAndResumed) {
  const Exit full = shell(scratch, "ulimit -f 3000; " + command("--out o"));
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.errors, testing::HasSubstr("solutions.jsonl"));
  EXPECT_THAT(shell(scratch, command("--out o --resume")).errors, testing::HasSubstr("resuming"));
  expect_whole("o");
}

TEST_F(LongRun, ShardsMergeToTheSameBytes) {
  ASSERT_EQ(shell(scratch, "for i in 0 1 2; do " + command("--shard $i/3 --out s$i") +
                               "; done; movant merge s? --out o")
                .status,
            0);
  expect_whole("o");
}

TEST_F(LongRun, AnyNumberOfMpiRanksGivesTheSameBytes) {
  if (std::string_view(MOVANT_MPIEXEC).empty()) GTEST_SKIP() << "this build has no MPI";
  const std::string launcher =
      "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
      "OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo "
      "OMPI_MCA_oob_tcp_if_include=lo timeout 120 " MOVANT_MPIEXEC;
  for (const int ranks : {1, 2, 3}) {
    const Exit exit = shell(scratch, fmt::format("{} -n {} {}", launcher, ranks,
                                                 command(fmt::format("--out o{}", ranks))));
    ASSERT_EQ(exit.status, 0) << exit.errors;
    EXPECT_EQ(exit.out.find("Weighted sum rate"), exit.out.rfind("Weighted sum rate"))
        << "only rank 0 reports";
    EXPECT_EQ(exit.errors.find(fmt::format("MPI: {} ranks", ranks)) != std::string::npos,
              ranks > 1);
    expect_whole(fmt::format("o{}", ranks));
  }
  EXPECT_EQ(shell(scratch, launcher + " -n 2 " + command("--out o2")).status, 2);

  // Only rank 0 knows that the first stage is as long as the folder's earlier run.
  const std::string until =
      "movant run --backend cpu --scheme fpas --sweep antennas=2,4 --until "
      "0.05 --set outage_rates=4 --resume ";
  const Exit staged = shell(scratch, fmt::format("{0} -n 5000 -o alone && {0} -n 555 -o shared && "
                                                 "{1} -n 3 {0} -n 5000 -o shared",
                                                 until, launcher));
  ASSERT_EQ(staged.status, 0) << staged.errors;
  EXPECT_EQ(points_in("shared"), points_in("alone"));
  EXPECT_LT(points_in("shared")[0]["realizations"], 5000);

  // With this limit no send completes before it is received.
  const Exit slow = shell(scratch, "OMPI_MCA_btl_tcp_eager_limit=64 " + launcher + " -n 2 " +
                                       command("--threads 2 --out slow"));
  ASSERT_EQ(slow.status, 0) << slow.errors;
  expect_whole("slow");
}

}  // namespace
}  // namespace movant::test
