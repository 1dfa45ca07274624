"""Small, lopsided and degenerate studies get a whole report under every aim, with no fault and no empty number."""

import re

import numpy as np

from tests.studies import noise
from tests.support import json_of, study, text_of
from torusgui.clinic.aims import Aim
from torusgui.clinic.cohort import Rules
from torusgui.errors import InputError

VISITS = ("Pre-op", "Week 1", "Month 1", "Month 6")


def random_study(rng):
    eyes, visits = rng.choice([4, 7, 12, 30]), [VISITS[0], *VISITS[rng.integers(1, 4) :]]
    columns = {"Patient": rng.integers(0, eyes, eyes) if rng.random() < 0.5 else np.arange(eyes)}
    columns["Eye"] = rng.choice(["OD", "OS"], eyes)
    if rng.random() < 0.7:
        columns["Group"] = rng.choice(["A", "B", "Toric", ""], eyes, p=rng.dirichlet([3, 3, 1, 0.3]))
    if rng.random() < 0.5:
        columns["Incision axis"] = rng.choice(["90", "180", ""], eyes)
    if rng.random() < 0.3:
        columns |= {name: rng.choice(["88", "90", ""], eyes) for name in ("Intended IOL axis", "IOL axis Month 6")}
    before, scatter = noise(rng, eyes, 0.8), rng.choice([0, 0.3])
    for place, visit in enumerate(visits):
        reading = before * (rng.choice([0, 0.3, 1]) if place else 1) + noise(rng, eyes, scatter)
        is_missed = rng.random(eyes) < (rng.choice([0, 0.4]) if place else 0)
        columns[f"{visit} cyl"] = np.where(is_missed, "", (np.abs(reading) * 4).round() / 4)
        columns[f"{visit} axis"] = np.where(is_missed, "", (np.angle(reading, deg=True) / 2 % 180).round())
    return [list(columns), *zip(*columns.values(), strict=True)]


def check(seed):
    rng = np.random.default_rng(seed)
    aim, rules = [None, "auto", *Aim][seed % 6], Rules(one_eye=seed % 7 == 0, mirror_left=seed % 5 == 0)
    try:
        analysis = study(random_study(rng), aim, resamples=19, rules=rules, margin=0.25)
    except InputError:
        return False
    if not analysis.refusal:
        assert not re.search(r"\b(nan|inf|None)\b(?!')|was \.|was  |were \.", text_of(analysis, other_aims=True)), seed
        json_of(analysis)
    return not analysis.refusal


def test_any_study_gets_a_whole_report():
    assert sum(map(check, range(24))) > 15
