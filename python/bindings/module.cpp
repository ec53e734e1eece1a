// movant._core: the public API with arrays in place of lists. python/movant makes it pleasant.
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "host/cli/program.hpp"
#include "host/commands/draw.hpp"
#include "host/commands/evaluate_designs.hpp"
#include "host/io/channels/channels_id.hpp"
#include "host/run/job.hpp"
#include "host/study/chosen_scheme.hpp"
#include "host/util/messages.hpp"
#include "python/bindings/kept_rows.hpp"
#include "python/bindings/results.hpp"

namespace movant::python {
namespace {

using Texts = std::vector<std::string>;
using Path = std::filesystem::path;
using Positions = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

template <class Action>
auto without_gil(const Action& action) {
  const nb::gil_scoped_release released;
  return action();
}

using Layers = std::vector<std::pair<Texts, Texts>>;

// Each layer of settings and sweeps outranks all before it, as --set and --sweep do a file.
Study study_from(const std::optional<Path>& file, const Layers& layers) {
  Study study = file ? read_study(*file) : Study{};
  for (const auto& [settings, sweeps] : layers) {
    set_keys(study, settings);
    set_sweeps(study, sweeps);
  }
  return study;
}

// Every key, as summary.json has them.
std::string settings_of(const Study& study) {
  Summary summary;
  summary.study = study;
  return to_json(summary);
}

std::string settings_of(const DesignRequest& request) {
  Study study;
  study.scenario = request.scenario;
  study.seed = request.seed;
  study.precision = request.precision;
  return settings_of(study);
}

// A name, arrays or a file or a function, and the numbers of the channels.
using Source = std::tuple<std::string, nb::object, std::vector<std::int64_t>>;

// The function outlasts the run. What it raises comes back as its message.
GivenScheme given_scheme(const Source& given) {
  const auto& [name, held_source, numbers] = given;
  const nb::handle source = held_source;
  if (nb::isinstance<nb::dict>(source))
    return {name, {}, {}, designs_of(nb::cast<nb::dict>(source)), numbers};
  if (PyCallable_Check(source.ptr()) == 0) return {name, {}, nb::cast<Path>(source), {}, numbers};
  return {name, [source](const DesignRequest& request) {
            const nb::gil_scoped_acquire held;
            const nb::object answer = source(arrays_of(request.channels), settings_of(request),
                                             request.numbers, request.channels.front().is_estimate);
            if (nb::isinstance<nb::str>(answer))
              throw std::runtime_error(nb::cast<std::string>(answer));
            return designs_of(nb::cast<nb::dict>(answer));
          }};
}

// Fills `found` with what there is, also if the run throws.
void run_study(const Study& study, RunOptions options, const std::optional<nb::dict>& channels,
               const std::vector<Source>& given, bool keep_solutions, nb::dict& found) {
  KeptRows rows;
  rows.has_targets = has_targets(study);
  std::vector<Solution> solutions;
  if (channels) options.channels = channel_set_of(*channels);
  for (const Source& source : given) options.given.push_back(given_scheme(source));
  options.on_rows = [&](const std::vector<Row>& more) { rows.rows.add(more); };
  options.on_user_rates = [&](const std::vector<double>& more) { rows.user_rates.add(more); };
  if (keep_solutions)
    options.on_solution = [&](const Solution& solution) { solutions.push_back(solution); };
  try {
    const Summary summary = without_gil([&] { return run(study, options); });
    found["json"] = to_json(summary);
    found["csv"] = to_csv(summary);
    found["table"] = to_table(summary);
    if (keep_solutions) found["solutions"] = solutions_by_point(summary, std::move(solutions));
    rows.users = user_columns_of(summary.study);
    rows.has_targets = has_targets(summary.study);  // designs may bring keys of their own
  } catch (const SchemeError&) {
    if (!channels && study.channels.empty()) rows.users = user_columns_of(study);
    found["rows"] = rows.arrays();
    throw;
  }
  found["rows"] = rows.is_large() ? nb::cast(std::move(rows)) : nb::object(rows.arrays());
}

// The arrays, and whether they are known to be an estimate.
std::pair<nb::dict, bool> channels_for(const Study& study, bool estimate, const Hear& hear,
                                       const Progress& progress) {
  constexpr std::int64_t kBetweenReports = 4096;
  std::vector<Channels> all;
  const bool is_estimate = without_gil([&] {
    const ChannelSource source = open_channel_source(study, estimate, Listener{hear});
    const std::int64_t count = source.extent.realizations;
    for (std::int64_t r = 0; r < count; ++r) {
      if (r % kBetweenReports == 0) progress(r, count);
      all.push_back(source.get(r));
    }
    progress(count, count);
    return source.extent.is_marked_estimate;
  });
  return {arrays_of(all), is_estimate};
}

nb::list evaluations(const Study& study, const nb::dict& channels, const Source& source,
                     const RunOptions& options) {
  const ChannelSet set = channel_set_of(channels);
  const GivenScheme scheme = given_scheme(source);
  nb::list all;
  for (const Evaluation& one : without_gil([&] {
         return evaluate_designs(study, set, scheme, options.slack, options.resources);
       })) {
    nb::list violations;
    for (const Violation& violation : one.violations)
      violations.append(nb::make_tuple(violation.constraint, violation.detail));
    all.append(nb::make_tuple(one.rate, one.downlink_rates, one.uplink_rates, violations,
                              one.power_dbm, one.meets_targets));
  }
  return all;
}

nb::object scores_of(const Study& study, const nb::dict& channels, const Positions& tx,
                     const Positions& rx, const RunOptions& options) {
  const ChannelSet set = channel_set_of(channels);
  auto* rates = new std::vector<double>();
  const nb::capsule owner(
      rates, [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  *rates = without_gil([&] {
    mention_idle_sweeps(study, options.resources.notice);
    return rates_at(study.scenario, set,
                    {static_cast<std::int64_t>(tx.shape(1)), tx.data(), rx.data()},
                    options.resources, study.precision, study.seed);
  });
  return nb::ndarray<nb::numpy, double>(rates->data(), {tx.shape(0), tx.shape(1)}, owner).cast();
}

// File names need not be UTF-8.
int command_line(const std::vector<nb::bytes>& given) {
  Texts words;
  words.reserve(given.size());
  for (const nb::bytes& word : given) words.emplace_back(word.c_str());
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  return without_gil(
      [&] { return cli::run_program(static_cast<int>(words.size()), arguments.data()); });
}

template <class Member>
void bind_resource(nb::class_<RunOptions>& options, const char* name, Member Resources::*member) {
  options.def_prop_rw(
      name, [=](const RunOptions& of) { return of.resources.*member; },
      [=](RunOptions& of, const Member& value) { of.resources.*member = value; });
}

// _core.pyi describes these.
void bind_keys(nb::module_& module) {
  nb::list run_keys;
  nb::list list_keys;
  nb::dict parts;
  nb::dict unset;
  nb::list channel_keys;
  nb::list error_keys;
  nb::list statistics_keys;
  for (const Key& key : all_keys()) {
    const nb::object name = nb::cast(key.name);
    if (key.kind_of(",") == ValueKind::kNumbers) list_keys.append(name);
    if (key.affects(Key::kRandomChannel)) channel_keys.append(name);
    if (key.affects(Key::kError)) error_keys.append(name);
    if (key.affects(Key::kStatistics)) statistics_keys.append(name);
    if (!key.parts.empty()) parts[name] = split(key.parts, ' ');
    if (key.affects(Key::kRun)) {
      run_keys.append(name);
    } else if (key.get({}).empty()) {
      unset[name] = key.storage.may_be_empty ? nb::none() : nb::cast(0);
    }
  }
  module.attr("RUN_KEYS") = run_keys;
  module.attr("LIST_KEYS") = list_keys;
  module.attr("PARTS") = parts;
  module.attr("UNSET") = unset;
  module.attr("CHANNEL_KEYS") = channel_keys;
  module.attr("ERROR_KEYS") = error_keys;
  module.attr("STATISTICS_KEYS") = statistics_keys;
}

void bind(nb::module_& module) {
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  const nb::exception<SchemeError> scheme_error(module, "SchemeError", PyExc_RuntimeError);
  nb::enum_<Backend>(module, "Backend")
      .value("auto", Backend::kAuto)
      .value("cpu", Backend::kCpu)
      .value("cuda", Backend::kCuda);
  nb::enum_<Route>(module, "Route")
      .value("auto", Route::kAuto)
      .value("fused", Route::kFused)
      .value("library", Route::kLibrary);
  nb::enum_<NoticeKind>(module, "NoticeKind")
      .value("routine", NoticeKind::kRoutine)
      .value("remark", NoticeKind::kRemark)
      .value("warning", NoticeKind::kWarning);
  nb::class_<Study>(module, "Study")
      .def(
          "__init__",
          [](Study* study, const std::optional<Path>& file, const Layers& layers) {
            new (study) Study(study_from(file, layers));
          },
          nb::arg("file").none(), nb::arg("layers"))
      .def("describe", nb::overload_cast<const Study&>(settings_of));
  nb::class_<RunOptions> options(module, "Options");
  options.def(nb::init<>())
      .def_rw("out", &RunOptions::out)
      .def_rw("save_solutions", &RunOptions::save_solutions)
      .def_rw("save_trace", &RunOptions::save_trace)
      .def_rw("save_mat", &RunOptions::save_mat)
      .def_rw("overwrite", &RunOptions::overwrite)
      .def_rw("resume", &RunOptions::resume)
      .def_rw("shard_index", &RunOptions::shard_index)
      .def_rw("shard_count", &RunOptions::shard_count)
      .def_rw("inputs", &RunOptions::inputs)
      .def_rw("slack", &RunOptions::slack)
      .def("stopper",
           [](RunOptions& of) -> std::function<void()> {
             const auto flag = std::make_shared<std::atomic<bool>>();
             of.resources.stop = flag;
             return [flag] { *flag = true; };
           })
      .def("listen",
           [](RunOptions& of, const Hear& hear) { of.resources.notice = Listener{hear}; });
  bind_resource(options, "backend", &Resources::backend);
  bind_resource(options, "route", &Resources::route);
  bind_resource(options, "threads", &Resources::threads);
  bind_resource(options, "batch", &Resources::batch);
  bind_resource(options, "devices", &Resources::devices);
  bind_resource(options, "progress", &Resources::progress);
  bind_resource(options, "reading_progress", &Resources::reading_progress);
  bind_resource(options, "narrowing", &Resources::narrowing);
  nb::class_<KeptRows>(module, "KeptRows").def("arrays", &KeptRows::arrays);

  bind_keys(module);
  bind_results(module);
  module.def("run", run_study, nb::arg("study"), nb::arg("options"), nb::arg("channels").none(),
             nb::arg("given"), nb::arg("keep_solutions"), nb::arg("found"));
  module.def("channels", channels_for);
  module.def("write_channels", [](const nb::dict& channels, const Path& file, bool overwrite) {
    const ChannelSet set = channel_set_of(channels);
    without_gil([&] { write_channel_set(set, file, {.overwrite = overwrite, .notice = {}}); });
  });
  module.def("channels_id", [](const nb::dict& channels) {
    return stated_id_of(source_of(channel_set_of(channels)));
  });
  module.def("evaluate", evaluations);
  module.def("rates_at", scores_of);
  module.def("scheme_name", [](const std::string& text) { return parse_scheme(text).name; });
  module.def("all_quantities", all_quantities);
  module.def("version", version);
  module.def("main", command_line);
}

}  // namespace
}  // namespace movant::python

NB_MODULE(_core, module) { movant::python::bind(module); }
