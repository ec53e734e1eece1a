#include "host/io/mat/design_variables.hpp"

#include "host/study/keys.hpp"
#include "host/util/messages.hpp"
#include "host/util/numbers.hpp"
#include "host/util/text.hpp"

namespace movant {

DesignVariables::DesignVariables(const std::filesystem::path& file, DesignSurvey& survey)
    : input_(MatReader::open(file)),
      survey_(survey),
      are_results_(input_->text("format") == "movant-results") {
  for (const std::string& name : input_->names()) {
    const std::string plain = lower_case(name);
    if (name == plain || !spellings_.contains(plain)) spellings_[plain] = name;
  }
}

std::vector<std::string> DesignVariables::untaken() const {
  std::vector<std::string> names;
  for (const auto& [name, spelling] : spellings_) {
    if (!taken_.contains(spelling)) names.push_back(name);
  }
  return names;
}

MatArray DesignVariables::numbers(const std::string& name) {
  if (!spellings_.contains(name)) return {};
  return input_->read(*taken_.insert(spellings_[name]).first);
}

std::vector<std::string> DesignVariables::texts(const std::string& name) {
  if (!spellings_.contains(name)) return {};
  if (input_->is_text(spellings_[name]))
    return input_->texts(*taken_.insert(spellings_[name]).first);
  std::vector<std::string> words;
  for (const double number : numbers(name).real) words.push_back(number_text(number));
  return words;
}

template <class Read>
auto DesignVariables::take_if(const std::string& name, std::size_t count, const Read& read) {
  decltype(read()) values;
  try {
    values = read();
  } catch (const InputError&) {
    values.clear();
  }
  if (values.size() == count || !spellings_.contains(name)) return values;
  leave(name);
  return decltype(values){};
}

std::vector<double> DesignVariables::numbers_if(const std::string& name, std::size_t count) {
  return take_if(name, count, [&] { return numbers(name).real; });
}

std::vector<double> DesignVariables::columns_if(const std::string& name, std::size_t count) {
  if (!spellings_.contains(name)) return {};
  try {
    MatArray array = numbers(name);
    if (array.real.size() == array.extent(0) * count || (count == 1 && array.extent(0) == 1))
      return std::move(array.real);
  } catch (const InputError&) {
    // It is no array of numbers.
  }
  leave(name);
  return {};
}

std::vector<std::string> DesignVariables::texts_if(const std::string& name, std::size_t count) {
  return take_if(name, count, [&] { return texts(name); });
}

void DesignVariables::ignore_the_rest() {
  for (const std::string& name : input_->names()) {
    if (are_results_ || taken_.contains(name)) continue;
    survey_.ignore(name, [&](const char* known) { return spellings_.contains(known); });
    if (std::ranges::count(all_keys(), name, &Key::name) == 0) continue;
    for (const double value : numbers_if(name, 1)) survey_.compare(name, value);
  }
}

}  // namespace movant
