"""Read and write .torus files. docs/files.md describes the format."""

import csv
import hashlib
import io
import json
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from torusgui.analysis.inputs import Inputs
from torusgui.analysis.simulation import Planning
from torusgui.clinic.rows import SHEET_STRIDE
from torusgui.clinic.study import Factor
from torusgui.content.view import View
from torusgui.content.words import joined
from torusgui.errors import InputError
from torusgui.importing.formats.files import read_bytes
from torusgui.importing.formats.grid import MAX_BYTES, build_grid
from torusgui.importing.formats.sheets import MOST_PARTS
from torusgui.importing.reading.questions import Unanswered
from torusgui.importing.reading.study import read_study
from torusgui.importing.table import Table
from torusgui.progress import SILENT, Progress
from torusgui.project.migrations import Contents, current_version, migrate
from torusgui.project.model import Project, SavedWork
from torusgui.project.redaction import redacted
from torusgui.project.saved_results import UNREADABLE, results_to_save, with_saved_results
from torusgui.project.schema import decoded, decoded_or_none, encoded
from torusgui.project.version_1_results import completed
from torusgui.runner.run import prepare
from torusgui.system.saving import write_whole

_FORMAT = "torusgui project"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    KeyError,
    ValueError,
    RuntimeError,
    csv.Error,
    OverflowError,
    TypeError,
    AttributeError,
)
_ROWS_AT_A_TIME = 5000


def save_project(path: Path, project: Project, progress: Progress = SILENT) -> None:
    inputs, analysis = project.inputs, project.analysis
    table = redacted(inputs.table, inputs.roles, _columns_of(project), inputs.settings.named_columns)
    if missing := set(inputs.roles.columns) - set(table.names):
        raise InputError(
            f"“{min(missing)}” seems to hold names or birth dates, so it cannot be saved. Choose another column."
        )
    work = SavedWork(
        _FORMAT,
        current_version(),
        table.source,
        table.ignored,
        table.row_sets,
        table.sheet_columns,
        inputs.roles,
        inputs.settings,
        inputs.labels,
        inputs.truth,
        project.view,
        inputs.truth_multiplier,
    )
    files = {
        "project.json": _json(encoded(work)),
        "results.json": _json(results_to_save(analysis, project.planning)),
        "data.csv": _csv(table, progress.part(0, 0.9, f"Saving {path.name}")),
    }
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
        archive.writestr("results.sha256", hashlib.sha256(files["results.json"]).hexdigest())
    progress(1)
    write_whole(path, output.getvalue())


def open_project(path: Path, progress: Progress = SILENT) -> Project:
    data = read_bytes(path)
    try:
        contents = _contents(data)
        saved_view = contents["project.json"]["view"]
        view = {name: value for name, value in saved_view.items() if decoded_or_none(View, {name: value})}
        work = decoded(SavedWork, contents["project.json"] | {"view": view})
        table = _table(contents["data.csv"], work, progress)
        inputs = Inputs(table, work.roles, work.settings, work.truth, work.labels, work.truth_multiplier)
    except InputError as error:
        raise InputError(f"{path.name} {error}") from None
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(f"{path.name} is damaged: its entry “{place}” is missing or not valid.") from None
    except _DAMAGE:
        raise InputError(f"{path.name} is damaged or cut short, or is not a torusgui project.") from None
    saved, notices = contents.get("results.json", {}), []
    if lost := [f"“{name}”" for name in saved_view if name not in view]:
        notices.append(f"Some choices of what to show cannot be read from {path.name}, and are reset: {joined(lost)}.")
    planning = decoded_or_none(Planning, saved.get("planning"))
    if saved.get("planning") and not planning:
        notices.append(f"The simulation saved in {path.name} cannot be read. Run it again on the Simulate tab.")
    try:
        analysis = prepare(inputs, progress.part(1, 1))
    except Unanswered:
        return Project(inputs, work.view, None, planning, " ".join(notices))
    except InputError as error:
        raise InputError(f"{path.name} is damaged: {error}") from None
    reasons = [UNREADABLE]
    if isinstance(saved.get("results"), dict):
        analysis, reasons = with_saved_results(analysis, completed(saved, analysis, progress.part(1, 1)))
    if reasons:
        notices.append(f"Some results saved in {path.name} {joined(reasons, 'or')}, so they are worked out again.")
    return Project(inputs, work.view, analysis, planning, " ".join(notices))


def _columns_of(project: Project) -> tuple[Factor, ...]:
    """Nothing while a question about the file is open."""
    inputs = project.inputs
    if project.analysis:
        return project.analysis.imported.study.columns
    try:
        return read_study(inputs.table, inputs.roles, inputs.settings.rules.scale.limit).study.columns
    except InputError:
        return ()


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1).encode()


def _contents(data: bytes) -> Contents:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 2 * MAX_BYTES:
            raise InputError(f"unpacks to more than {2 * MAX_BYTES / 1e6:.0f} MB, which no project does.")
        files = {name: archive.read(name) for name in archive.namelist()}
    head = json.loads(files["project.json"])
    # JSON can spell half a character, which could never be saved again.
    json.dumps(head, ensure_ascii=False).encode()
    if (
        not isinstance(head, dict)
        or head["format"] != _FORMAT
        or type(head["version"]) is not int
        or head["version"] < 1
    ):
        raise ValueError
    # Results that were edited by hand are not trusted. They can always be worked out again.
    if hashlib.sha256(files.get("results.json", b"")).hexdigest().encode() != files.get("results.sha256"):
        files.pop("results.json", None)
    parsed: dict[str, Any] = {
        name: json.loads(text) if name.endswith(".json") else text.decode() for name, text in files.items()
    }
    return migrate(parsed, head["version"])


def _csv(table: Table, progress: Progress) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["row", *table.names])
    values = [np.array(column.values, dtype=object) for column in table.columns]
    for first in range(0, len(table), _ROWS_AT_A_TIME):
        progress(first / len(table))
        part = slice(first, first + _ROWS_AT_A_TIME)
        cells = (distinct[column.codes[part]] for distinct, column in zip(values, table.columns, strict=True))
        writer.writerows(zip(table.rows[part].tolist(), *cells, strict=True))
    return output.getvalue().encode()


def _table(text: str, work: SavedWork, progress: Progress) -> Table:
    records = csv.reader((line[0] for line in re.finditer(r".*\n|.+", text)), strict=True)
    names = next(records, [])
    grid = build_grid(records, text.count("\n"), progress.part(0, 1, "Opening the project"), str)
    if not len(grid) or (grid.lengths != len(names)).any() or len(set(names[1:])) < len(names) - 1:
        raise ValueError
    rows = grid.columns[0].map(lambda cell: int(cell or 0), int)
    if rows[0] < 1 or (np.diff(rows) <= 0).any() or rows[-1] >= (MOST_PARTS + 1) * SHEET_STRIDE:
        raise ValueError
    columns = tuple(replace(column, name=name) for column, name in zip(grid.columns[1:], names[1:], strict=True))
    return Table(work.source, columns, rows, work.ignored_rows, work.row_sets, work.sheet_columns)
