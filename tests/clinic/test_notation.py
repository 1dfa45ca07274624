import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from torusgui.clinic.notation import Fault, read_axis, read_curvature, read_cylinder
from torusgui.importing.meaning.vocabulary import read_side


def steep(text):
    found = read_axis(text)
    return found.cylinder, (found.axis + 90 * (found.sign < 0)) % 180


@pytest.mark.parametrize(
    "text, expected",
    [
        ("-1.25 x 90", (1.25, 0)),
        ("+0.50/-1.00x175", (1, 85)),
        ("+1.50 -1.00 x 042", (1, 132)),
        ("pl / -0,75 × 10°", (0.75, 100)),
        ("1.25 D @ 92", (1.25, 92)),
        ("42.50@2 / 43.75@92", (1.25, 92)),
        ("43.75 @ 92 / 42.50 @ 2", (1.25, 92)),
        ("42.50/43.75@92", (1.25, 92)),
        ("7.50@10 / 6.75@100", (5, 100)),
        ("−1.00 (−0,50 à 90°)", (0.5, 0)),
        ("-2.00DS/-1.00DC x 20", (1, 110)),
        ("+3.00/-1.00x180", (1, 90)),
        ("+2.00/+1.00x90", (1, 90)),
        ("-1.00/-0.75x90 6/9p", (0.75, 0)),
        ("-1,00 (-0,75 à 90°) = 10/10 P2", (0.75, 0)),
        ("(90° -0.75) +1.00", (0.75, 0)),
        ("S-1.00 C-0.75 Ax90", (0.75, 0)),
        ("Neutro = -0.75 x 90°", (0.75, 0)),
        ("-0.75/90", (0.75, 0)),
        ("K1: 42.50@2,K2: 43.75@92", (1.25, 92)),
        ("1.25 D ATR", (1.25, 0)),
        ("WTR 0.50", (0.5, 90)),
        ("+1.00 -1.25 90", (1.25, 0)),
        ("+1.00/-1.25x90 add +2.50 (6/6)", (1.25, 0)),
    ],
)
def test_prescriptions_and_keratometry(text, expected):
    assert steep(text) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["-2.00 DS", "plano", "+1.00 sph", "+1.00/0.00 x 90", "43@0 / 43@90", "0 x 888"])
def test_no_cylinder_means_no_axis(text):
    found = read_axis(text)
    assert found.cylinder == 0 and math.isnan(found.axis) and found.fault is None


@pytest.mark.parametrize(
    "fault, texts",
    [
        (Fault.MISSING, ["", ".", "-", "NA", "n/a", "null", "#N/A", "#NULL!", " — "]),
        (Fault.MISSING_CODE, ["888", "999", "-99", "888.0", "88 x 90"]),
        (Fault.AXIS_RANGE, ["662", "181", "-5", "-1 x 190", "1e999"]),
        (Fault.POWER_RANGE, ["-125 x 90", "43.75@92"]),
        (Fault.DATE, ["2025-02-06", "06/02/2025", "5-Jan", "12:30"]),
        (Fault.NOT_PERPENDICULAR, ["42@10 / 44@20"]),
        (Fault.UNREADABLE, ["Axis 1", "see notes", "90-100", "9O", "inf", "1 2", "7.85/7.65@98", "<90"]),
    ],
)
def test_faults(fault, texts):
    assert {text: read_axis(text).fault for text in texts} == dict.fromkeys(texts, fault)


def test_88_and_99_are_axes_but_not_powers():
    assert [read_axis(text).axis for text in ("88", "99", "90°", "007")] == [88, 99, 90, 7]
    assert read_cylinder("88").fault == read_cylinder("99").fault == read_curvature("88").fault == Fault.MISSING_CODE


def test_radians_keep_pi_on_the_seam():
    assert [read_axis(text, radians=True).axis for text in ("3.14159", "3.142", "1.570796")] == [180, 180, 90]
    assert read_axis("1", radians=True).axis == pytest.approx(57.29578)
    assert read_axis("4", radians=True).fault == Fault.AXIS_RANGE


def test_sides():
    assert {read_side(text) for text in ("OD", " re ", "R", "Right eye", "o.d.")} == {"OD"}
    assert {read_side(text) for text in ("os", "LE", "l", "left", "OG", "OI")} == {"OS"}
    assert {read_side(text) for text in ("1", "OU", "")} == {""}


@given(
    sphere=st.integers(-60, 60),
    cylinder=st.integers(-32, 32).filter(bool),
    axis=st.integers(1, 180),
    form=st.sampled_from(
        ["{s}/{c}x{a}", "{s} {c} X {a:03}", "{s} / {c} × {a}°", "{s}{c}@{a}", "{s} ({c}) {a}°", "{c} D x {a}"]
    ),
    minus=st.sampled_from("-−–"),
    point=st.sampled_from(".,"),
)
def test_a_prescription_and_its_transposition_are_one_reading(sphere, cylinder, axis, form, minus, point):
    def written(s, c, a):
        return form.format(s=f"{s / 4:+.2f}", c=f"{c / 4:+.2f}", a=a).replace("-", minus).replace(".", point)

    expected = abs(cylinder) / 4, (axis if cylinder > 0 else axis + 90) % 180
    assert steep(written(sphere, cylinder, axis)) == expected
    assert steep(written(sphere + cylinder, -cylinder, (axis + 90) % 180)) == expected


@settings(max_examples=600)
@given(st.text(max_size=12) | st.text("0123456789+-−.,/x@ °()dsple²٣", max_size=16))
def test_any_text_gives_a_sound_reading_or_a_fault(text):
    for found in (read_axis(text), read_cylinder(text)):
        assert found.fault or found.cylinder >= 0 or found.axis >= 0
        assert not found.axis > 180 and not found.axis < 0 and not found.cylinder > 30
