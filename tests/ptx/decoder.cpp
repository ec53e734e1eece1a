#include "tests/ptx/decoder.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "tests/ptx/arithmetic.hpp"
#include "tests/ptx/collectives.hpp"
#include "tests/ptx/rejoining.hpp"

namespace ptx {
namespace {

using Words = std::vector<std::string>;

constexpr const char* kBlank = " \t\r\n";

// The pieces between any of the separators, without the empty ones.
Words pieces(std::string_view text, std::string_view separators) {
  Words found;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != text.npos;) {
    found.emplace_back(text.substr(at, text.find_first_of(separators, at) - at));
    at += found.back().size();
  }
  return found;
}

// The names and numbers in an operand, or in a list of them.
Words names_in(std::string_view text) { return pieces(text, " \t\r\n,|{}()[]+"); }

// 4 for "u32"; 0 if it is not a type.
int bytes_of(const std::string& type) {
  const bool is_type = type.size() > 1 && std::string_view("bfsu").find(type[0]) != type.npos &&
                       type.find_first_not_of("0123456789", 1) == type.npos;
  return is_type ? std::stoi(type.substr(1)) / 8 : 0;
}

// 0f and 0d give a floating-point number's bits.
std::uint64_t value_of(const std::string& literal) {
  if (literal.starts_with("0f") || literal.starts_with("0d"))
    return std::stoull(literal.substr(2), nullptr, 16);
  return std::stoull(literal, nullptr, 0);
}

class Decoder {
 public:
  Function decode(const FunctionText& text) {
    for (const std::string& parameter : pieces(text.parameters, ",")) {
      if (parameter.find_first_not_of(kBlank) == parameter.npos) continue;
      declare(parameter, text.is_kernel ? Space::kParameter : Space::kLocal);
      ++function_.parameters;
    }
    if (!text.result.empty()) declare(text.result, Space::kLocal);
    for (const std::string_view name : text.dynamic_shared) {
      function_.specials.emplace_back(registers_[std::string(name)] = function_.registers++,
                                      Special::kDynamicShared);
    }
    for (const std::string& statement : pieces(text.body, ";")) read(statement);
    for (Instruction& instruction : function_.code) {
      if (instruction.kind != Kind::kBranch) continue;
      instruction.target = instruction.label.empty() ? static_cast<int>(function_.code.size())
                                                     : labels_.at(instruction.label);
    }
    find_rejoining_points(function_.code);
    return std::move(function_);
  }

 private:
  // Braces only scope declarations, and a later one of the same name takes its place.
  void read(std::string_view statement) {
    statement.remove_prefix(std::min(statement.find_first_not_of(" \t\r\n{}"), statement.size()));
    if (statement.empty() || statement.starts_with(".pragma")) return;
    const std::string word(statement.substr(0, statement.find_first_of(kBlank)));
    const std::string_view rest = statement.substr(word.size());
    if (word.ends_with(':')) {
      labels_[word.substr(0, word.size() - 1)] = static_cast<int>(function_.code.size());
      read(rest);
    } else if (word == ".reg") {
      for (const std::string& name : pieces(rest, " \t,")) families_.insert(family_of(name));
    } else if (word == ".local" || word == ".param" || word == ".shared") {
      declare(statement, word == ".shared" ? Space::kShared : Space::kLocal);
    } else if (word.starts_with('@')) {
      read(rest);
      Instruction& guarded = function_.code.back();
      guarded.guard_negated = word[1] == '!';
      guarded.guard = register_of(word.substr(guarded.guard_negated ? 2 : 1));
    } else {
      function_.code.push_back(instruction_of(word, rest));
      function_.code.back().text = word;
      for (const std::string& piece : pieces(rest, kBlank))
        function_.code.back().text += ' ' + piece;
    }
  }

  // "%r" for "%r12" and for "%r<85>".
  static std::string family_of(const std::string& name) {
    return name.substr(0, name.find_first_of("<0123456789"));
  }

  // As in ".param .align 8 .b8 name[424]".
  void declare(std::string_view declaration, Space space) {
    constexpr int kAlignment = 16;
    Words words = pieces(declaration, " \t\r\n.[]");
    int count = 1;
    if (declaration.find('[') != declaration.npos) {
      count = std::stoi(words.back());
      words.pop_back();
    }
    const int bytes = count * bytes_of(words.at(words.size() - 2));
    int& used = space == Space::kParameter ? function_.parameter_bytes
                : space == Space::kShared  ? function_.shared_bytes
                                           : function_.local_bytes;
    function_.variables.push_back(
        {registers_[words.back()] = function_.registers++, space, used, bytes});
    used += (bytes + kAlignment - 1) / kAlignment * kAlignment;
  }

  int register_of(const std::string& name) {
    static const std::map<std::string, Special> specials{{"%tid.x", Special::kThread},
                                                         {"%ntid.x", Special::kBlockSize},
                                                         {"%ctaid.x", Special::kBlock},
                                                         {"%nctaid.x", Special::kGridSize},
                                                         {"%laneid", Special::kLane},
                                                         {"%lanemask_lt", Special::kLanesBelowThis},
                                                         {"%lanemask_ge", Special::kLanesFromThis}};
    // Grids have one dimension.
    if (name == "%ctaid.y" || name == "%nctaid.y") return register_of(name[1] == 'n' ? "1" : "0");
    const auto [entry, is_new] = registers_.try_emplace(name, function_.registers);
    if (!is_new) return entry->second;
    if (std::isdigit(name[0]) != 0 || name[0] == '-') {
      function_.constants.emplace_back(entry->second, value_of(name));
    } else if (specials.contains(name)) {
      function_.specials.emplace_back(entry->second, specials.at(name));
    } else if (!families_.contains(family_of(name))) {
      throw Fault("unknown symbol " + name);
    }
    return function_.registers++;
  }

  std::vector<int> registers_of(std::string_view text) {
    std::vector<int> found;
    for (const std::string& name : names_in(text)) found.push_back(register_of(name));
    return found;
  }

  Instruction instruction_of(const std::string& mnemonic, std::string_view text) {
    Instruction instruction;
    if (mnemonic.starts_with("ld.") || mnemonic.starts_with("st.") ||
        mnemonic.starts_with("atom.")) {
      read_access(mnemonic, text, instruction);
    } else if (mnemonic == "bra" || mnemonic == "bra.uni" || mnemonic == "ret") {
      instruction.kind = Kind::kBranch;
      if (mnemonic != "ret") instruction.label = names_in(text).at(0);
    } else if (mnemonic == "call.uni" || mnemonic == "call") {
      instruction.kind = Kind::kCall;
      const bool has_result = text.find('(') != text.rfind('(');
      if (has_result) instruction.results = {register_of(names_in(text).at(0))};
      instruction.label = names_in(text).at(has_result ? 1 : 0);
      instruction.operands = registers_of(text.substr(text.rfind('(')));
    } else if (mnemonic == "bar.sync" && names_in(text) == Words{"0"}) {
      instruction.kind = Kind::kBlockBarrier;
      instruction.operands = {register_of("-1")};
    } else if (mnemonic == "bar.warp.sync") {
      instruction.kind = Kind::kWarpBarrier;
      instruction.operands = registers_of(text);
    } else {
      read_arithmetic(mnemonic, text, instruction);
    }
    return instruction;
  }

  void read_arithmetic(const std::string& mnemonic, std::string_view text,
                       Instruction& instruction) {
    const Compute collective = find_collective(mnemonic);
    if (collective != nullptr) instruction.kind = Kind::kCollective;
    instruction.compute = collective != nullptr ? collective : find_arithmetic(mnemonic);
    const std::size_t brace = text.find('{');
    if (instruction.compute == nullptr || (brace != text.npos && mnemonic != "mov.b64"))
      throw Fault("unknown instruction " + mnemonic);
    const std::size_t comma = text.find(',');
    const std::size_t split = std::min(brace < comma ? text.find('}') : comma, text.size());
    instruction.results = registers_of(text.substr(0, split));
    instruction.operands = registers_of(text.substr(split));
    if (brace != text.npos) {
      if (instruction.results.size() + instruction.operands.size() != 3)
        throw Fault("unknown instruction mov.b64, in other parts than halves");
      instruction.compute = brace < comma ? unpack_halves : pack_halves;
    }
    const Words parts = pieces(mnemonic, ".");
    const bool changes_sign = (parts[0] == "neg" || parts[0] == "abs") && parts.back()[0] == 'f';
    instruction.takes_slot = parts[0] != "mov" && parts[0] != "cvta" && !changes_sign;
  }

  // As in "ld.global.v2.f32 {%f1, %f2}, [%rd3+8]".
  void read_access(const std::string& mnemonic, std::string_view text, Instruction& instruction) {
    static const std::map<std::string, Space> spaces{{"global", Space::kGlobal},
                                                     {"local", Space::kLocal},
                                                     {"param", Space::kParameter},
                                                     {"shared", Space::kShared}};
    static const std::set<std::string> harmless{"v2", "v4", "gpu", "nc", "add"};
    const Words parts = pieces(mnemonic, ".");
    const bool atomic = parts[0] == "atom";
    instruction.kind = atomic ? Kind::kAtomicAdd : parts[0] == "ld" ? Kind::kLoad : Kind::kStore;
    instruction.element_bytes = bytes_of(parts.back());
    instruction.is_signed = parts.back()[0] == 's';
    bool known = instruction.element_bytes > 0 && instruction.element_bytes <= 8 &&
                 (!atomic || mnemonic.ends_with(".add.u32") || mnemonic.ends_with(".add.s32"));
    for (std::size_t i = 1; i + 1 < parts.size(); ++i) {
      if (spaces.contains(parts[i])) {
        instruction.space = spaces.at(parts[i]);
      } else if (parts[i] == "relaxed" || parts[i] == "cg") {
        instruction.synchronizing = !atomic;
      } else {
        known = known && harmless.contains(parts[i]);
      }
    }
    if (!known) throw Fault("unknown instruction " + mnemonic);
    instruction.takes_slot = instruction.space != Space::kParameter;

    const std::size_t open = text.find('[');
    const std::size_t close = text.find(']');
    const Words address = names_in(text.substr(open, close - open));
    instruction.address = register_of(address.at(0));
    instruction.offset = address.size() > 1 ? std::stoll(address[1]) : 0;
    instruction.results = registers_of(text.substr(0, open));
    instruction.operands = registers_of(text.substr(close));
  }

  Function function_;
  std::unordered_map<std::string, int> registers_;
  std::unordered_map<std::string, int> labels_;
  std::set<std::string> families_;  // of the declared registers
};

}  // namespace

Function decode(const FunctionText& text) { return Decoder().decode(text); }

}  // namespace ptx
