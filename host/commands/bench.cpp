// `movant bench`: throughput on every backend and route of this machine.
#include <algorithm>
#include <set>

#include "host/commands/bench_text.hpp"
#include "host/commands/throughput.hpp"
#include "host/io/results/summary_files.hpp"
#include "host/run/backends.hpp"
#include "host/run/batch_plan.hpp"
#include "host/run/gpu_choice.hpp"
#include "host/study/arrays.hpp"
#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "kernels/cuda/workload.hpp"
#include "movant/tools.hpp"

namespace movant {
namespace {

constexpr int kBenchVersion = 1;

class Bench {
 public:
  Bench(const Study& study, const BenchOptions& options) : study_(study), options_(options) {}

  OrderedJson run() {
    const Resources& asked = options_.resources;
    std::string gpu;
    int double_cost = 0;
    if (const Engines engines = open_engines(asked); !engines.gpus.empty()) {
      gpu = engines.device;
      double_cost = engines.gpus.front().double_cost;
    }

    OrderedJson report{
        {"format", "movant-bench"},
        {"version", kBenchVersion},
        {"movant_version", version()},
        {"cpu", cpu_name()},
        {"instruction_set", chosen_instruction_set().name},
        {"cores", usable_cores()},
        {"gpu", gpu.empty() ? OrderedJson() : OrderedJson(gpu)},
        {"settings", settings_json(study_)},
        {"baseline_per_second", baseline_throughput(study_.scenario, options_.seconds)},
        {"results", OrderedJson::array()}};
    if (asked.backend != Backend::kCuda) {
      for (const int threads :
           asked.threads > 0 ? std::set{asked.threads} : std::set{1, usable_cores()})
        measure_schemes(on_cpu(threads), report["results"]);
    }
    if (gpu.empty()) return report;
    for (const Route route : {Route::kFused, Route::kLibrary}) {
      if (asked.route == Route::kAuto || asked.route == route)
        measure_schemes(on_gpu(route), report["results"]);
    }
    weigh_gpus(report);
    sweep_batches(report);
    if (asked.route == Route::kAuto) compare_routes(double_cost, report);
    return report;
  }

 private:
  struct Case {
    std::string scheme;
    Study study;
  };

  [[nodiscard]] Resources on_cpu(int threads) const {
    Resources cpu = options_.resources;
    cpu.backend = Backend::kCpu;
    cpu.threads = threads;
    return cpu;
  }

  [[nodiscard]] Resources on_gpu(Route route) const {
    Resources gpu = options_.resources;
    gpu.backend = Backend::kCuda;
    gpu.route = route;
    return gpu;
  }

  [[nodiscard]] Study with(const std::string& scheme,
                           Precision precision = Precision::kSingle) const {
    Study study = study_;
    set_schemes(study, scheme);
    study.precision = precision;
    return study;
  }

  // Each scheme in each precision that it has.
  [[nodiscard]] std::vector<Case> cases_on(bool library_route) const {
    std::vector<Case> cases;
    for (const ChosenScheme& scheme : chosen_schemes(study_)) {
      if (library_route && scheme.row->beamforming != kernels::Beamforming::kFractional) continue;
      for (const Precision precision : {Precision::kSingle, Precision::kDouble}) {
        const Study study = with(scheme.text, precision);
        if (scheme.precision_in(study) == precision) cases.push_back({scheme.name, study});
      }
    }
    return cases;
  }

  void measure_schemes(const Resources& resources, OrderedJson& results) const {
    const bool gpu = resources.backend == Backend::kCuda;
    const bool library = gpu && resources.route == Route::kLibrary;
    const std::string where =
        gpu ? (library ? "the library route" : "the fused route")
            : fmt::format("{} CPU thread{}", resources.threads, resources.threads == 1 ? "" : "s");
    tell(options_.resources.notice, "measuring on " + where);
    for (const Case& measuring : cases_on(library)) {
      const PairedThroughput measured =
          paired_throughput(measuring.study, resources, options_.seconds);
      results.push_back(
          {{"scheme", measuring.scheme},
           {"precision", name_of(measuring.study.precision)},
           {"backend", gpu ? "cuda" : "cpu"},
           {"route", gpu ? OrderedJson(library ? "library" : "fused") : OrderedJson()},
           {"threads", gpu ? OrderedJson() : OrderedJson(resources.threads)},
           {"per_second", measured.per_second},
           {"times_baseline", measured.times_baseline}});
    }
  }

  // Those that are listed, or else all that work.
  [[nodiscard]] std::vector<cuda::Device> gpus_to_weigh() const {
    const std::vector<int>& listed = options_.resources.devices;
    std::vector<cuda::Device> gpus = cuda::take_inventory().devices;
    std::erase_if(gpus, [&](const cuda::Device& gpu) {
      return listed.empty() ? !start_gpu(gpu, options_.resources.notice).empty()
                            : std::ranges::count(listed, gpu.index) == 0;
    });
    return gpus;
  }

  // From the results, if they have it.
  [[nodiscard]] double one_thread_throughput(const Case& measuring,
                                             const OrderedJson& results) const {
    for (const OrderedJson& row : results) {
      if (row["threads"] == 1 && row["scheme"] == measuring.scheme &&
          row["precision"] == name_of(measuring.study.precision))
        return row["per_second"].get<double>();
    }
    return throughput(measuring.study, on_cpu(1), options_.seconds);
  }

  // Each GPU alone, on the route that a run with these options would take.
  void weigh_gpus(OrderedJson& report) const {
    tell(options_.resources.notice, "comparing each GPU with one CPU thread");
    Resources alone = on_gpu(options_.resources.route);
    const std::vector<Case> cases = cases_on(alone.route == Route::kLibrary);
    std::vector<double> on_one_thread(cases.size());
    for (std::size_t i = 0; i < cases.size(); ++i)
      on_one_thread[i] = one_thread_throughput(cases[i], report["results"]);
    for (const cuda::Device& gpu : gpus_to_weigh()) {
      alone.devices = {gpu.index};
      for (std::size_t i = 0; i < cases.size(); ++i) {
        const double rate = throughput(cases[i].study, alone, options_.seconds);
        report["gpu_worth"].push_back({{"gpu", gpu.index},
                                       {"name", gpu.name},
                                       {"scheme", cases[i].scheme},
                                       {"precision", name_of(cases[i].study.precision)},
                                       {"per_second", rate},
                                       {"one_thread_per_second", on_one_thread[i]},
                                       {"cpu_cores", rate / on_one_thread[i]}});
      }
    }
  }

  // Stops once a batch alone outlasts several measurements.
  void sweep_batches(OrderedJson& report) const {
    tell(options_.resources.notice, "measuring batch sizes");
    Resources gpu = on_gpu(options_.resources.route);
    for (gpu.batch = 256; gpu.batch <= 1 << 20; gpu.batch *= 4) {
      const double rate = throughput(with("fp-bsum"), gpu, options_.seconds);
      report["batches"].push_back({{"batch", gpu.batch}, {"per_second", rate}});
      if (gpu.batch / rate > 4 * options_.seconds) break;
    }
  }

  // The library route wins from the size after which it never loses.
  void compare_routes(int double_cost, OrderedJson& report) const {
    tell(options_.resources.notice, "comparing the routes");
    OrderedJson first_win;
    for (const int antennas : {2, 4, 6, 8, 12, 16, 24, 32, 48, 64}) {
      Study study = with("fp-bsum");
      study.scenario.tx_antennas = study.scenario.rx_antennas = antennas;
      if (study.scenario.min_spacing > spread_lattice(antennas, study.scenario).pitch) break;
      const double fused = throughput(study, on_gpu(Route::kFused), options_.seconds);
      const double library = throughput(study, on_gpu(Route::kLibrary), options_.seconds);
      const Job job = open_job(study, Notice{});
      const SchemeSetup setup = setup_of(job, job.work_list.schemes().front(), study.scenario);
      const bool expected = cuda::library_route_wins(setup.shape, setup.single, double_cost);
      report["routes"].push_back({{"antennas", antennas},
                                  {"fused_per_second", fused},
                                  {"library_per_second", library},
                                  {"auto_takes", expected ? "library" : "fused"}});
      if (library <= fused) first_win = nullptr;
      if (library > fused && first_win.is_null()) first_win = antennas;
    }
    report["library_wins_from_antennas"] = first_win;
  }

  const Study& study_;
  const BenchOptions& options_;
};

}  // namespace

void benchmark(const Study& study, const BenchOptions& options, Format format,
               std::ostream& report) {
  if (!(options.seconds > 0 && options.seconds <= 3600))
    refuse("--seconds: {} is not above 0 and at most 3600", options.seconds);
  if (!study.sweeps.empty() || !study.channels.empty())
    refuse("bench measures one scenario on random channels: leave out its sweeps and channel file");
  if (!study.until.empty()) refuse("bench measures for --seconds: add --set until=none");
  check_starts(open_job(study, Notice{}));
  const OrderedJson measured = Bench(study, options).run();
  report << (format == Format::kJson ? json_text(measured) : bench_text(measured));
}

}  // namespace movant
