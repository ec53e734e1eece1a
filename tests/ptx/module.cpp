#include "tests/ptx/module.hpp"

#include <algorithm>

namespace ptx {

Module::Module(std::string_view text) {
  while (!text.empty()) {
    const std::size_t comment = std::min(text.find("//"), text.size());
    text_ += text.substr(0, comment);
    text.remove_prefix(std::min(text.find('\n', comment), text.size()));
  }
  index(".entry ");
  index(".func ");
}

// As in ".extern .shared .align 16 .b8 NAME[];".
std::vector<std::string_view> Module::dynamic_shared() const {
  const std::string_view text = text_;
  std::vector<std::string_view> names;
  for (std::size_t at = 0; (at = text.find(".extern .shared", at)) != text.npos;) {
    at = text.find("[]", at);
    const std::size_t start = text.rfind(' ', at) + 1;
    names.push_back(text.substr(start, at - start));
  }
  return names;
}

// As in ".func (RESULT) NAME(PARAMETERS) DIRECTIVES { BODY }". A declaration ends in ';' and has no
// body.
void Module::index(std::string_view keyword) {
  const std::string_view text = text_;
  const std::vector<std::string_view> shared = dynamic_shared();
  for (std::size_t at = 0; (at = text.find(keyword, at)) != text.npos;) {
    std::size_t name = text.find_first_not_of(' ', at + keyword.size());
    std::string_view result;
    if (text.at(name) == '(') {
      result = text.substr(name + 1, text.find(')', name) - name - 1);
      name = text.find_first_not_of(' ', text.find(')', name) + 1);
    }
    const std::size_t open = text.find('(', name);
    const std::size_t body = text.find_first_of("{;", open);
    at = body + 1;
    if (text.at(body) == ';') continue;
    for (int depth = 1; depth > 0; ++at) depth += text.at(at) == '{' ? 1 : text[at] == '}' ? -1 : 0;
    definitions_[std::string(text.substr(name, open - name))].text = {
        text.substr(open + 1, text.find(')', open) - open - 1), text.substr(body, at - body),
        keyword == ".entry ", shared, result};
  }
}

int Module::architecture() const {
  constexpr std::string_view kTarget = ".target sm_";
  return std::stoi(text_.substr(text_.find(kTarget) + kTarget.size(), 4));
}

const Function& Module::function(const std::string& name) {
  const auto found = definitions_.find(name);
  if (found == definitions_.end()) throw Fault("unknown function " + name);
  Definition& definition = found->second;
  if (!definition.decoded) definition.decoded = decode(definition.text);
  return *definition.decoded;
}

}  // namespace ptx
