"""Keep a name in Arabic or Hebrew from turning round the English sentence that holds it.

Left alone, the numbers and signs beside such a name join its direction, and an equation comes out mirrored.
"""

import re
from dataclasses import fields, is_dataclass, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from torusgui.manuscript.document import Document

# Unicode's newer isolates would do, but Office draws them as boxes.
_LEFT_TO_RIGHT, _EMBED, _POP = "\u200e", "\u202b", "\u202c"
_CONTROLS = re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_LETTER = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
_STARTS_RIGHT_TO_LEFT = re.compile(rf"[\W\d_]*?{_LETTER}")
# Without quotes, a name runs to its last letter, and takes a number after that only if the phrase ends there.
_BARE_NAME = re.compile(rf"{_LETTER}(?:[ \d_/\u200c\u200d-]*{_LETTER})*(?: ?\d+(?=$|[,:;] | \(|[)<\n]))?")
_QUOTED = re.compile("(?<=“)([^“”\n]*)(?=”)")


def is_plain(text: str) -> bool:
    """Whether it has no right-to-left letter."""
    return text.isascii() or not re.search(_LETTER, text)


def isolated(text: str) -> str:
    """With invisible marks around each right-to-left name."""
    if is_plain(text):
        return text
    parts = _QUOTED.split(_CONTROLS.sub("", text))
    return "".join(
        _marked(part) if index % 2 and _STARTS_RIGHT_TO_LEFT.match(part) else _bare_names(part)
        for index, part in enumerate(parts)
    )


def isolated_document(document: "Document") -> "Document":
    """A title may be the user's own from end to end, and then it is one name."""
    title = document.title
    title = _marked(_CONTROLS.sub("", title)) if _STARTS_RIGHT_TO_LEFT.match(title) else isolated(title)
    return replace(_throughout(document), title=title)


def runs(text: str) -> list[tuple[str, bool]]:
    """An isolated text's stretches, and whether each reads right to left. Office knows only the simplest mark."""
    return [(part, bool(index % 2)) for index, part in enumerate(re.split(f"[{_EMBED}{_POP}]", text)) if part]


def for_spreadsheet(text: str) -> str:
    """A name that fills its cell gets no marks, so that formulas can match it."""
    if is_plain(text):
        return text
    parts = [part for part, _ in runs(isolated(text))]
    return parts[1] if parts[::2] == [_LEFT_TO_RIGHT] * 2 and len(parts) == 3 else "".join(parts)


def _throughout(value: Any) -> Any:
    """What a figure draws is left, to be isolated after it is wrapped."""
    if isinstance(value, str):
        return isolated(value)
    if isinstance(value, tuple):
        return tuple(map(_throughout, value))
    if hasattr(value, "panels"):
        return replace(value, title=isolated(value.title), caption=isolated(value.caption))
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{field.name: _throughout(getattr(value, field.name)) for field in fields(value)})
    return value


def _bare_names(text: str) -> str:
    return _BARE_NAME.sub(lambda name: _marked(name[0]), text)


def _marked(name: str) -> str:
    return f"{_LEFT_TO_RIGHT}{_EMBED}{name}{_POP}{_LEFT_TO_RIGHT}"
