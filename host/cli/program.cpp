// The commands use the public API alone.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <csignal>
#include <iostream>
#include <map>

#include "host/cli/arguments.hpp"
#include "host/cli/program.hpp"
#include "host/cli/terminal.hpp"
#include "movant/movant.hpp"

namespace movant::cli {
namespace {

Format format_of(const Arguments& arguments) {
  return arguments.json ? Format::kJson : Format::kTable;
}

int status_of(bool succeeded) { return succeeded ? kSuccess : kFailure; }

Study study_of(const Arguments& arguments, Study study = {}) {
  if (!arguments.scenario_file.empty()) study = read_study(arguments.scenario_file);
  set_keys(study, arguments.settings);
  set_sweeps(study, arguments.sweeps);
  return study;
}

void read_shard(const std::string& text, RunOptions& options) {
  const char* end = text.data() + text.size();
  const auto index = std::from_chars(text.data(), end, options.shard_index);
  const auto count = index.ptr != end && *index.ptr == '/'
                         ? std::from_chars(index.ptr + 1, end, options.shard_count)
                         : std::from_chars_result{nullptr, {}};
  if (index.ec != std::errc{} || count.ec != std::errc{} || count.ptr != end)
    throw InputError("--shard: '" + text + "' is not of the form I/N");
}

// NAME=FILE, where the name may end in keys, each :KEY=VALUE. The file's name may hold either mark.
GivenScheme given_scheme(const std::string& text) {
  std::size_t equals = text.find_first_of(":=");
  while (equals != std::string::npos && text[equals] == ':') {
    const std::size_t of_key = text.find('=', equals);
    equals = of_key == std::string::npos ? of_key : text.find_first_of(":=", of_key + 1);
  }
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size())
    throw InputError("--solutions: '" + text + "' is not of the form NAME=FILE");
  return {text.substr(0, equals), {}, text.substr(equals + 1)};
}

int report(const Summary& summary, const Arguments& arguments) {
  if (summary.points.empty()) return kSuccess;  // an MPI rank other than 0
  std::cout << (arguments.json ? to_json(summary) : to_table(summary)) << std::flush;
  bool all_solved = true;
  for (const PointSummary& point : summary.points) {
    if (point.failed == 0) continue;
    all_solved = false;
    std::string where = point.label;
    for (const auto& [key, value] : point.sweep) where += fmt::format(", {}={}", key, value);
    arguments.resources.notice(
        fmt::format("{}: {} of {} failed{}: realization {}{}", where, point.failed,
                    point.realizations, point.scheme == Scheme::kGiven ? "" : " numerically",
                    fmt::join(point.failed_realizations, ", "),
                    point.failed > std::ssize(point.failed_realizations) ? ", ..." : ""));
  }
  return status_of(all_solved);
}

// --resume takes the folder's own scenario, unless more is given than -n, --until and --channels.
bool takes_folders_study(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.out;
  return arguments.resume && !folder.empty() && arguments.scenario_file.empty() &&
         arguments.sweeps.empty() &&
         std::all_of(arguments.settings.begin(), arguments.settings.end(),
                     [](const std::string& setting) {
                       return setting.starts_with("realizations=") ||
                              setting.starts_with("until=") || setting.starts_with("channels=");
                     }) &&
         (std::filesystem::exists(folder / "run.json") ||
          std::filesystem::exists(folder / "scenario.toml"));
}

int run_command(const Arguments& arguments) {
  const auto saves = [&](const char* what) {
    return std::count(arguments.saves.begin(), arguments.saves.end(), what) > 0;
  };
  RunOptions options;
  options.resources = arguments.resources;
  options.out = arguments.out;
  options.save_solutions = saves("solutions");
  options.save_trace = saves("trace");
  options.save_mat = saves("mat");
  options.overwrite = arguments.overwrite;
  options.resume = arguments.resume;
  options.slack = arguments.slack;
  for (const std::string& text : arguments.solutions) options.given.push_back(given_scheme(text));
  options.use_mpi = !arguments.no_mpi;
  if (!arguments.shard.empty()) read_shard(arguments.shard, options);
  if (!arguments.out.empty()) mention_resume_on_interrupt();

  if (!arguments.scenario_file.empty()) options.inputs.emplace_back(arguments.scenario_file);
  return report(
      run(study_of(arguments, takes_folders_study(arguments) ? read_study(options.out) : Study{}),
          options),
      arguments);
}

int draw_command(const Arguments& arguments) {
  write_channels(
      study_of(arguments), arguments.out,
      {arguments.overwrite, arguments.mat_v73, arguments.resources.notice,
       arguments.resources.reading_progress, arguments.estimate, !arguments.sweeps.empty(),
       [](const std::filesystem::path& file) { std::cout << file.string() << '\n'; }});
  return kSuccess;
}

int evaluate_command(const Arguments& arguments) {
  return status_of(evaluate(study_of(arguments), arguments.solutions.back(), std::cout,
                            {format_of(arguments), arguments.slack, arguments.resources.notice,
                             arguments.resources.reading_progress}));
}

int paper_command(const Arguments& arguments) {
  const Study study = study_of(arguments);
  const PaperOptions options{
      arguments.operands, arguments.out,   study.realizations.value_or(PaperOptions{}.realizations),
      study.seed,         study.precision, arguments.overwrite,
      arguments.resources};
  return status_of(reproduce_paper(options, std::cout));
}

int plot_command(const Arguments& arguments) {
  PlotOptions options = arguments.plot;
  options.notice = arguments.resources.notice;
  for (const auto& file : plot_run(arguments.operands.front(), options))
    std::cout << file.string() << '\n';
  return kSuccess;
}

int table_command(const Arguments& arguments) {
  TableOptions options = arguments.table;
  options.notice = arguments.resources.notice;
  std::cout << to_table(load_summary(arguments.operands.front(), options.notice), options);
  return kSuccess;
}

int merge_command(const Arguments& arguments) {
  return report(merge({arguments.operands.begin(), arguments.operands.end()}, arguments.out,
                      arguments.overwrite, arguments.resources.notice),
                arguments);
}

int bench_command(const Arguments& arguments) {
  // The field's placements do not fit every scenario, and may take minutes at large sizes.
  Study usual;
  set_keys(usual, {"schemes=fp-bsum,global,fpas,fp-gd,fp-sca,sca-bsum,fp-bsum-hd"});
  benchmark(study_of(arguments, usual), {arguments.seconds, arguments.resources},
            format_of(arguments), std::cout);
  return kSuccess;
}

int info_command(const Arguments& arguments) {
  return status_of(describe_machine(arguments.self_test, format_of(arguments), std::cout,
                                    arguments.resources.notice));
}

int dispatch(int argc, char** argv, Terminal& terminal) {
  Arguments arguments;
  if (const auto status = parse_arguments(argc, argv, arguments)) return *status;
  terminal.attach(arguments.resources);
  const std::map<std::string, int (*)(const Arguments&)> commands{
      {"run", run_command},     {"draw", draw_command}, {"evaluate", evaluate_command},
      {"paper", paper_command}, {"plot", plot_command}, {"merge", merge_command},
      {"bench", bench_command}, {"info", info_command}, {"table", table_command}};
  const int status = commands.at(arguments.command)(arguments);
  if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
  return status;
}

}  // namespace

int run_program(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size is then an error like a full disk
  Terminal terminal;
  try {
    return dispatch(argc, argv, terminal);
  } catch (const InputError& error) {
    terminal.say(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    terminal.say("out of memory; lower --batch or --threads");
  } catch (const std::exception& error) {
    terminal.say(error.what());
  }
  return kFailure;
}

}  // namespace movant::cli
