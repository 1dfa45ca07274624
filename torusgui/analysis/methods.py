"""The methods that measured the same eyes at one sitting: devices, or the repeated scans of one device."""

from torusgui.analysis.readings import has_two_readings, is_sequence
from torusgui.analysis.results import Analysis
from torusgui.clinic.levels import natural_order
from torusgui.clinic.study import Visit
from torusgui.importing.meaning.headers import POSTERIOR

_MOST_READINGS = 30


def is_one_thing_twice(analysis: Analysis) -> bool:
    eyes = analysis.eyes
    is_one_state = eyes.earlier.before_surgery == eyes.later.before_surgery
    return has_two_readings(analysis) and is_one_state and not is_sequence(analysis)


def scans_by_device(analysis: Analysis) -> dict[str, list[Visit]]:
    """The repeated scans of each device that has any."""
    devices: dict[str, list[Visit]] = {}
    for visit in _at_the_sitting(analysis):
        if visit.is_repeat:
            devices.setdefault(visit.series, []).append(visit)
    return _in_order(analysis, {device: scans for device, scans in devices.items() if len(scans) > 1})


def methods_of(analysis: Analysis) -> dict[str, list[Visit]]:
    """Each method's readings, by its name. Where several devices have repeats, the devices are the methods."""
    if len(devices := scans_by_device(analysis)) > 1:
        return devices
    return _in_order(analysis, {visit.name: [visit] for visit in _at_the_sitting(analysis)})


def _at_the_sitting(analysis: Analysis) -> list[Visit]:
    """The pair, with every other reading that was made when both were."""
    eyes = analysis.eyes
    if not is_one_thing_twice(analysis):
        return []
    pair = [eyes.earlier, eyes.later]
    others = [
        visit
        for visit in eyes.visits
        if visit.place == eyes.earlier.place == eyes.later.place
        and visit.cylinder is not None
        and not visit.series.startswith(POSTERIOR)
    ]
    return others[:_MOST_READINGS] if len(others) > 2 and set(pair) <= set(others) else pair


def _in_order(analysis: Analysis, methods: dict[str, list[Visit]]) -> dict[str, list[Visit]]:
    """As the file's columns stand. Methods that have rows of their own go by their names."""
    if analysis.inputs.roles.visits is None or any(
        scans[0].is_repeat and len(scans) == 1 for scans in methods.values()
    ):
        return methods
    names = list(methods)
    return {names[place]: methods[names[place]] for place in natural_order(names)}
