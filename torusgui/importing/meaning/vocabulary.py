"""Cut a header into words, and look each up in resources/header_words.toml."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from torusgui.system.locations import resource

_UNSPACED = "\u0e00-\u0e7f\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7af"
_RUN = re.compile(
    rf"(?P<unspaced>[{_UNSPACED}]+)|(?P<sign>[(\[] ?[-−+] ?[)\]])"
    rf"|[@°#Δ]|(?:(?![{_UNSPACED}Δ])[^\W\d_])+|(?<=[Kk])[12](?=\.\d)|\d+(?:\.\d+)?"
)
_CAPITAL_WITHIN = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_MEASURES = frozenset({"axis", "cylinder", "sphere"})
_GLUED_TO_MEASURES = _MEASURES | {
    *("before", "before_surgery", "after", "right", "left", "flat", "steep", "curvature"),
    *("keratometry", "refraction", "day", "week", "month", "year", "target", "lens", "incision", "change", "eye"),
}
_LONGEST_HEADER = 200
_LONGEST_WORD = 16


class Word(NamedTuple):
    """`start` and `end` are its place in `normal(header)`."""

    key: str
    senses: frozenset[str]
    start: int
    end: int

    @property
    def is_number(self) -> bool:
        return self.key[0].isdecimal()

    def means(self, *senses: str) -> bool:
        return not self.senses.isdisjoint(senses)

    def touches(self, other: "Word") -> bool:
        return self.end == other.start or self.start == other.end


def normal(header: str) -> str:
    return unicodedata.normalize("NFKC", header[:_LONGEST_HEADER])


def key_of(word: str) -> str:
    """Without letter case or accents."""
    parts = unicodedata.normalize("NFKD", word.casefold().replace("ı", "i"))
    return unicodedata.normalize("NFC", "".join(part for part in parts if not unicodedata.combining(part)))


@lru_cache(maxsize=8192)
def words_of(header: str) -> tuple[Word, ...]:
    text, words = normal(header), []
    for run in _RUN.finditer(text):
        if run["sign"]:
            words.append(Word(run[0], frozenset({"steep" if "+" in run[0] else "flat"}), *run.span()))
            continue
        start = run.start()
        for piece in _longest_matches(run[0]) if run["unspaced"] else _unglued(run[0]):
            words.append(Word(key_of(piece) or piece, _senses(piece), start, start + len(piece)))
            start += len(piece)
    return tuple(_with_compounds(text, words))


def senses_in(text: str) -> frozenset[str]:
    return frozenset().union(*(word.senses for word in words_of(text)))


def without(header: str, dropped: Iterable[Word]) -> str:
    """What is left of a header, tidied to serve as a name."""
    letters = list(normal(header))
    for word in dropped:
        letters[word.start : word.end] = " " * (word.end - word.start)
    text = re.sub(r"[(\[][\W_]*[)\]]|[_|°・]", " ", "".join(letters))
    text = " ".join(text.split()).strip(" ,;:.-–/")
    text = re.sub(r"^[(\[]([^()\[\]]*)[)\]]$", r"\1", text).strip()
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=4096)
def read_side(cell: str) -> str:
    """OD, OS, or nothing where the cell does not say."""
    words = [word for word in words_of(cell.replace(".", "")) if not word.means("eye")] if len(cell) < 30 else []
    # "OD (right)" says it twice, and "OD/OS" says nothing.
    found = [_senses("".join(word.key for word in words)), *(word.senses for word in words)]
    senses = frozenset.intersection(*found[1:] or found) or found[0]
    return "OD" if senses & {"right", "right_cell"} else "OS" if senses & {"left", "left_cell"} else ""


@cache
def _dictionary() -> tuple[dict[str, frozenset[str]], dict[str, frozenset[str]]]:
    """The senses of whole words, and of words' beginnings."""
    found: dict[str, set[str]] = defaultdict(set)
    for language in tomllib.loads(resource("header_words.toml").read_text("utf-8")).values():
        for sense, words in language.items():
            for word in words.split():
                found[word.casefold()].add(sense)
    listed = set(found)
    for word in listed:
        # Short words without their accents are too often other words.
        key = key_of(word)
        if key not in listed and (len(key) > 2 or not key.isascii()):
            found[key] |= found[word]
    whole = {word: frozenset(senses) for word, senses in found.items() if not word.endswith("*")}
    return whole, {word[:-1]: frozenset(senses) for word, senses in found.items() if word.endswith("*")}


@lru_cache(maxsize=16384)
def _senses(word: str) -> frozenset[str]:
    key, (whole, beginnings) = key_of(word), _dictionary()
    begun = (beginnings[key[:size]] for size in range(3, _LONGEST_WORD) if key[:size] in beginnings)
    return whole.get(word.casefold()) or whole.get(key) or next(begun, frozenset())


def _with_compounds(text: str, words: list[Word]) -> Iterator[Word]:
    """Some words are cut in two by a digit or a space, as K1, J45 and IOL Master are."""
    place = 0
    while place < len(words):
        first, second = words[place], words[min(place + 1, len(words) - 1)]
        key = (first.key + second.key).replace("к", "k")
        senses, gap = _dictionary()[0].get(key, frozenset()), text[first.end : second.start]
        counts_time = any(word.means("week", "month", "year") for word in words[place + 2 : place + 3])
        is_index = second.is_number and (not gap or (first.key == "k" and gap in " -" and not counts_time))
        if first is not second and senses and (is_index or "device" in senses):
            yield Word(key, senses, first.start, second.end)
            place += 1
        else:
            yield first
        place += 1


def _longest_matches(run: str) -> Iterator[str]:
    """For scripts without spaces. Letters that are part of no known word stay together."""
    unknown = ""
    while run:
        size = next((size for size in range(min(len(run), 8), 0, -1) if _senses(run[:size])), 0)
        if size:
            yield from filter(None, (unknown, run[:size]))
        unknown, run = "" if size else unknown + run[0], run[size or 1 :]
    yield from filter(None, [unknown])


def _unglued(run: str) -> list[str]:
    """PreAxis by its capitals, and MRODAXIS by the words that it is wholly made of."""
    if _senses(run) & {"device", "curvature", "technique", "acuity"}:
        return [run]
    pieces: list[str] = []
    for piece in _CAPITAL_WITHIN.split(run):
        parts = None if _senses(piece) or not piece.isascii() or len(piece) > 30 else _parts(piece)
        pieces += parts if parts and _is_no_chance(parts) else [piece]
    return pieces


def _is_no_chance(parts: list[str]) -> bool:
    """Short words spell many others by chance, so there must be a measure, or a pair such as "prek" or "righteye"."""
    long, short = ([_senses(part) for part in parts if (len(part) > 2) is wanted] for wanted in (True, False))
    is_pair = len(parts) == 2 and any(senses & {"before_surgery", "after", "eye"} for senses in long)
    return any(senses & _MEASURES for senses in long) or (is_pair and all("curvature" in senses for senses in short))


@lru_cache(maxsize=16384)
def _parts(run: str) -> list[str] | None:
    """The fewest words that spell it, or None."""
    ways = [
        [run[:size], *rest]
        for size in range(1, len(run) + 1)
        if _dictionary()[0].get(run[:size].lower(), frozenset()) & _GLUED_TO_MEASURES
        and (rest := _parts(run[size:]) if size < len(run) else []) is not None
    ]
    return min(ways, key=len, default=None)
