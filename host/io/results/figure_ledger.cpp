#include "host/io/results/figure_ledger.hpp"

#include "host/io/json_document.hpp"
#include "host/io/json_input.hpp"
#include "host/util/checksum.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

constexpr const char* kLedgerFile = ".movant-figures.json";
constexpr const char* kLedgerFormat = "movant-figures";
constexpr int kLedgerVersion = 1;

}  // namespace

std::string script_heading(const std::string& figure) {
  return fmt::format("# Run `gnuplot {}.gp` in this folder to draw the figure again.\n", figure);
}

FigureLedger::FigureLedger(std::filesystem::path folder) : folder_(std::move(folder)) {
  if (!std::filesystem::exists(folder_ / kLedgerFile)) {
    adopt_older_figures();
    return;
  }
  JsonInput input(folder_ / kLedgerFile);
  with_place([&] { return input.place(); },
             [&] {
               const JsonValue ledger = input.value();
               check_format(ledger, kLedgerFormat, kLedgerVersion);
               for (const auto [name, checksum] :
                    object_from(find_member(ledger, "files").value_or(ledger))) {
                 if (name.find('/') != std::string_view::npos)
                   refuse("{} is not a file of this folder", in_quotes(name));
                 checksums_[std::string(name)] = text_from(checksum);
               }
             });
}

// Releases before 0.2 kept no ledger. They wrote a script at once after its data, and then the
// pictures.
void FigureLedger::adopt_older_figures() {
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, absent)) {
    const std::string figure = entry.path().stem();
    const std::string heading = script_heading(figure);
    if (entry.path().extension() != ".gp" || start_of_file(entry, heading.size()) != heading ||
        !std::filesystem::exists(folder_ / (figure + ".csv")))
      continue;
    const auto delay =
        entry.last_write_time() - std::filesystem::last_write_time(folder_ / (figure + ".csv"));
    if (std::chrono::abs(delay) < std::chrono::seconds(1) &&
        start_of_file(entry, SIZE_MAX).ends_with("  unset output\n}\n"))
      record(figure + ".gp");
    if (delay > -std::chrono::seconds(1)) record(figure + ".csv");
    const auto drawn = std::min(entry.last_write_time(), entry.last_write_time() - delay);
    for (const char* format : kPictureFormats) {
      if (std::filesystem::last_write_time(folder_ / (figure + format), absent) <
          drawn + std::chrono::minutes(1))
        record(figure + format);
    }
  }
}

bool FigureLedger::is_untouched(const std::string& file) const {
  return checksums_.contains(file) && checksums_.at(file) == checksum_of_file(folder_ / file);
}

bool FigureLedger::is_edited(const std::string& file) const {
  return knows(file) && std::filesystem::exists(folder_ / file) && !is_untouched(file);
}

bool FigureLedger::wrote(const std::string& file, const std::string& text) const {
  return knows(file) && checksums_.at(file) == Checksum().add(text).text();
}

void FigureLedger::record(const std::string& file) {
  checksums_[file] = checksum_of_file(folder_ / file);
}

void FigureLedger::save() const {
  write_whole_file(
      folder_ / kLedgerFile,
      json_text({{"format", kLedgerFormat}, {"version", kLedgerVersion}, {"files", checksums_}}));
}

std::vector<std::string> FigureLedger::remove_untouched() {
  std::vector<std::string> left;
  for (const auto& [file, checksum] : checksums_) {
    if (!std::filesystem::is_regular_file(folder_ / file)) continue;
    if (is_untouched(file)) {
      std::filesystem::remove(folder_ / file);
    } else {
      left.push_back(file);
    }
  }
  // Those stay on record, so that a later figure takes them for edited, and not for its own.
  if (!left.empty()) {
    std::erase_if(checksums_, [&](const auto& entry) { return !is_edited(entry.first); });
    save();
    return left;
  }
  std::error_code not_empty;
  std::filesystem::remove(folder_ / kLedgerFile, not_empty);
  if (!checksums_.empty() && !std::filesystem::is_symlink(folder_))
    std::filesystem::remove(folder_, not_empty);
  checksums_.clear();
  return left;
}

}  // namespace movant
