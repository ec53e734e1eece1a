#include "host/plots/gnuplot.hpp"

#include "host/plots/chart.hpp"
#include "host/util/file.hpp"
#include "host/util/messages.hpp"
#include "host/util/process.hpp"
#include "host/util/text.hpp"

namespace movant {
namespace {

std::string script_of(const Drawing& drawing) {
  const double height = drawing.height_inches;
  std::string commands = "  " + drawing.commands;
  replace_all(commands, "\n", "\n  ");
  return script_heading(drawing.name) +
         fmt::format(R"(set encoding utf8
set datafile separator ','
data = '{name}.csv'
do for [format in 'pdf svg png'] {{
  if (format eq 'pdf') {{
    set terminal pdfcairo enhanced size {width}in,{height:.2f}in font 'Liberation Serif,11' linewidth 1
    marker = 0.45
  }}
  if (format eq 'svg') {{
    set terminal svg enhanced size {svg_width:.0f},{svg_height:.0f} font 'Liberation Serif,16' background 'white' linewidth 1.4
    marker = 0.9
  }}
  if (format eq 'png') {{
    set terminal pngcairo enhanced size {png_width:.0f},{png_height:.0f} font 'Liberation Serif,11' fontscale 2.1 linewidth 2.1
    marker = 1.9
  }}
  set output '{name}.'.format
{commands}
  unset output
}}
)",
                     fmt::arg("name", drawing.name), fmt::arg("width", kColumnInches),
                     fmt::arg("height", height), fmt::arg("svg_width", 144 * kColumnInches),
                     fmt::arg("svg_height", 144 * height),
                     fmt::arg("png_width", 300 * kColumnInches),
                     fmt::arg("png_height", 300 * height), fmt::arg("commands", commands));
}

// A font of colour pictures does not count, since a PDF would hold it as Type 3. Without
// fontconfig's program, only the alphabets of the figures' own font are known.
std::optional<bool> has_font_for(char32_t code) {
  constexpr char32_t kAfterCyrillic = 0x460;
  if (code < 0x7F || code == U'–') return true;
  std::string fonts;
  const std::string pattern =
      fmt::format(":charset={:x}:outline=true:color=false", static_cast<std::uint32_t>(code));
  if (run_process({"fc-list", pattern}, ".", &fonts).value_or(false)) return !fonts.empty();
  return code < kAfterCyrillic ? std::optional(true) : std::nullopt;
}

}  // namespace

std::string gnuplot_string(std::string_view text) {
  std::string literal;
  for (const unsigned char c : text) literal += c < 0x20 ? ' ' : static_cast<char>(c);
  replace_all(literal, "'", "''");
  return '\'' + literal + '\'';
}

Gallery::Gallery(std::filesystem::path folder, Notice notice)
    : folder_(std::move(folder)), notice_(std::move(notice)), ledger_(folder_) {
  make_folder(folder_);
}

void Gallery::check_room_for(const std::string& name) const {
  const std::string heading = script_heading(name);
  if (ledger_.knows(name + ".csv") ||
      start_of_file(folder_ / (name + ".gp"), heading.size()) == heading)
    return;
  for (const char* format : {".csv", ".pdf", ".svg", ".png"}) {
    if (std::filesystem::exists(folder_ / (name + format)) && !ledger_.knows(name + format))
      refuse("{}: a figure would replace this file, which movant did not write; move it",
             (folder_ / (name + format)).string());
  }
}

void Gallery::add(const Drawing& drawing) {
  check_room_for(drawing.name);
  const std::string data_file = drawing.name + ".csv";
  const std::string script_file = drawing.name + ".gp";
  const std::string data = as_csv(drawing.data);
  const std::string script = drawable(script_of(drawing), drawing.labels);
  const bool edited = std::filesystem::exists(folder_ / script_file) &&
                      !ledger_.is_untouched(script_file) &&
                      start_of_file(folder_ / script_file, SIZE_MAX) != script;
  const bool same_data =
      ledger_.wrote(data_file, data) || start_of_file(folder_ / data_file, SIZE_MAX) == data;
  if (same_data && !edited && keeps_edited(drawing.name)) return;
  // Pictures of earlier data must not be left beside the new.
  for (const char* format : kPictureFormats) {
    if (!edited || !same_data) clear_away(drawing.name + format);
  }
  if (!same_data) clear_away(data_file);
  if (!ledger_.is_edited(data_file)) write(data_file, data);
  if (edited) {
    // A script can run any command, and the folder may have come from someone else.
    const std::string kept =
        (folder_ / script_file).string() + " was edited, so it is kept and not run";
    if (ledger_.knows(script_file) ? ledger_.wrote(script_file, script) : same_data) {
      tell(notice_, fmt::format("{}; run `gnuplot {}` there, or remove it to get movant's", kept,
                                script_file));
    } else {
      warn(notice_, kept +
                        ". It was written for other results, and may draw these under the wrong "
                        "names or without their marks; move it, and plot again");
    }
  } else {
    write(script_file, script);
    if (has_gnuplot_) render(drawing.name);
  }
}

bool Gallery::keeps_edited(const std::string& name) {
  std::vector<std::string> edited;
  for (const char* format : {".csv", ".pdf", ".svg", ".png"}) {
    if (ledger_.is_edited(name + format)) edited.push_back((folder_ / (name + format)).string());
  }
  if (edited.empty()) return false;
  tell(notice_, fmt::format("{} was edited, so the figure is left as it is; move that to get "
                            "movant's",
                            joined(edited, ", ")));
  return true;
}

void Gallery::clear_away(const std::string& file) {
  if (ledger_.is_untouched(file)) {
    std::filesystem::remove(folder_ / file);
  } else if (std::filesystem::exists(folder_ / file)) {
    const std::filesystem::path kept = name_for_edited(folder_ / file);
    std::filesystem::rename(folder_ / file, kept);
    tell(notice_,
         fmt::format("{} is not as movant wrote it, so it is kept as {}", file, kept.string()));
  }
  ledger_.forget(file);
}

void Gallery::write(const std::string& file, const std::string& text) {
  write_whole_file(files_.emplace_back(folder_ / file), text);
  ledger_.record(file);
  ledger_.save();
}

// Gnuplot would cover half of the figure with the box that stands for a missing character.
std::string Gallery::drawable(std::string script, const std::vector<std::string>& labels) {
  for (const std::string& label : labels) {
    std::string lacking;
    std::string doubtful;
    for (const auto& [code, bytes] : characters_of(label)) {
      const bool is_new = !has_font_.contains(code);
      if (is_new) has_font_[code] = has_font_for(code);
      if (has_font_[code] == false) replace_all(script, bytes, "?");
      if (is_new && has_font_[code] != true) (has_font_[code] ? lacking : doubtful) += bytes;
    }
    if (!lacking.empty())
      warn(notice_, fmt::format("no font here can draw {} in the label {}, so ? stands there; "
                                "install one that can, or choose another label",
                                in_quotes(lacking), in_quotes(label)));
    if (!doubtful.empty())
      warn(notice_, fmt::format("without fc-list, it is not known whether a font can draw {} in "
                                "the label {}; look at the figures",
                                in_quotes(doubtful), in_quotes(label)));
  }
  return script;
}

void Gallery::render(const std::string& name) {
  const std::optional<bool> drawn =
      run_process({"gnuplot", "--default-settings", name + ".gp"}, folder_);
  if (!drawn) {
    has_gnuplot_ = false;
    tell(notice_,
         "gnuplot was not found, so only each figure's data and script are written. Install it "
         "(apt install gnuplot-nox), and run `gnuplot NAME.gp` in " +
             folder_.string());
    return;
  }
  if (!*drawn) {
    // Any that were there before have been cleared away.
    for (const char* format : kPictureFormats) std::filesystem::remove(folder_ / (name + format));
    throw std::runtime_error(fmt::format(
        "gnuplot failed on {}, as it says above; it needs the terminals pdfcairo, svg and pngcairo",
        (folder_ / (name + ".gp")).string()));
  }
  for (const char* format : kPictureFormats) {
    files_.push_back(folder_ / (name + format));
    ledger_.record(name + format);
  }
  ledger_.save();
}

}  // namespace movant
