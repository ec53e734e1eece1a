// The PTX of one .cu file.
#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "tests/ptx/instruction.hpp"

namespace ptx {

class Module {
 public:
  explicit Module(std::string_view text);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  // 75 for sm_75.
  [[nodiscard]] int architecture() const;

  // By its mangled name. It is decoded on first use.
  const Function& function(const std::string& name);

 private:
  struct Definition {
    std::string_view parameters;
    std::string_view body;
    bool is_kernel;
    std::optional<Function> decoded;
  };

  void index(std::string_view keyword);

  std::string text_;  // without comments
  std::map<std::string, Definition, std::less<>> definitions_;
};

}  // namespace ptx
