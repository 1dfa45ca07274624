"""A simulated study of two arms and three visits, and the ways in which a clinic might write one reading down."""

import numpy as np

from tests.support import as_csv, workbook_of
from torusgui.importing.formats.files import read_table
from torusgui.importing.guessing.roles import guess_roles
from torusgui.importing.reading.study import read_study

EYES, PATIENTS = 24, 16
PATIENT = [eye * 2 // 3 for eye in range(EYES)]
SIDE = ["OS" if eye % 3 == 1 else "OD" for eye in range(EYES)]
ARM = ["SICS" if patient < PATIENTS / 2 else "Phaco" for patient in PATIENT]


def _simulated(seed):
    """Sizes in quarter-dioptres, and steep axes, by visit and eye."""
    rng = np.random.default_rng(seed)
    vectors = rng.normal(0, 1, (2, 1, EYES)) + rng.normal(0, 0.5, (2, 3, EYES))
    return np.ceil(4 * np.hypot(*vectors)) / 4, np.round(np.degrees(np.arctan2(*vectors)) / 2).astype(int) % 180


TRUTH = {"K": _simulated(1), "Rx": _simulated(2)}


def truth(series, visit, upright=False):
    sizes, axes = (values[visit] for values in TRUTH[series])
    return sizes * np.exp(2j * np.radians(np.where(abs(axes - 90) < 45, 90, 0) if upright else axes))


def cells(spec, eye):
    """`spec` is such as "K0: k1 flat k2 steep", for the cornea at the first visit. "; " separates blocks."""
    return [cell for block in spec.split("; ") for cell in _block(*block.split(": "), eye)]


def _block(reading, names, eye):
    size, steep = (values[int(reading[-1]), eye].item() for values in TRUTH[reading[:-1]])
    flat, k1, sphere = (steep + 90) % 180 or 180, 42 + eye % 7 / 4, eye % 5 / 2 - 1
    k2, is_upright, vector = k1 + size, abs(steep - 90) < 45, size * np.exp(2j * np.radians(steep))
    rule = "WTR" if is_upright else "ATR"
    known = {
        "size": size,
        "minus": -size,
        "steep": steep,
        "flat": flat,
        "sph": sphere,
        "k1": k1,
        "k2": k2,
        "kv": k2 if is_upright else k1,
        "kh": k1 if is_upright else k2,
        "km": (k1 + k2) / 2,
        "rule": rule,
        "r1": round(337.5 / k1, 5),
        "r2": round(337.5 / k2, 5),
        "j0": -vector.real / 2,
        "j45": -vector.imag / 2,
        "k1@": f"{k1:.2f} @ {flat}",
        "k2@": f"{k2:.2f} ({steep}°)",
        "ks": f"{k1:.2f}/{k2:.2f}",
        "(minus)": f"({size:.2f})",
        "rx": f"{sphere:+.2f}/-{size:.2f}x{flat} 6/9p",
        "typed": f"{size:.2f}D {rule}",
        "va": "6/9",
        "al": 23 + eye / 10,
        "lens": (steep + eye % 5) % 180,
        "power": 19 + eye % 8 / 2,
        "toric": 1.5 + 0.75 * (eye % 3),
        "arm": ARM[eye],
        "id": 70100 + 7 * PATIENT[eye],
        "eye": SIDE[eye],
        "no": eye + 1,
        "when": ("Pre-op", "1 week", "3 months")[int(reading[-1])],
    }
    return [known.get(name, name) for name in names.split()]


def chart(header, spec, eyes=range(EYES)):
    """`header` has a line for each row, and "|" between cells."""
    return [*(line.split("|") for line in header.split("\n")), *(cells(spec, eye) for eye in eyes)]


def read(data):
    """Of rows, or of a workbook's rows by sheet."""
    table = read_table(
        "chart", workbook_of(data) if isinstance(data, dict) else data if isinstance(data, bytes) else as_csv(data)
    )
    roles = guess_roles(table)
    return roles, read_study(table, roles).study


def assert_reads(data, readings, patients=PATIENTS, groups=0, upright=False):
    """Quietly, eye for eye, with `readings` such as "K0 Rx0 K2" in that order and the first visit before surgery."""
    roles, study = read(data)
    assert {question.topic for question in roles.outcomes.questions} <= {"acuity"}
    visits = [visit for visit in study.visits if not visit.stands_in]
    assert len(visits) == len(readings.split()), [visit.name for visit in visits]
    for visit, name in zip(visits, readings.split(), strict=True):
        found = visit.cylinder * np.exp(2j * np.radians(visit.axis))
        assert np.abs(found - truth(name[:-1], int(name[-1]), upright)).max() < 1e-3, visit.name
        assert (visit.before_surgery, visit.axis_is_assumed) == (name[-1] == "0", upright)
    assert (study.patient_count(np.arange(len(study))), len(study.groups)) == (patients, groups)
    return study
