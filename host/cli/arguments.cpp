#include "host/cli/arguments.hpp"
#include "host/cli/suggestions.hpp"

#include <CLI/CLI.hpp>
#include <cstdlib>
#include <iostream>

namespace movant::cli {
namespace {

// An option that is another way to write --set KEY=VALUE.
void add_key(CLI::App& command, Arguments& arguments, const char* option, const char* key,
             const char* value, const char* help) {
  const auto store = [&arguments, key](const std::vector<std::string>& values) {
    const bool is_list = std::string_view(key) == "schemes";
    arguments.settings.push_back(std::string(key) + '=' +
                                 (is_list ? CLI::detail::join(values) : values.back()));
  };
  command.add_option_function<std::vector<std::string>>(option, store, help)
      ->allow_extra_args(false)
      ->option_text(value);
}

void add_sampling(CLI::App& command, Arguments& arguments) {
  add_key(command, arguments, "-n,--realizations", "realizations", "N",
          "Default 10000, or all in --channels");
  add_key(command, arguments, "--seed", "seed", "S", "Default 1");
}

void add_precision(CLI::App& command, Arguments& arguments) {
  add_key(command, arguments, "--precision", "precision", "single|double",
          "Of the solver; rates are always scored in double. Default single");
}

void add_schemes(CLI::App& command, Arguments& arguments) {
  const std::string help = CLI::detail::join(all_schemes(), name_of, ", ") +
                           ". Each may carry keys, as in fpas:antennas=8:label=Fixed";
  add_key(command, arguments, "--scheme", "schemes", "A,B", help.c_str());
}

void add_scenario(CLI::App& command, Arguments& arguments) {
  command.add_option("scenario", arguments.scenario_file, "A scenario file")
      ->option_text("SCENARIO.toml");
  const auto store = [&arguments](const std::vector<std::string>& values) {
    arguments.settings.insert(arguments.settings.end(), values.begin(), values.end());
  };
  command
      .add_option_function<std::vector<std::string>>(
          "--set", store, "A scenario key; repeatable. `movant info` lists them")
      ->allow_extra_args(false)
      ->option_text("KEY=VALUE");
}

void add_sweep(CLI::App& command, Arguments& arguments) {
  command
      .add_option("--sweep", arguments.sweeps, "Or KEY=FROM:STEP:TO; several give their product")
      ->allow_extra_args(false)
      ->option_text("KEY=V1,V2");
}

void add_channels(CLI::App& command, Arguments& arguments) {
  add_key(command, arguments, "--channels", "channels", "FILE",
          "Given channels (.json, .csv, .mat) in place of random ones");
}

template <class Choice>
void add_choice(CLI::App& command, const char* option, Choice& choice,
                const std::vector<std::string>& words, const char* help) {
  const auto store = [&choice, words](const std::string& word) {
    choice = static_cast<Choice>(std::find(words.begin(), words.end(), word) - words.begin());
  };
  command.add_option_function<std::string>(option, store, help)
      ->transform(CLI::IsMember(words, CLI::ignore_case))
      ->option_text(CLI::detail::join(words, "|"));
}

void add_resources(CLI::App& command, Resources& resources) {
  add_choice(command, "--backend", resources.backend, {"auto", "cpu", "cuda"},
             "auto takes a GPU if one works and the job is long enough");
  add_choice(command, "--route", resources.route, {"auto", "fused", "library"},
             "On a GPU; auto goes by operation counts");
  // To the library 0 means the default. It checks the upper limits.
  const auto positive = [](const std::string& text) -> std::string {
    return std::strtod(text.c_str(), nullptr) >= 1 ? "" : "it must be a whole number from 1 up";
  };
  command.add_option("--threads", resources.threads, "Default every core")
      ->check(positive)
      ->option_text("T");
  command
      .add_option("--batch", resources.batch, "Realizations at a time; default to fit the memory")
      ->check(positive)
      ->option_text("B");
  command.add_option("--devices", resources.devices, "The GPUs to use; default the first")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->option_text("0,1");
}

CLI::Option* add_out(CLI::App& command, Arguments& arguments, const char* value, const char* help) {
  command.add_flag("--overwrite", arguments.overwrite, "Replace what movant wrote to --out before");
  const CLI::Validator not_empty(
      [](const std::string& name) { return name.empty() ? "the name is empty" : ""; }, "");
  return command.add_option("-o,--out", arguments.out, help)->check(not_empty)->option_text(value);
}

void add_json(CLI::App& command, Arguments& arguments) {
  command.add_flag("--json", arguments.json, "Print JSON in place of the table");
}

void add_slack(CLI::App& command, Arguments& arguments) {
  command
      .add_option("--slack", arguments.slack,
                  "How far a design may pass a limit, relatively; default 1e-6")
      ->option_text("S");
}

void add_run(CLI::App& run, Arguments& arguments) {
  add_scenario(run, arguments);
  add_schemes(run, arguments);
  add_sweep(run, arguments);
  add_sampling(run, arguments);
  add_key(run, arguments, "--until", "until", "WIDTH",
          "Stop once the 95% intervals are this narrow, as 0.01 or 10%; -n is then the most");
  add_channels(run, arguments);
  run.add_option("--solutions", arguments.solutions,
                 "Your designs, from .mat or JSON Lines, as one more scheme; repeatable")
      ->allow_extra_args(false)
      ->option_text("NAME=FILE");
  add_slack(run, arguments);
  add_precision(run, arguments);
  add_resources(run, arguments.resources);
  add_out(run, arguments, "DIR", "Write the summary, each realization's rates and the scenario");
  run.add_option("--save", arguments.saves, "Also write these to --out")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->transform(CLI::IsMember({"solutions", "trace", "mat"}, CLI::ignore_case))
      ->option_text("solutions,trace,mat");
  run.add_flag("--resume", arguments.resume,
               "Continue the run in --out, or extend it to a larger -n");
  run.add_option("--shard", arguments.shard, "Do part I of N, from 0")->option_text("I/N");
  run.add_flag("--no-mpi", arguments.no_mpi, "Work alone, even under mpirun or srun");
  add_json(run, arguments);
}

void add_folder(CLI::App& command, Arguments& arguments) {
  command.add_option("folder", arguments.operands, "The run's --out")
      ->required()
      ->expected(1)
      ->option_text("DIR");
}

void add_quantity(CLI::App& command, std::string& quantity) {
  command
      .add_option("-y,--quantity", quantity,
                  CLI::detail::join(all_quantities(), ", ") + "; default the objective")
      ->option_text("NAME");
}

void add_table(CLI::App& table, Arguments& arguments) {
  add_folder(table, arguments);
  table.add_flag("--latex", arguments.table.latex, "For a paper; it needs no package");
  add_quantity(table, arguments.table.quantity);
  table.add_flag("--percentiles", arguments.table.percentiles,
                 "Add the 5th, 50th and 95th, with their intervals");
  table
      .add_option_function<int>(
          "--digits", [&](const int& digits) { arguments.table.digits = digits; },
          "After the point; default 3, or more for narrow intervals")
      ->option_text("D");
}

void add_commands(CLI::App& app, Arguments& arguments) {
  add_run(*app.add_subcommand("run", "Monte Carlo over random or given channels"), arguments);

  CLI::App& draw = *app.add_subcommand("draw", "Write the channels that run would use");
  add_scenario(draw, arguments);
  add_sweep(draw, arguments);
  add_sampling(draw, arguments);
  add_channels(draw, arguments);
  add_out(draw, arguments, "FILE",
          "Ends in .json, .csv or .mat; a sweep gives names such as c.paths=2.mat")
      ->required();
  draw.add_flag("--estimate", arguments.estimate,
                "Write what a solver sees: with the scenario's errors, or in another fade");
  draw.add_flag("--v7.3", arguments.mat_v73, "Write a .mat file in MATLAB's HDF5 format, not v5");

  CLI::App& evaluate = *app.add_subcommand(
      "evaluate", "Score anyone's solutions, and name the constraints that they break");
  add_scenario(evaluate, arguments);
  add_channels(evaluate, arguments);
  add_key(evaluate, arguments, "--seed", "seed", "S",
          "Of the random channels, without --channels; default 1");
  evaluate
      .add_option("--solutions", arguments.solutions,
                  "A .mat file, or lines in the form of solutions.jsonl")
      ->required()
      ->expected(1)
      ->allow_extra_args(false)
      ->option_text("FILE");
  add_slack(evaluate, arguments);
  add_json(evaluate, arguments);

  CLI::App& paper = *app.add_subcommand("paper", "The paper's experiments, figures and claims");
  paper
      .add_option("figures", arguments.operands,
                  "Default all: time, convergence, antennas, region, power, paths, si, "
                  "angle-error, gain-error, tradeoff")
      ->option_text("FIGURE...");
  add_sampling(paper, arguments);
  add_precision(paper, arguments);
  add_resources(paper, arguments.resources);
  add_out(paper, arguments, "DIR", "For the figures, their data and the claims")->required();

  CLI::App& plot = *app.add_subcommand("plot", "Figures from a run's folder");
  add_folder(plot, arguments);
  plot.add_option_function<std::int64_t>(
          "--realization", [&](const std::int64_t& index) { arguments.plot.realization = index; },
          "Whose antennas to map; default the first")
      ->option_text("R");
  plot.add_option("--point", arguments.plot.point, "The sweep point of the maps, from 0")
      ->option_text("I");
  plot.add_option("-x,--x-axis", arguments.plot.x,
                  "A swept key; default the one with the most values")
      ->option_text("KEY");
  add_quantity(plot, arguments.plot.quantity);
  plot.add_option("--curves", arguments.plot.curves,
                  "A second swept key, with a curve for each value")
      ->option_text("KEY");

  add_table(*app.add_subcommand("table", "The tables of a finished run, as text or LaTeX"),
            arguments);

  CLI::App& merge = *app.add_subcommand("merge", "Join shards");
  merge.add_option("folders", arguments.operands, "Every shard's --out")
      ->required()
      ->option_text("DIR...");
  add_out(merge, arguments, "DIR", "For the joined results")->required();
  add_json(merge, arguments);

  CLI::App& bench = *app.add_subcommand("bench", "Throughput on this machine");
  add_scenario(bench, arguments);
  add_schemes(bench, arguments);
  add_resources(bench, arguments.resources);
  bench.add_option("--seconds", arguments.seconds, "For each measurement; default 0.5")
      ->option_text("S");
  add_json(bench, arguments);

  CLI::App& info =
      *app.add_subcommand("info", "Backends, devices, instruction set, limits and keys");
  info.add_flag("--self-test", arguments.self_test,
                "Check every backend against the others and the plain reference");
  add_json(info, arguments);
}

// Its options and commands, as they are typed.
std::vector<std::string> known_words(const CLI::App& command) {
  std::vector<std::string> words;
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) words.push_back("--" + name);
  }
  for (const CLI::App* below : command.get_subcommands({})) words.push_back(below->get_name());
  return words;
}

}  // namespace

std::optional<int> parse_arguments(int argc, char** argv, Arguments& arguments) {
  CLI::App app("Monte Carlo for full-duplex multi-user MIMO with movable antennas", "movant");
  app.set_version_flag("--version", std::string("movant ") + version());
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  add_commands(app, arguments);
  const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  if (const std::string advice = missing_equals_sign(words); !advice.empty()) {
    std::cerr << "movant: " << advice << '\n';
    return kBadInput;
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const bool in_command = !app.get_subcommands().empty();
    std::cerr << "movant: " << error.what() << "\nmovant: "
              << suggestion_for(words,
                                known_words(in_command ? *app.get_subcommands().front() : app),
                                in_command)
              << '\n';
    return kBadInput;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return kBadInput;
  }
  arguments.command = app.get_subcommands().front()->get_name();
  return std::nullopt;
}

}  // namespace movant::cli
