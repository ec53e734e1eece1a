#include "host/io/results/design_input.hpp"

#include <set>

#include "host/io/json_input.hpp"
#include "host/io/results/solution_input.hpp"
#include "host/util/messages.hpp"
#include "host/util/spelling.hpp"
#include "host/util/text.hpp"

namespace movant {

void check_design_name(std::string_view name) {
  constexpr std::array kNames{"tx_positions",  "rx_positions",   "tx_beamformer",
                              "rx_beamformer", "uplink_power_w", "realization"};
  if (name.ends_with("_positions_mm") ||
      std::count(kNames.begin(), kNames.end(), lower_case(name)) > 0)
    return;
  for (const char* known : kNames) {
    if (is_near_miss(name, known) || name == "uplink_power" || name == "uplink_powers")
      refuse("unknown name {}; is it '{}'? If not, rename it", in_quotes(name),
             nearest_word(name, {kNames.begin(), kNames.end()}));
  }
}

void read_designs(const std::filesystem::path& file, const WorkList& work_list,
                  const Notice& notice, const Progress& progress, const TakeDesign& take) {
  if (lower_case(file.extension().string()) == ".mat")
    return read_mat_designs(file, work_list, notice, take);
  JsonInput input(file, progress);
  std::set<std::string, std::less<>> checked;
  bool any = false;
  const auto take_next = [&] {
    const JsonValue line = input.value();
    Solution solution = solution_from(line);
    for (const auto [name, value] : object_from(line)) {
      if (!checked.contains(name)) check_design_name(*checked.emplace(name).first);
    }
    any = true;
    take({std::move(solution),
          member_from(line, "definition",
                      [](JsonValue text) { return text.is_string() ? text_from(text) : ""; }),
          find_member(line, "realization").has_value(), input.line()});
  };
  with_place([&] { return input.place(); },
             [&] {
               while (input.more()) {
                 if (!input.enter('[')) {
                   take_next();
                   continue;
                 }
                 while (input.next_item()) take_next();
               }
               if (!any) refuse("the file holds no solutions");
             });
}

}  // namespace movant
