"""The text over a torus picture. x runs from the left and y from the top."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from torusgui.clinic.axes import Scale
from torusgui.figures.layers import Area, Text
from torusgui.figures.torus.key import colour_key
from torusgui.figures.torus.marks import mark_angles
from torusgui.figures.torus.projection import KEY_HEIGHT, KEY_WIDTH, Projection, projection_of
from torusgui.figures.torus.scene import Scene, marks_the_rule
from torusgui.stats.arrays import Array
from torusgui.stats.circular import TAU

_LETTER = 0.46  # a letter's width, in lines of text
_ROOMY = 18  # lines across a picture that has room for every mark
_TICKS_ON_EDGES, _TITLES_ON_EDGES = 0.68, 0.96  # how far it is unrolled by then
_RULE_IN_FULL = {"90": "with the rule", "180": "against the rule"}
_RULE_IN_SHORT = {"0": "ATR", "90": "WTR", "180": "ATR"}
Box = tuple[float, float, float, float]
"""Left, right, top and bottom."""


def overlay(scene: Scene, width: float, height: float, line: float) -> list[Text | Area]:
    """`line` is the height of a line of text."""
    key = colour_key(scene.density, height, line) if scene.density and not scene.pose.is_compact else ()
    if scene.names is None:
        return [*key]
    return [*key, *_labels(projection_of(scene.pose, width, height, line), scene.scale, scene.names, bool(key))]


@lru_cache(maxsize=2)
def _labels(view: Projection, scale: Scale, names: tuple[str, str], has_key: bool) -> list[Text]:
    pose, line = view.pose, view.line
    is_flat = pose.unrolled >= _TITLES_ON_EDGES
    titles = _axis_titles(names, view) if is_flat else _corner_titles(names, view)
    if pose.unrolled >= _TICKS_ON_EDGES:
        ticks = _edge_ticks(scale, view, "ink" if is_flat else "second")
    else:
        ticks = _ring_ticks(scale, view, has_key)
        ticks += _tube_ticks(scale, view, ticks)
        if _is_cramped(view):
            ticks = [_briefer(tick) for tick in ticks if _is_essential(tick, scale)]
    # Where two would overlap, the one that names the rule stays.
    ticks.sort(key=lambda tick: not _names_the_rule(tick.text))
    taken = [_box(title, line) for title in titles]
    if has_key:
        taken.append(_key_box(view))
    if pose.is_compact:
        taken.append((0, view.width, 0, line))
    return [*titles, *_uncrowded(ticks, taken, view)]


def _corner_titles(names: tuple[str, str], view: Projection) -> list[Text]:
    if view.pose.is_compact:
        return []
    left, room = 0.8 * view.line, view.width - view.line
    tube = _shortened(f"Round the tube: {names[0]}", room, view)
    ring = _shortened(f"Round the ring: {names[1]}", room, view)
    return [Text(left, 0.9 * view.line, ring, "ink", "left"), Text(left, 2.2 * view.line, tube, "second", "left", True)]


def _axis_titles(names: tuple[str, str], view: Projection) -> list[Text]:
    """The upright axis has its title above it, where it reads without turning one's head."""
    across, up = (name if "°" in name else f"{name} (°)" for name in names)
    corners = view.of_angles([0, 0, TAU, TAU], [0, TAU, 0, TAU])
    left, middle = float(corners[:, 0].min()) - 2 * view.line, float(corners[:, 0].mean())
    key_is_beside = view.is_wide and not view.pose.is_compact
    room_below = 2 * min(view.width - middle, middle - (KEY_WIDTH + 1) * view.line * key_is_beside)
    top, bottom = float(corners[:, 1].min()), float(corners[:, 1].max())
    return [
        Text(left, top - 1.3 * view.line, "↑ " + _shortened(up, view.width - left - view.line, view), "ink", "left"),
        Text(middle, bottom + 2.2 * view.line, _shortened(across, room_below - view.line, view) + " →", "ink"),
    ]


def _shortened(text: str, room: float, view: Projection) -> str:
    most = max(int(room / (_LETTER * view.line)), 4)
    return text if len(text) <= most else text[: most - 1] + "…"


def _named(label: str, unit: str, rule: dict[str, str], scale: Scale) -> str:
    return f"{label}{unit} {rule[label]}" if marks_the_rule(scale) and label in rule else f"{label}{unit}"


def _names_the_rule(label: str) -> bool:
    return label[-1].isalpha()


def _is_cramped(view: Projection) -> bool:
    return view.pose.is_compact and min(view.width, view.height) < _ROOMY * view.line


def _is_essential(tick: Text, scale: Scale) -> bool:
    """The marks in sight that name the rule or, where none does, those round the ring."""
    return tick.colour != "muted" and (_names_the_rule(tick.text) if marks_the_rule(scale) else tick.colour == "ink")


def _briefer(tick: Text) -> Text:
    """A mark round the tube lies on the surface, where a long one would hide the eyes."""
    return replace(tick, text=tick.text.split()[-1]) if tick.colour == "second" else tick


def _closed_labels(scale: Scale) -> list[str]:
    """Of the six marks. The first is where the turn both starts and ends, which clinicians call 180."""
    labels = [label for _, label in scale.marks(6)]
    return [labels[-1], *labels[1:-1]]


def _ring_ticks(scale: Scale, view: Projection, has_key: bool) -> list[Text]:
    """Each stands off the outline at the end of its own hoop: away from the hole, or above the straightened pipe."""
    pose, labels, phi = view.pose, _closed_labels(scale), mark_angles(6)
    if pose.ring_open > 0.1:
        labels, phi = [label for _, label in scale.marks(6)], np.linspace(0, TAU, 7)
    is_roomy = pose.ring_open <= 0.1 and view.width > 30 * view.line
    names = [_named(label, "°", _RULE_IN_FULL if is_roomy else _RULE_IN_SHORT, scale) for label in labels]
    around = pose.shape.points(np.linspace(0, TAU, 64), phi[:, None], 0.14)
    places = _flat(view.of_points(around))
    from_centre = np.abs(places - _flat(view.of_points(np.zeros(3))))
    reach = from_centre if pose.ring_open < 0.7 else view.height - places.imag
    best = np.arange(len(phi)), reach.argmax(axis=1)
    # A label in front of another part of the surface, or behind it, could be read as belonging there.
    sight = pose.viewer - around[best]
    in_front, clear_behind = pose.shape.is_clear(np.stack([around[best]] * 2), np.stack([sight, -sight]))
    sideways = np.cos(np.angle(places[best] - places.mean(axis=1)))
    # A long label beside the outline moves out, to keep its near end clear.
    shifted = places[best] + sideways * view.line * _LETTER * np.array([len(name) - 2 for name in names]) / 2
    ticks = []
    for place, name, is_seen, is_alone in zip(shifted.tolist(), names, in_front, clear_behind, strict=True):
        if _names_the_rule(name) and is_seen:
            tick = _kept_within(Text(place.real, place.imag, name, "ink", boxed=not is_alone), view)
            ticks.append(_beside_key(tick, view) if has_key else tick)
        elif is_seen and is_alone:
            ticks.append(Text(place.real, place.imag, name, "ink"))
    return ticks


def _tube_ticks(scale: Scale, view: Projection, on_ring: list[Text]) -> list[Text]:
    """Each sits on its own ring, on the near side or else inside the far one, and aside from the eyes in front."""
    pose, is_closed = view.pose, view.pose.ring_open < 0.1
    aside = -pose.shape.direction * np.radians([55 + 75 * pose.ring_open, 135, 30, 145, 85, 110])
    theta, phi = mark_angles(6)[:, None], (pose.azimuth + aside[: None if is_closed else 1]) % TAU
    around = pose.shape.points(theta, phi, 0.02)
    facing = pose.shape.normals(theta, phi) @ pose.axes[2] * pose.sees(around)
    ticks: list[Text] = []
    for label, places, squareness in zip(_closed_labels(scale), _flat(view.of_points(around)), facing, strict=True):
        name = _named(label, "°", _RULE_IN_SHORT, scale)
        # A ring that names the rule is labelled wherever it can be seen at all, and even where it cannot.
        in_sight = np.flatnonzero(squareness > 0.02 if _names_the_rule(name) else squareness[:2] > 0.2)
        choices = [Text(place.real, place.imag, name, "second", boxed=True) for place in places[in_sight].tolist()]
        if _names_the_rule(name) and is_closed:
            choices += [
                Text(at.real, at.imag, f"{name}, behind", "muted", boxed=True)
                for at in places[squareness <= 0].tolist()
            ]
        taken = [_box(other, view.line) for other in [*on_ring, *ticks] if _names_the_rule(other.text)]
        ticks += _uncrowded(choices, taken, view)[:1]
    return ticks


def _key_box(view: Projection) -> Box:
    return 0, (KEY_WIDTH + 0.7) * view.line, view.height - KEY_HEIGHT * view.line, view.height


def _beside_key(text: Text, view: Projection) -> Text:
    """Moved right or up, whichever is less, if it would lie on the colour key."""
    (left, _, _, bottom), (_, key_right, key_top, _) = _box(text, view.line), _key_box(view)
    right, up = key_right + 1 - left, bottom + 1 - key_top
    if min(right, up) <= 0:
        return text
    return replace(text, x=text.x + right, boxed=True) if right < up else replace(text, y=text.y - up, boxed=True)


def _kept_within(text: Text, view: Projection) -> Text:
    """Moved in from the picture's edge, if it only just crosses it."""
    left, right, top, bottom = _box(text, view.line)
    across, down = max(1 - left, 0) - max(right + 1 - view.width, 0), max(1 - top, 0) - max(bottom + 3 - view.height, 0)
    is_near = abs(across) < (right - left) / 2 and abs(down) < view.line
    return replace(text, x=text.x + across, y=text.y + down, boxed=text.boxed or across != 0) if is_near else text


def _edge_ticks(scale: Scale, view: Projection, tube_colour: str) -> list[Text]:
    """Just beyond the two edges where an angle is 0, as on the flat plots."""
    labels = [label for _, label in scale.marks(3 if scale.is_folded else 6)]
    if view.height > 20 * view.line:
        labels = [_named(label, "", _RULE_IN_SHORT, scale) for label in labels]
    if _is_cramped(view):
        labels = labels[::3]
    along, ticks = np.linspace(0, TAU, len(labels)), []
    for edge, inwards, colour in ((1j * along, 0.2, "ink"), (along + 0j, 0.2j, tube_colour)):
        places, inner = (_flat(view.of_angles(at.real, at.imag)) for at in (edge, edge + inwards))
        outwards = np.exp(1j * np.angle(places - inner))
        seen = view.pose.sees(view.pose.shape.points(edge.real, edge.imag))
        for place, away, label in zip(places[seen], outwards[seen], np.array(labels)[seen].tolist(), strict=True):
            x = place.real + away.real * view.line * (0.4 + _LETTER * len(label) / 2)
            y = place.imag + away.imag * view.line * 0.85
            ticks.append(Text(float(x), float(y), label, colour, boxed=view.pose.tube_open < 0.9))
    return ticks


def _flat(places: Array) -> Array:
    return places[..., 0] + 1j * places[..., 1]


def _box(text: Text, line: float) -> Box:
    width = _LETTER * line * len(text.text)
    left = text.x - (0 if text.align == "left" else width / 2)
    return left, left + width, text.y - 0.42 * line, text.y + 0.42 * line


def _uncrowded(ticks: list[Text], taken: list[Box], view: Projection) -> list[Text]:
    """Those that are within the picture, and clear of the titles, the key and each other."""
    kept, taken = [], list(taken)
    for tick in ticks:
        left, right, top, bottom = box = _box(tick, view.line)
        is_within = left > 0 and right < view.width and top > 0 and bottom < view.height
        if is_within and all(right < x0 or left > x1 or bottom < y0 or top > y1 for x0, x1, y0, y1 in taken):
            kept.append(tick)
            taken.append(box)
    return kept
