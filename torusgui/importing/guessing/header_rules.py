"""Rules that spell out what a header leaves to the other headers of its table to say."""

import re
from itertools import pairwise

from torusgui.importing.guessing.arithmetic import are_perpendicular
from torusgui.importing.meaning.headers import meaning
from torusgui.importing.meaning.times import names_a_time, says_before_surgery
from torusgui.importing.meaning.vocabulary import senses_in, without, words_of
from torusgui.importing.table import Column

_AXIS_NUMBER = re.compile(r"(?i)(?<![a-z])(a|ax|axis|axe|achse|eje|eixo|meridian)[ _]?([12])(?!\d)")
_FRONT = re.compile(r"(?<![A-Za-z])F(?![A-Za-z])")
_NUMBERING = re.compile(r"(?i)^(?:q ?\d{1,3}[a-z]?[\W_]+|\d{1,3}[a-z]?(?:[.):_]| -)+(?: |(?=[^\W\d])))")
_GLUED_K = re.compile(r"(?i)(?<![a-z])([kr])([12])(\d{1,2})(?!\d)")
_POLAR_VALUE = re.compile(r"(?i)(?<![a-z])(?:kp|polar value)[ _]?\(?(0|45|90|135|180)(?!\d) ?°?\)?")
_COMPONENT = re.compile(r"(?i)(?<![^\W_])x(?![^\W_])")
_Paths = dict[Column, tuple[str, ...]]
_LETTERS = {"s": "Sph", "c": "Cyl", "a": "Axis", "x": "Axis"}


def spelt_out(paths: _Paths) -> _Paths:
    """Each column's header, from its top tier down, after every rule."""
    for rule in _RULES:
        paths = rule(paths)
    return paths


def _with_letters_spelt_out(paths: _Paths) -> _Paths:
    """C and A side by side are a cylinder and its axis."""
    letters = "".join(leaf.lower() if (leaf := path[-1]).lower() in _LETTERS else " " for path in paths.values())
    runs = {place for run in re.finditer("s?c[ax]", letters) for place in range(*run.span())}
    return {
        column: (*path[:-1], _LETTERS[letters[place]]) if place in runs else path
        for place, (column, path) in enumerate(paths.items())
    }


def _with_axes_of_ks(paths: _Paths) -> _Paths:
    """Axis 1 and Axis 2 are those of K1 and K2 if there are Ks and they are 90° apart. Otherwise they are visits."""
    has_ks = any("curvature" in senses_in(path[-1]) for path in paths.values())
    pairs: dict[tuple[str, ...], list[Column]] = {}
    for column, path in paths.items():
        if _AXIS_NUMBER.search(path[-1]):
            pairs.setdefault((*path[:-1], _AXIS_NUMBER.sub(r"\1", path[-1])), []).append(column)
    changed = dict(paths)
    for pair in pairs.values():
        are_of_ks = has_ks and len(pair) > 1 and are_perpendicular(pair[0], pair[1])
        for column in pair:
            leaf = paths[column][-1]
            is_letter = any(found[1].lower() == "a" for found in _AXIS_NUMBER.finditer(leaf))
            if are_of_ks or is_letter:
                spelt = r"A\2" if has_ks else r"axis \2"
                changed[column] = (*paths[column][:-1], _AXIS_NUMBER.sub(spelt, leaf))
    return changed


def _with_back_surface(paths: _Paths) -> _Paths:
    """The Pentacam marks the cornea's front F and its back B."""
    backs = {(*path[:-1], _FRONT.sub("B", path[-1])) for path in paths.values() if _FRONT.search(path[-1])}
    return {column: (*path[:-1], f"{path[-1]} back") if path in backs else path for column, path in paths.items()}


def _without_numbering(paths: _Paths) -> _Paths:
    """A form numbers its questions, as in "7. Pre-op K1". In "1. hafta K1" the number counts weeks, and comes back."""
    numbers = [found[0] for path in paths.values() if (found := _NUMBERING.match(path[-1]))]
    if len(numbers) < max(4, len(paths) / 2) or len(set(numbers)) < 0.8 * len(numbers):
        return paths
    return {column: (*path[:-1], _NUMBERING.sub("", path[-1])) for column, path in paths.items()}


def _with_ks_unglued(paths: _Paths) -> _Paths:
    """K13 and K23 are K1 and K2 at visit 3, if both are there."""
    glued = {found.groups()[1:] for path in paths.values() if (found := _GLUED_K.search(path[-1]))}

    def unglued(found: re.Match[str]) -> str:
        return f"{found[1]}{found[2]} {found[3]}" if {("1", found[3]), ("2", found[3])} <= glued else found[0]

    return {column: (*path[:-1], _GLUED_K.sub(unglued, path[-1])) for column, path in paths.items()}


def _without_repeated_numbers(paths: _Paths) -> _Paths:
    """Under "Month 3", the 3 of "Cyl3" adds nothing, and nor does the 0 of "Cyl0" under "Pre-op"."""

    def leaf(path: tuple[str, ...]) -> str:
        above = " ".join(path[:-1])
        numbers = {word.key for word in words_of(above)} | ({"0"} if says_before_surgery(above) else set())
        words = words_of(path[-1])
        is_repeated = len(words) > 1 and words[-1].is_number and words[-1].key in numbers
        return without(path[-1], words[-1:]) if is_repeated else path[-1]

    return {c: (*path[:-1], leaf(path)) if names_a_time(" ".join(path[:-1])) else path for c, path in paths.items()}


def _with_components(paths: _Paths) -> _Paths:
    """KP(90) is a polar value. An x with its y is a double-angle vector, unless it is the place of something else."""
    changed = {column: (*path[:-1], _POLAR_VALUE.sub(r"KP\1", path[-1])) for column, path in paths.items()}
    by_header = {(*path[:-1], path[-1].casefold()): column for column, path in paths.items()}
    for column, (*above, leaf) in paths.items():
        twin = by_header.get((*above, _COMPONENT.sub("y", leaf).casefold()), column)
        rest = _COMPONENT.sub("", leaf)
        if rest == leaf or twin is column or not (rest or above or (column, twin) in pairwise(paths)):
            continue
        header = meaning(" ".join([*above, rest]))
        is_a_place = header.unknown or header.senses & {"curvature", "other_quantity"}
        if "vector" in header.senses or (not is_a_place and "mm" not in rest):
            plain = without(rest, [word for word in words_of(rest) if word.means("vector", "axis")])
            changed[column], changed[twin] = (*above, f"{plain} vectorx"), (*above, f"{plain} vectory")
    return changed


_RULES = (
    _without_numbering,
    _with_ks_unglued,
    _with_components,
    _with_letters_spelt_out,
    _with_axes_of_ks,
    _without_repeated_numbers,
    _with_back_surface,
)
