// Puts the antennas in the corners of the region, and compares that with two of movant's schemes.
#include <iostream>
#include <movant/movant.hpp>

int main() try {
  const auto corners = [](const movant::DesignRequest& request) {
    const double half = request.scenario.region / 2;
    const std::vector<movant::Vector2> places{
        {-half, -half}, {-half, half}, {half, -half}, {half, half}};
    return std::vector<movant::Design>(request.channels.size(), {places, places});
  };
  movant::Study study;
  movant::set_keys(study, {"schemes=fp-bsum:beams=best,global", "realizations=1000"});
  movant::RunOptions options;
  options.given = {{"mine", corners}};
  std::cout << movant::to_table(movant::run(study, options));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
