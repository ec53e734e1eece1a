// Text for LaTeX, which needs no package.
#pragma once

#include <string>
#include <string_view>

namespace movant {

// Prints as it is written, and runs nothing. Greek letters and a few signs become symbols.
std::string latex_text(std::string_view text);

// Whether pdfLaTeX can set latex_text() of it.
bool suits_pdflatex(std::string_view text);

}  // namespace movant
