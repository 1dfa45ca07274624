"""Write the simulated examples: python -m tools.make_examples"""

import csv
from dataclasses import astuple
from datetime import datetime

import numpy as np
import xlsxwriter

from torusgui.analysis.simulation import PAPER_ESTIMATES
from torusgui.clinic.vectors import from_vector, to_vector
from torusgui.stats.arrays import Array
from torusgui.stats.toroidal.fitting import fit
from torusgui.system.locations import resource

Rows = list[list[object]]
_MISSED = (7, 26, 33)  # the second visit
# The final flattening in dioptres, and the incision's usual meridian.
_TECHNIQUES = {"Phaco": (0.3, {"OD": 190, "OS": 10}), "SICS": (0.85, {"OD": 90, "OS": 90})}
# How many times the final change each visit shows, and its noise.
_HEALING = {"1 week": (1.7, 0.3), "1 month": (1.1, 0.12), "3 months": (1.0, 0.1)}


def trial() -> Rows:
    """40 eyes from the paper's fitted law. As in its study, one missed both visits and two the second."""
    rng = np.random.default_rng(2024)
    # Samples this small vary widely, so the example is the one of 500 whose estimates are most like the paper's.
    sample = min((PAPER_ESTIMATES.rvs(40, rng) for _ in range(500)), key=_distance_from_paper)
    # The law is on angles times four, which leaves two axes 90° apart. Each eye keeps to one of them.
    earlier, later = np.degrees(sample) / 4
    earlier += 90 * rng.integers(0, 2, 40)
    later = earlier + (later - earlier + 45) % 90 - 45
    rows: Rows = [["Patient", "Technique", "Axis 1 month", "Axis 3 months"]]
    for eye in range(40):
        first = "" if eye == 26 else _axis(earlier[eye])
        second = "" if eye in _MISSED else _axis(later[eye])
        rows.append([f"SIM-{eye + 1:02}", "Snare" if eye < 20 else "Vectis", first, second])
    return rows


def clinic() -> Rows:
    """240 eyes of 150 patients. Fellow eyes mirror each other, and healing adds a small against-the-rule cylinder."""
    rng = np.random.default_rng(7)

    def scatter(across: float, oblique: float) -> complex:
        return complex(rng.normal(0, across), rng.normal(0, oblique))

    rows: Rows = [["Patient", "Eye", "Technique", "Cyl 1 month", "Axis 1 month", "Cyl 3 months", "Axis 3 months"]]
    for patient in range(150):
        cornea, manual = scatter(0.9, 0.45) - 0.15, rng.random() < 0.5
        for side in ("OD", "OS") if patient % 5 < 3 else (str(rng.choice(["OD", "OS"])),):
            earlier = (cornea if side == "OD" else cornea.conjugate()) + scatter(0.35, 0.3)
            later = 0.9 * earlier + (0.4 if manual else 0.1) + scatter(0.25, 0.25)
            second = ["", ""] if rng.random() < 0.03 else _reading(later)
            rows.append([f"SIM-{patient + 1:03}", side, "SICS" if manual else "Phaco", *_reading(earlier), *second])
    return rows


def techniques() -> dict[str, Rows]:
    """40 patients for each technique. The wound flattens its own meridian, by less as it heals."""
    rng, sheets = np.random.default_rng(11), {}

    def scatter(sd: float) -> complex:
        return complex(*rng.normal(0, sd, 2))

    header: list[object] = ["Patient", "Eye", "Age", "Incision"]
    header += [f"{visit} {part}" for visit in ("Pre-op", *_HEALING) for part in ("cyl", "axis")]
    for arm, (technique, (flattening, meridians)) in enumerate(_TECHNIQUES.items()):
        rows = sheets[technique] = [header]
        for patient in range(40):
            age = int(np.clip(rng.normal(68, 9), 45, 90))
            # Corneas drift against the rule with age.
            cornea = complex(rng.normal(0.025 * (age - 75), 0.8), rng.normal(0, 0.4))
            missed = rng.random(len(_HEALING)) < 0.08
            for side in ("OD", "OS") if patient % 2 else (str(rng.choice(["OD", "OS"])),):
                own = (cornea if side == "OD" else cornea.conjugate()) + scatter(0.25)
                incision = meridians[side] + 5 * int(rng.integers(-2, 3))
                induced = -flattening * np.exp(2j * np.radians(incision)) + scatter(0.12 + 0.1 * flattening)
                row = [f"SIM-{100 * (arm + 1) + patient + 1}", side, age, incision, *_numbers(own + scatter(0.1))]
                for (excess, noise), was_missed in zip(_HEALING.values(), missed, strict=True):
                    reading = _numbers(own + excess * induced + scatter(noise))
                    row += [None, None] if was_missed else reading
                rows.append(row)
    return sheets


def toric_trial() -> Rows:
    """35 patients for each lens. A toric lens takes off its own cylinder, along the axis at which it comes to rest."""
    rng = np.random.default_rng(5)
    header: list[object] = ["Patient", "Eye", "Group", "Age", "Pre-op K1", "Pre-op K2", "Pre-op K2 axis"]
    header += ["Intended IOL axis", "IOL axis 1 day", "IOL axis 3 months"]
    header += [f"3 months refraction {part}" for part in ("sphere", "cyl", "axis")]
    rows, chart = [[*header, "3 months UDVA", "3 months CDVA"]], np.random.default_rng(6)
    for patient in range(70):
        is_toric, age = patient >= 35, int(np.clip(rng.normal(71, 8), 48, 90))
        meridian = rng.choice([90, 180]) + rng.normal(0, 14)
        for side in ("OD", "OS") if patient % 3 == 0 else (str(rng.choice(["OD", "OS"])),):
            cylinder, axis = round(1 + rng.gamma(2, 0.35), 2), _axis(meridian + rng.normal(0, 6))
            cornea = complex(to_vector(cylinder, axis)) + complex(*rng.normal(0, 0.15, 2))
            first_day = axis + rng.normal(0, 3) + (rng.normal(0, 14) if rng.random() < 0.08 else 0)
            at_rest = first_day + rng.normal(0, 1.5)
            lens = complex(to_vector(round(2 * cylinder) / 2, at_rest)) if is_toric else 0
            left, steep = from_vector(0.95 * (cornea - lens) + 0.1 + complex(*rng.normal(0, 0.2, 2)))
            flat_k, left = round(rng.normal(43.3, 1.3), 2), round(4 * left) / 4
            row: list[object] = [f"SIM-{301 + patient}", side, "Toric" if is_toric else "Monofocal", age]
            row += [f"{flat_k:.2f}", f"{flat_k + cylinder:.2f}", axis]
            row += [axis, _axis(first_day), _axis(at_rest)] if is_toric else ["", "", ""]
            sphere = round(4 * (left / 2 + rng.normal(-0.1, 0.3))) / 4
            row += [f"{sphere:+z.2f}", f"{-left:z.2f}", _axis((steep or 0) + 90) if left else ""]
            corrected, blur = chart.normal(0, 0.06), np.hypot(sphere - left / 2, left / 2)
            uncorrected = corrected + max(0.3 * blur + chart.normal(-0.04, 0.04), 0)
            rows.append([*row, _snellen(uncorrected), _snellen(corrected)])
    return rows


def _snellen(logmar: float) -> str:
    nearest = min((16, 20, 25, 32, 40, 50, 63, 80), key=lambda line: abs(np.log10(line / 20) - logmar))
    return f"20/{nearest}"


def _numbers(vector: complex) -> list[object]:
    cylinder, axis = _reading(vector)
    return [float(str(cylinder)), axis]


def _distance_from_paper(sample: tuple[Array, Array]) -> float:
    result = fit(np.delete(sample[0], _MISSED), np.delete(sample[1], _MISSED))
    return float(np.linalg.norm(np.subtract(astuple(result.distribution), astuple(PAPER_ESTIMATES))))


def _axis(degrees: float) -> int:
    return round(degrees) % 180 or 180


def _reading(vector: complex) -> list[object]:
    cylinder, axis = from_vector(vector)
    quarters = round(4 * cylinder)
    return [f"{quarters / 4:.2f}", _axis(axis or 0) if quarters else 0]


def main() -> None:
    tables = {
        "simulated_trial.csv": trial(),
        "simulated_clinic.csv": clinic(),
        "simulated_toric_trial.csv": toric_trial(),
    }
    for name, rows in tables.items():
        with resource("examples", name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
    with xlsxwriter.Workbook(resource("examples", "simulated_techniques.xlsx")) as book:
        book.set_properties({"title": "Simulated data, from no real patient", "created": datetime(2026, 1, 1)})
        for name, rows in techniques().items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            sheet.autofit()


if __name__ == "__main__":
    main()
