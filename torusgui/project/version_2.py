"""What is needed to read the projects of format 2."""

from typing import Any

_OF_FORMAT_1 = ("estimates", "bootstrap", "dependence_p", "check", "groups_p")
_SECTIONS_OF_TABS = {"vectors": "vectors", "compare": "effects", "follow_up": "follow_up"}


def upgraded(contents: dict[str, Any]) -> dict[str, Any]:
    """Format 2 had three tabs for today's Results, and one set of versions for all its results."""
    view = contents["project.json"]["view"]
    if view.get("tab") in _SECTIONS_OF_TABS:
        view |= {"tab": "results", "section": _SECTIONS_OF_TABS[view["tab"]]}
    # Its reports showed every section whatever the study's aim, and the incision within Alpins' section.
    view["other_aims"] = True
    if "surgery" in (left_out := view.get("report", {}).get("left_out", [])):
        left_out.append("incision")
    if saved := contents.get("results.json"):
        saved["results"] = {
            key: {
                "value": value,
                "revision": 1,
                "versions": _versions(key, saved.get("versions")),
                "fingerprint": saved.get("fingerprints", {}).get(key, ""),
            }
            for key, value in saved.get("results", {}).items()
            if value is not None
        }
    return contents


def _versions(key: str, stated: Any) -> Any:
    """1.1.0 went on naming 1.0.0 after it had added its own results to a project."""
    is_misnamed = isinstance(stated, dict) and stated.get("torusgui") == "1.0.0" and key not in _OF_FORMAT_1
    return {"torusgui": "1.1.0"} if is_misnamed else stated
