// Writing a figure's data and script, and running gnuplot on them.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/io/results/figure_ledger.hpp"
#include "host/util/table.hpp"
#include "movant/common.hpp"

namespace movant {

// Text for a script. Gnuplot neither expands nor runs anything between single quotes.
std::string gnuplot_string(std::string_view text);

// A figure one IEEE column wide. `commands` draw it from NAME.csv.
struct Drawing {
  std::string name;
  TextTable data;
  std::string commands;
  double height_inches;
  std::vector<std::string> labels = {};  // users' text in it
};

// A folder of figures.
class Gallery {
 public:
  Gallery(std::filesystem::path folder, Notice notice);

  // Refuses if a file with that figure's name is there, and movant never drew the figure.
  void check_room_for(const std::string& name) const;
  // Writes NAME.csv and NAME.gp, and with gnuplot NAME.pdf, NAME.svg and NAME.png. Nothing that
  // was edited is lost. A script stays, and so does the rest while the data are the same; new data
  // give the edited files another name.
  void add(const Drawing& drawing);
  // For a file that goes with the figures.
  [[nodiscard]] bool was_edited(const std::string& file) const { return ledger_.is_edited(file); }
  [[nodiscard]] bool knows(const std::string& file) const { return ledger_.knows(file); }
  void write(const std::string& file, const std::string& text);
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

 private:
  bool keeps_edited(const std::string& name);
  void clear_away(const std::string& file);
  std::string drawable(std::string script, const std::vector<std::string>& labels);
  void render(const std::string& name);

  std::filesystem::path folder_;
  Notice notice_;
  FigureLedger ledger_;
  std::vector<std::filesystem::path> files_;
  bool has_gnuplot_ = true;
  std::map<char32_t, std::optional<bool>> has_font_;  // by character; empty if it is not known
};

}  // namespace movant
