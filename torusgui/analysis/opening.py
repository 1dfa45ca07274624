"""Start a study from a table or a shipped example."""

from dataclasses import dataclass, replace

from torusgui.analysis.inputs import Inputs, Settings
from torusgui.analysis.simulation import NAMES
from torusgui.importing.checking import checked_roles
from torusgui.importing.formats.files import read_file
from torusgui.importing.table import Table
from torusgui.system.locations import resource


@dataclass(frozen=True)
class Example:
    file: str
    title: str
    description: str
    settings: Settings


EXAMPLES = (
    Example(
        "simulated_trial.csv",
        "Trial of 40 eyes (simulated)",
        "Snare against vectis, shaped like Banerjee and Biswas's study. Opens with the published protocol.",
        Settings().with_published_protocol(True),
    ),
    Example(
        "simulated_clinic.csv",
        "Clinic cohort (simulated)",
        "240 eyes with cylinders and fellow eyes, at two visits after surgery.",
        Settings(),
    ),
    Example(
        "simulated_techniques.xlsx",
        "Two techniques, four visits (simulated)",
        "A sheet for each technique, with ages and incisions. It shows everything that a cataract paper needs.",
        Settings(),
    ),
    Example(
        "simulated_toric_trial.csv",
        "Toric against monofocal lenses (simulated)",
        "Keratometry before, refraction after, and each toric lens's axis at two visits.",
        Settings(),
    ),
)


def guessed_inputs(table: Table) -> Inputs:
    if not table.source.simulated and _is_simulated(table):
        table = replace(table, source=replace(table.source, simulated=True))
    return Inputs(table, checked_roles(table))


def open_example(example: Example) -> Inputs:
    table = read_file(resource("examples", example.file))
    table = replace(table, source=replace(table.source, simulated=True))
    return replace(guessed_inputs(table), settings=example.settings)


def _is_simulated(table: Table) -> bool:
    """An example or a saved sample is known by its contents, however it was opened, renamed or saved again."""
    if tuple(table.names) == NAMES:
        return True
    if not table.columns or not all(cell.startswith("SIM-") for cell in table.columns[0].sample(50)):
        return False
    examples = (read_file(resource("examples", example.file)) for example in EXAMPLES)
    return any(set(example.names) - set(example.sheet_columns) <= set(table.names) for example in examples)
