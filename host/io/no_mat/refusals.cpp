// Stands for the MATLAB formats in a build without matio.
#include "host/io/channels/channel_formats.hpp"
#include "host/io/results/design_input.hpp"
#include "host/io/results/result_mat.hpp"
#include "host/util/messages.hpp"

namespace movant {
namespace {

[[noreturn]] void refuse_mat(const std::string& subject) {
  refuse(
      "{}: this movant was built without matio, which MATLAB files need; install it (apt install "
      "libmatio-dev zlib1g-dev) and build again, or use CSV or JSON",
      subject);
}

}  // namespace

void read_mat_channels(const std::filesystem::path& file, ChannelIntake& /*intake*/) {
  refuse_mat(file);
}

void write_mat_channels(const ChannelSource& /*source*/, const std::filesystem::path& /*file*/,
                        bool /*v73*/) {
  refuse_mat("--out");
}

void read_mat_designs(const std::filesystem::path& file, const Study& /*study*/,
                      DesignSurvey& /*survey*/, const TakeDesign& /*take*/) {
  refuse_mat(file);
}

void check_result_mat_fits(const WorkList& /*work_list*/, const Manifest& /*manifest*/) {
  refuse_mat("--save mat");
}

void write_result_mat(const std::filesystem::path& folder, const WorkList& /*work_list*/,
                      const Manifest& /*manifest*/, const Summary& /*summary*/) {
  refuse_mat(folder / kMatFile);
}

bool result_mat_is_within(const std::filesystem::path& /*folder*/, const WorkList& /*work_list*/,
                          const Manifest& /*manifest*/, const Summary& /*summary*/,
                          bool /*compares_values*/) {
  return false;
}

}  // namespace movant
