// Whether a result file is still as its run wrote it. The manifest's checksums tell. Where a
// release kept none, the file must hold nothing but what this release would write from the same
// rows.
#pragma once

#include "host/io/results/manifest.hpp"
#include "host/study/work_list.hpp"
#include "movant/results.hpp"

namespace movant {

class EditCheck {
 public:
  EditCheck(std::filesystem::path folder, Manifest manifest);

  // For the rows, the solutions, the summaries and results.mat. What a crash leaves is no edit.
  bool is_edited(const std::string& name);

  enum State { kWhole, kPartial, kEdited };
  State solutions();

 private:
  struct Rows {
    State state = kEdited;
    Summary summary;  // whose figures mean nothing unless they are whole
  };

  const Rows& rows();
  bool differs_from_rows(const std::string& name);

  std::filesystem::path folder_;
  Manifest manifest_;
  WorkList work_list_;
  std::optional<Rows> rows_;
};

}  // namespace movant
