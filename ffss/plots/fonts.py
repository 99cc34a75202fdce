"""Fonts for names in scripts that Matplotlib's own font lacks."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from ..model.shop import Shop

OWN = "DejaVu Sans"


def font_notice(shop: Shop) -> str:
    """A sentence if no installed font has some character of a shop's names, and else nothing."""
    missing = fonts_for(shop.orders + shop.stations)[1]
    if not missing:
        return ""
    return (
        f"No installed font has the characters {missing[:10]!r}, so charts show boxes for them; "
        "install a font for their script, such as one of the Noto family."
    )


@cache
def fonts_for(names: tuple[str, ...]) -> tuple[list[str], str]:
    """Font families that together have the characters of these names, and those none has."""
    missing = {c for c in "".join(names) if c.isprintable() and not c.isspace()}
    families = []
    for family, path in _installed():
        found = _drawn(path, missing)
        if found or family == OWN:
            families.append(family)
            missing -= found
        if not missing:
            break
    return list(dict.fromkeys(families)), "".join(sorted(missing))


def _installed() -> Iterator[tuple[str, str]]:
    """Each font's family and file: Matplotlib's own, and then plain sans-serif ones first."""
    yield OWN, font_manager.findfont(OWN)
    manager = font_manager.fontManager
    listed = {font.fname for font in manager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed):  # newer than its cache
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    upright = [f for f in manager.ttflist if f.style == "normal" and "Last Resort" not in f.name]
    upright.sort(key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name))
    yield from ((font.name, font.fname) for font in upright)


def _drawn(path: str, characters: Iterable[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # removed since, or damaged
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
