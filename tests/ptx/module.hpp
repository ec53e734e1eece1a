// The PTX of one .cu file.
#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "tests/ptx/decoder.hpp"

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
    FunctionText text;
    std::optional<Function> decoded;
  };

  [[nodiscard]] std::vector<std::string_view> dynamic_shared() const;
  void index(std::string_view keyword);

  std::string text_;  // without comments
  std::map<std::string, Definition, std::less<>> definitions_;
};

}  // namespace ptx
