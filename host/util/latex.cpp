#include "host/util/latex.hpp"

#include <algorithm>
#include <map>

#include "host/util/text.hpp"

namespace movant {
namespace {

const std::map<char32_t, std::string>& replacements() {
  static const std::map<char32_t, std::string> all = [] {
    std::map<char32_t, std::string> found{{'\\', R"($\backslash$)"},
                                          {'{', R"($\{$)"},
                                          {'}', R"($\}$)"},
                                          {'$', R"(\char36{})"},
                                          {'^', R"(\^{})"},
                                          {'~', R"(\~{})"},
                                          {'"', R"(\texttt{\char34})"},
                                          {'`', R"(\`{})"},
                                          {U'±', R"($\pm$)"},
                                          {U'×', R"($\times$)"},
                                          {U'−', "$-$"},
                                          {U'–', "--"},
                                          {U'—', "---"},
                                          {U'’', "'"},
                                          {U'≤', R"($\le$)"},
                                          {U'≥', R"($\ge$)"},
                                          {U'→', R"($\to$)"},
                                          {U'∞', R"($\infty$)"},
                                          {U'µ', R"($\mu$)"},
                                          {U'°', R"($^\circ$)"},
                                          {U'²', "$^2$"}};
    for (const char c : std::string_view("&#_%")) found[c] = {'\\', c};
    for (const char c : std::string_view("<>|")) found[c] = {'$', c, '$'};
    // After \\ these would begin its arguments.
    for (const char c : std::string_view("[*")) found[c] = {'{', c, '}'};
    const std::vector<std::string> names = split(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
        "varsigma sigma tau upsilon phi chi psi omega",
        ' ');
    for (std::size_t i = 0; i < names.size(); ++i) {
      found[U'α' + i] = "$\\" + names[i] + '$';
      if (has_word("gamma delta theta lambda xi pi sigma upsilon phi psi omega", names[i]))
        found[U'Α' + i] = "$\\" + std::string(1, static_cast<char>(names[i][0] - 'a' + 'A')) +
                          names[i].substr(1) + '$';
    }
    return found;
  }();
  return all;
}

}  // namespace

std::string latex_text(std::string_view text) {
  std::string escaped;
  for (const Character& character : characters_of(text)) {
    // Two of these in a row would become one other sign.
    if ((character.code == '-' || character.code == '\'') && escaped.ends_with(character.bytes))
      escaped += "{}";
    const auto found = replacements().find(character.code);
    escaped += found != replacements().end() ? found->second
               : character.code < ' '        ? " "
                                             : std::string(character.bytes);
  }
  return escaped;
}

bool suits_pdflatex(std::string_view text) {
  // The accented letters that its default font encoding has.
  constexpr std::u32string_view kLetters =
      U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹ"
      U"źŻżŽž";
  return std::ranges::all_of(characters_of(text), [&](const Character& character) {
    return character.code < 0x7F || replacements().contains(character.code) ||
           kLetters.find(character.code) != std::u32string_view::npos;
  });
}

}  // namespace movant
