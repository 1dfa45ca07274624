"""What is needed to read the projects and preferences of format 1."""

from typing import Any


def upgraded(contents: dict[str, Any]) -> dict[str, Any]:
    """Format 1 held two readings, and one fingerprint for all its results."""
    work = contents["project.json"]
    work["settings"]["rules"]["pair"] = pair_of(work["roles"])
    work |= {"roles": roles_of(work["roles"]), "row_sets": [], "sheet_columns": [], "labels": []}
    # Its torus had no band, groups' curves or predicted eye.
    work["view"]["torus"] |= {"band": None, "groups": False, "predicted": False}
    # Reports print the notes, and a sheet's name may be a person's.
    notes = work["source"].get("notes", [])
    work["source"]["notes"] = [note for note in notes if not note.startswith("Read from the sheet")]
    return contents


def roles_of(old: dict[str, Any]) -> dict[str, Any]:
    """Visits keep the names of their columns, as they had then."""
    readings = []
    for visit in ("earlier",) if old["visits"] else ("earlier", "later"):
        measures = [eye[visit] for eye in old["eyes"]]
        name = "" if old["visits"] else " / ".join(measure["axis"] or "" for measure in measures)
        readings.append({"measures": measures, "visit": name})
    return old | {"readings": readings, "sides": [eye["side"] for eye in old["eyes"]]}


def pair_of(old: dict[str, Any]) -> list[str] | None:
    pair = [old["visits"][visit] for visit in ("earlier", "later")] if old["visits"] else []
    return pair if pair and all(pair) else None
