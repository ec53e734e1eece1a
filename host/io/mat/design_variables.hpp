// The variables of a MATLAB file of designs, which may be a whole workspace. Those that nobody
// takes are named as ignored.
#pragma once

#include <map>

#include "host/io/mat/mat_reader.hpp"
#include "host/io/results/design_survey.hpp"

namespace movant {

class DesignVariables {
 public:
  DesignVariables(const std::filesystem::path& file, DesignSurvey& survey);

  // Names are in lower case, and stand for the file's in any case.
  [[nodiscard]] std::vector<std::string> untaken() const;
  [[nodiscard]] bool are_results() const { return are_results_; }

  // These take a variable, and are empty if there is none.
  MatArray numbers(const std::string& name);
  // Numbers come as text.
  std::vector<std::string> texts(const std::string& name);

  // These leave one that is not of this kind and size, as it must mean something else.
  std::vector<double> numbers_if(const std::string& name, std::size_t count);
  // Any number of rows, and that many columns over its further axes. One column may be a row.
  std::vector<double> columns_if(const std::string& name, std::size_t count);
  std::vector<std::string> texts_if(const std::string& name, std::size_t count);

  void leave(const std::string& name) { taken_.erase(spellings_.at(name)); }
  void ignore_the_rest();

 private:
  template <class Read>
  auto take_if(const std::string& name, std::size_t count, const Read& read);

  std::unique_ptr<MatReader> input_;
  DesignSurvey& survey_;
  bool are_results_;
  std::map<std::string, std::string> spellings_;
  std::set<std::string> taken_;  // as the file spells them
};

}  // namespace movant
