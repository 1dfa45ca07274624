"""What to point at next, in words."""

from torusgui.importing.pointing.eye_readings import eye_readings
from torusgui.importing.pointing.uses import lacks
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table
from torusgui.ui.sheet.look import reading_title


def what_is_lacking(table: Table, roles: Roles) -> str:
    """Nothing once the readings are whole, and there are enough of them."""
    blocks = eye_readings(roles)
    for block in blocks:
        if lacking := lacks(block.measure):
            return f"“{reading_title(*block.key) or block.columns[0]}” still needs {lacking}. Click above that column."
    for reading in roles.readings if blocks else ():
        for measure, eye in zip(reading.measures, ("right", "left"), strict=False):
            if not measure.columns and any(other.columns for other in reading.measures):
                title = reading_title(reading.visit, reading.series) or "The reading"
                return (
                    f"“{title}” has no columns for the {eye} eye. Click above them, and give them that visit and eye."
                )
    if roles.needs_no_pair or len(blocks) > (0 if roles.visits else len(roles.sides)):
        return ""
    if not blocks:
        return "Which columns hold the astigmatism? Click above one, or drag across those of one reading."
    return "That is one reading. Click above the columns of another, or above the one that names each row's visit."
