#include "host/cli/suggestions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/util/spelling.hpp"
#include "movant/scenario.hpp"

namespace movant::cli {
namespace {

bool is_setting(const std::string& setting) {
  try {
    Study scratch;
    set_keys(scratch, {setting});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::string missing_equals_sign(const std::vector<std::string>& words) {
  for (std::size_t i = 0; i + 2 < words.size(); ++i) {
    if ((words[i] != "--set" && words[i] != "--sweep") || words[i + 2].starts_with("--")) continue;
    const std::string& key = words[i + 1];
    if (key.find('=') != std::string::npos) continue;
    const std::string& next = words[i + 2];
    const std::string value = next == "=" && i + 3 < words.size()
                                  ? words[i + 3]
                                  : next.substr(next.starts_with('=') ? 1 : 0);
    return fmt::format("{0} takes KEY=VALUE as one word; did you mean {0} {1}={2}?", words[i], key,
                       value);
  }
  return "";
}

std::string suggestion_for(const std::vector<std::string>& words,
                           const std::vector<std::string>& known, bool in_command) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::size_t equals = words[i].find('=');
    const std::string word = words[i].substr(0, equals);
    if ((in_command && !word.starts_with("--")) || std::count(known.begin(), known.end(), word) > 0)
      continue;
    const std::string nearest = nearest_word(word, known);
    if (edit_distance(word, nearest) <= 2) return fmt::format("did you mean {}?", nearest);
    std::string key = word.substr(std::min(word.find_first_not_of('-'), word.size()));
    std::replace(key.begin(), key.end(), '-', '_');
    const std::string value = equals != std::string::npos ? words[i].substr(equals + 1)
                              : i + 1 < words.size()      ? words[i + 1]
                                                          : "";
    for (const std::string& tried : {value, std::string("true")}) {
      if (is_setting(fmt::format("{}={}", key, tried)))
        return fmt::format("did you mean --set {}={}?", key, tried);
    }
    for (const std::string& option : known) {
      if (word.size() > 4 && (option.starts_with(word) || word.starts_with(option)))
        return fmt::format("did you mean {}?", option);
    }
  }
  return "--help lists the options";
}

}  // namespace movant::cli
