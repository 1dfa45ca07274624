"""The `torusgui` command."""

import errno
import io
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from torusgui.cli.arguments import needs_only_the_findings, parse
from torusgui.errors import InputError
from torusgui.system import console, desktop, faults, paths
from torusgui.system.memory import collecting_seldom
from torusgui.system.processes import Processes, spare_cores

_WORTH_SHARING = 500  # resamples


def main(argv: list[str] | None = None, install: Callable[[list[str]], None] | None = None) -> int:
    """`install` may fetch missing system packages. The application itself never uses the network."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # The matrices are small, so more threads would only fight the window for the processor.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with console.output_shown():
        arguments = parse(sys.argv[1:] if argv is None else argv)
    try:
        if arguments.command == "analyse":
            return _analyse(arguments)
        if arguments.command == "check":
            return _check(arguments.keep)
        return _open_window(arguments.file, install)
    except InputError as error:
        console.complain(str(error))
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        if arguments.command and isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            console.complain("The results could not be printed, because the disk is full.")
            return 2
        if arguments.command in ("analyse", "check") and not console.is_absent():
            raise
        console.complain(_failed_start(error))
        return 1


def _failed_start(error: Exception) -> str:
    details = faults.log(error)
    cause = f" A part of it is missing or blocked: {error}" if isinstance(error, ImportError) else ""
    kept = f" They are also in {faults.log_file()}." if paths.exists(faults.log_file()) else ""
    return (
        f"The application could not start.{cause}\n\nInstall it again, or send these details to whoever looks after "
        f"it. They hold no patient data.{kept}\n\n{details}"
    )


def _analyse(arguments: Namespace) -> int:
    with collecting_seldom(), closing(Processes()) as processes:
        # They load their libraries while this process loads its own and reads the file.
        # The resampling that they get first needs none of scipy, so they do not wait for it.
        is_long = arguments.resamples is None or arguments.resamples >= _WORTH_SHARING
        # Only a study of prediction has the resampled models among its findings, and it can do without helpers.
        is_long = is_long and (arguments.published_protocol or not needs_only_the_findings(arguments))
        processes.start(spare_cores() if is_long else 0, "torusgui.topics.fit.stages")
        from torusgui.cli.analyse import run

        status = run(arguments, processes)
    if sys.stdout:
        sys.stdout.flush()
    return status


def _check(keep: Path | None) -> int:
    from torusgui.selfcheck import describe, run_checks

    outcomes = run_checks(keep)
    with console.output_shown():
        print(describe(outcomes))
    return int(any(outcome.status == "FAILED" for outcome in outcomes))


def _open_window(file: Path | None, install: Callable[[list[str]], None] | None) -> int:
    if not desktop.has_display():
        raise InputError(
            "There is no display, so the window cannot open. To analyse a file without one:\n\n"
            f"    {'python main.py' if install else 'torusgui'} analyse {file or 'FILE'} --report report.pdf"
        )
    if install and (missing := desktop.missing_packages()):
        install(missing)
    if missing := desktop.missing_packages():
        raise InputError(
            f"The window needs system libraries. Install them with:\n\n    {desktop.install_command(missing)}"
        )
    from torusgui.ui.application import run

    return run(file)
