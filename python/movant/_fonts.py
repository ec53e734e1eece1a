"""Users' text in matplotlib: as it is written, in a font that has it, and fit for a publisher."""

import contextlib
from collections.abc import Iterable
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.text import Text

from ._messages import warn


def plain(text: str) -> str:
    """Users' text is no formula, and a legend would drop a label that starts with an underscore."""
    return text.replace("$", r"\$").replace("_", " _", text.startswith("_"))


def avoid_type_3() -> None:
    """A figure has no such setting of its own: matplotlib reads this one when it saves."""
    mpl.rcParams["pdf.fonttype"] = mpl.rcParams["ps.fonttype"] = 42


def has_glyph(file: str, character: str) -> bool:
    with contextlib.suppress(OSError, RuntimeError):
        font = font_manager.get_font(file)
        return bool(font.scalable and font.get_char_index(ord(character)))
    return False


@cache
def family_with(character: str) -> str | None:
    for entry in font_manager.fontManager.ttflist:
        # The last resort has a box for every character.
        is_usual = entry.style == "normal" and not entry.name.startswith("Last Resort")
        if is_usual and has_glyph(entry.fname, character):
            return str(entry.name)
    return None


def find_fonts(texts: Iterable[Text]) -> None:
    """Adds a family for each character that a text's own lacks, and warns if there is none."""
    for text in texts:
        label = text.get_text()
        own = font_manager.findfont(text.get_fontproperties())
        found = {c: family_with(c) for c in label if not c.isascii() and not has_glyph(own, c)}
        if families := list(dict.fromkeys(filter(None, found.values()))):
            text.set_fontfamily([*text.get_fontfamily(), *families])
        if lacking := "".join(c for c, family in found.items() if family is None):
            warn(
                f"no font here can draw {lacking!r} in a label; install one that can, or choose "
                "another label"
            )
