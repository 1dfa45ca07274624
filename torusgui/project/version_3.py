"""What is needed to read the projects of format 3."""

from typing import Any

from torusgui.clinic.study import LENS_AXIS

_UNTOUCHED_TRIAL = {
    "difference": 0.5,
    "both_eyes": False,
    "from_study": True,
    "total_sd": 0.8,
    "correlation": 0.3,
    "outcome": "vector",
    "cylinder_sd": 0.45,
    "margin": None,
}


def upgraded(contents: dict[str, Any]) -> dict[str, Any]:
    """Format 3 had no questions. Groups were compared in a section of effects, and a trial had its own outcome."""
    view = contents["project.json"]["view"]
    if view.get("section") == "effects":
        view["section"] = "questions"
    if isinstance(trial := view.get("trial"), dict):
        is_planned = view.get("topic") == "trial" or _UNTOUCHED_TRIAL | trial != _UNTOUCHED_TRIAL
        trial["follows_question"] = not is_planned
    contents["project.json"]["roles"] = with_numbers(contents["project.json"]["roles"])
    return contents


def with_numbers(roles: dict[str, Any]) -> dict[str, Any]:
    """Saved roles, in which a lens's axes were the only numbers at a visit."""
    lenses = [
        {"kind": LENS_AXIS, "columns": lens["axes"], "visit": lens.get("visit", "")}
        for lens in roles.get("lens_achieved", ())
    ]
    return {"numbers": lenses} | roles
