#include "host/io/results/design_input.hpp"

#include "host/io/channels/channels_id.hpp"
#include "host/util/text.hpp"

namespace movant {

void read_designs(const std::filesystem::path& file, const Study& study, const Notice& notice,
                  const Progress& progress, const TakeDesign& take) {
  DesignSurvey survey(study);
  const auto see_and_take = [&](DesignEntry entry) {
    entry.design.channels_id = without_mark(std::move(entry.design.channels_id));
    survey.see(entry.design);
    take(std::move(entry));
  };
  if (lower_case(file.extension().string()) == ".mat") {
    read_mat_designs(file, study, survey, see_and_take);
  } else {
    read_json_designs(file, study, survey, progress, see_and_take);
  }
  survey.report(file.string(), notice);
}

}  // namespace movant
