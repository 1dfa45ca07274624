"""Tell which columns name people, so that they never reach a report, a project or a log."""

import re

from torusgui.clinic.notation import is_missing
from torusgui.importing.dates import holds_dates
from torusgui.importing.headers import meaning
from torusgui.importing.table import Column


def is_personal(column: Column) -> bool:
    """By its header: a name, a birth date or a way to reach someone."""
    return meaning(column.name).personal or meaning(column.label).personal


def identifies_by_name(column: Column) -> bool:
    """Whether a patient column holds names or birth dates, whatever its header says. One such cell is enough."""
    if is_personal(column) or (holds_dates(column) and not all(cell.isdecimal() for cell in column.sample(60))):
        return True
    return any(_NAME.search(value) and not is_missing(value) for value in column.values if not value.isdecimal())


# Letters alone, two words in a row, or a date within a longer code.
_NAME = re.compile(r"^\D*[^\W\d_]{2}\D*$|[^\W\d_]{2}[ ,._^]+[^\W\d_]{2}|\d\d[-/.]\d\d[-/.]\d\d")
