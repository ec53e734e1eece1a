// Which files in a folder of figures are as movant wrote them. Only those may be removed or
// replaced.
#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace movant {

inline constexpr const char* kFiguresFolder = "figures";
inline constexpr std::array kPictureFormats{".pdf", ".svg", ".png"};

// The first line of a figure's script.
std::string script_heading(const std::string& figure);

class FigureLedger {
 public:
  explicit FigureLedger(std::filesystem::path folder);

  [[nodiscard]] bool knows(const std::string& file) const { return checksums_.contains(file); }
  [[nodiscard]] bool is_untouched(const std::string& file) const;
  // It is there, and movant wrote something else under that name.
  [[nodiscard]] bool is_edited(const std::string& file) const;
  // Whether that is what movant last wrote to the file.
  [[nodiscard]] bool wrote(const std::string& file, const std::string& text) const;
  void forget(const std::string& file) { checksums_.erase(file); }
  // After movant has written it.
  void record(const std::string& file);
  void save() const;
  // Returns the files that were edited, and so are left.
  std::vector<std::string> remove_untouched();

 private:
  void adopt_older_figures();

  std::filesystem::path folder_;
  std::map<std::string, std::string> checksums_;
};

}  // namespace movant
