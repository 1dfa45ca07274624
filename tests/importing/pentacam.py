"""A simulated keratoconus workbook as a clinic might keep it: Pentacam and refraction at eight visits, 450 columns."""

import io

import numpy as np
import xlsxwriter

VISITS = ("Pre-op", "1 month", "3 months", "6 months", "1 year", "2 years", "3 years", "5 years")
EYES_SEEN = (40, 38, 36, 34, 30, 18, 12, 5)
_WHO = (
    "Patient code",
    "OD1OS2",
    "Age",
    "Sex",
    "Eye rubbing",
    "Atopy",
    "Family history",
    "Protocol",
    "Riboflavin",
    "Stage",
)
_OTHERS = {
    "Pachymetry": "Pupil center 480 30, Pupil x 0 0.2, Pupil y 0 0.2, Apex 470 30, Thinnest 455 30, "
    "Thinnest x 0 0.5, Thinnest y -0.5 0.3",
    "Maximum": "Kmax 54 4, Kmax x 0 0.5, Kmax y -1 0.6",
    "Chamber": "Cornea volume 57 3, Chamber volume 190 30, AC depth 3.3 0.3, KPD 1.6 0.4, Angle 39 5, Pupil dia 3 0.5",
    "Indices": "ISV 80 25, IVA 0.9 0.3, KI 1.2 0.1, CKI 1.05 0.03, IHA 30 12, IHD 0.12 0.04, BAD-D 8 2, "
    "ARTmax 170 40, Df 9 3, Db 8 3, Dp 7 2, Dt 2.5 1, Da 2.8 0.5",
    "Aberrations": "RMS total 9 3, RMS HOA 2.4 0.7, Coma 0 0 0.8, Coma 90 -1.8 0.8, Trefoil 0 0 0.3, "
    "Trefoil 30 0 0.3, Z40 -0.4 0.4",
}
"""Each column's header, mean and SD."""


def _vectors(seed):
    """Of the cornea's front, by visit and eye."""
    rng = np.random.default_rng(seed)
    x, y = rng.normal(0, 2, (2, 1, 40)) + rng.normal(0, 0.25, (2, 8, 40))
    return x - 1.5 + 1j * y


def _written(vectors, step):
    sizes = np.maximum(np.round(np.abs(vectors) / step), 1) * step
    return sizes.round(2), (np.degrees(np.angle(vectors)) / 2 % 180).round(1)


SIZES, STEEP = _written(_vectors(3), 0.1)
FRONT = SIZES * np.exp(2j * np.radians(STEEP))


def _visit(place, rng):
    """Each column's middle header, lowest header and cells."""
    flat_k, back_k = rng.normal(45, 2, 40).round(1), rng.normal(-6.6, 0.4, 40).round(1)
    back, back_steep = _written(FRONT[place] / 5 + rng.normal(0, 0.1, 40), 0.1)
    cylinder, plus_axis = _written(0.7 * FRONT[place] + rng.normal(0, 0.4, 40), 0.25)
    sphere, acuities = rng.integers(-20, 4, 40) / 4, rng.uniform(0, 1, (2, 40)).round(1)

    def surface(k1, size, steep, radius):
        k2 = k1 + np.sign(k1) * size
        shape = {"Q": rng.normal(-0.7, 0.3, 40), "Rmin": rng.normal(radius, 0.4, 40)}
        return {"K1": k1, "K2": k2, "Km": (k1 + k2) / 2, "Astig": size, "Axis (steep)": steep} | shape

    columns = {
        "Vision": {"UDVA": acuities.max(axis=0), "CDVA": acuities.min(axis=0)},
        "Manifest refraction": {"Sph": sphere, "Cyl": -cylinder, "Axis": (plus_axis + 90).round() % 180},
        "Cornea front": surface(flat_k, SIZES[place], STEEP[place], 6.2),
        "Cornea back": surface(back_k, back, back_steep, 4.6),
    }
    for part, own in _OTHERS.items():
        laws = (entry.rsplit(maxsplit=2) for entry in own.split(", "))
        columns[part] = {name: rng.normal(float(mean), float(sd), 40) for name, mean, sd in laws}
    return [(part, name, cells.round(2)) for part, own in columns.items() for name, cells in own.items()]


def workbook():
    rng, output = np.random.default_rng(4), io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Simulated")
        sheet.write_row(2, 0, _WHO)
        for eye in range(40):
            patient = 2 * eye // 3
            who = [f"SIM{7100 + patient}", 1 + (eye % 3 == 1), 18 + patient % 11, "MF"[patient % 2]]
            sheet.write_row(3 + eye, 0, [*who, *rng.integers(0, 2, 5).tolist(), 1 + eye % 4])
        start = len(_WHO)
        for place, visit in enumerate(VISITS):
            columns = _visit(place, rng)
            sheet.merge_range(0, start, 0, start + len(columns) - 1, visit)
            for part in dict.fromkeys(part for part, _, _ in columns):
                own = [(name, cells) for other, name, cells in columns if other == part]
                sheet.merge_range(1, start, 1, start + len(own) - 1, part)
                for name, cells in own:
                    sheet.write_column(2, start, [name, *cells[: EYES_SEEN[place]].tolist()])
                    start += 1
    return output.getvalue()
