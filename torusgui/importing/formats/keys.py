"""What a sheet's titles, footnotes or codebook say about its columns. Only facts are kept, and none of the text."""

import re
from collections.abc import Iterable, Sequence

from torusgui.importing.meaning.times import names_a_time, split_time
from torusgui.importing.meaning.vocabulary import read_side, senses_in, words_of
from torusgui.importing.table import Key

_MOST_LINES = 200
_VISIT_CODE = re.compile(r"(?i)\s*(?:[^:=]*:\s*)?(?:[vt]|visit\w* ?)(\d)[\s=:–-]+(.+)")
_CLAUSE_END = re.compile(r"[;,\n]|\.(?!\d)")


def key_in(rows: Iterable[Sequence[str]], titles: Iterable[Sequence[str]] = ()) -> Key:
    headings = [_line(cells) for cells in titles]
    lines = [*headings, *map(_line, rows)][:_MOST_LINES]
    senses = frozenset().union(*map(senses_in, headings))
    is_before_surgery = "before_surgery" in senses and "after" not in senses
    return Key(_right_eye_code(lines), _meridian(lines), is_before_surgery, _vertical_k(lines), _visits(lines))


def _line(cells: Sequence[str]) -> str:
    return " ".join(filter(None, cells))


def _right_eye_code(lines: list[str]) -> str | None:
    """Of "1 = right, 2 = left" or "OD: 0, OS: 1", on one line or two."""
    words = [word for line in lines for clause in _CLAUSE_END.split(line) for word in words_of(clause)]
    tokens = [read_side(word.key) or word.key for word in words if not word.means("eye")]
    for four in zip(tokens, tokens[1:], tokens[2:], tokens[3:], strict=False):
        for sides, codes in ((four[::2], four[1::2]), (four[1::2], four[::2])):
            if sorted(sides) == ["OD", "OS"] and sorted(codes) in (["0", "1"], ["1", "2"]):
                return codes[sides.index("OD")]
    return None


def _vertical_k(lines: list[str]) -> str | None:
    """Of "K1 = horizontal, K2 = vertical"."""
    for clause in (clause for line in lines for clause in _CLAUSE_END.split(line)):
        words = words_of(clause)
        k = next((word.key for word in words if word.key in ("k1", "k2")), None)
        direction = next((word for word in words if word.means("vertical", "horizontal")), None)
        if k and direction:
            return "1" if (k == "k1") == direction.means("vertical") else "2"
    return None


def _visits(lines: list[str]) -> tuple[tuple[float, str], ...]:
    """Of "V1 = pre-operative assessment"."""
    found = filter(None, (_VISIT_CODE.match(clause) for line in lines for clause in _CLAUSE_END.split(line)))
    explained = [(float(code[1]), split_time(code[2])[0]) for code in found if names_a_time(code[2])]
    return tuple(explained) if len(dict(explained)) == len(explained) > 1 else ()


def _meridian(lines: list[str]) -> str | None:
    """Of a remark such as "Axis = steep meridian"."""
    clauses = [clause for line in lines for clause in _CLAUSE_END.split(line)]
    # "2 = on steep axis" explains a code, and says nothing of the column of axes.
    defining = [senses_in(c) for c in clauses if any(word.means("axis") for word in words_of(c)[:2])]
    about_axes = [senses for senses in defining if senses.isdisjoint(("incision", "lens", "arm"))]
    said = {meridian for senses in about_axes for meridian in senses & {"steep", "flat"}}
    return said.pop() if len(said) == 1 else None
