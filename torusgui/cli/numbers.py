"""Acuities and other numbers at a visit, from the flags."""

from argparse import Namespace
from dataclasses import replace

from torusgui.clinic.acuity import CDVA, EITHER_ACUITY, TARGET_SPHERE, UDVA, Notation
from torusgui.clinic.study import OTHER_NUMBER
from torusgui.importing.meaning.numbers import kind_of
from torusgui.importing.pointing.edits import with_role
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table


def with_numbers(flags: Namespace, table: Table, roles: Roles) -> Roles:
    given = {UDVA: flags.udva, CDVA: flags.cdva, TARGET_SPHERE: flags.target_sphere, OTHER_NUMBER: flags.number}
    for kind, columns in given.items():
        if names := [table[name].name for name in columns]:
            roles = with_role(table, roles, names, kind_of(kind), follow=False)
    if flags.acuity_scale:
        scale = Notation[flags.acuity_scale.upper().replace("-", "_")].value
        numbers = tuple(replace(each, scale=scale) if each.scale is None else each for each in roles.numbers)
        roles = replace(roles, numbers=numbers).settled(lambda finding: finding.matter == "scale")
    unsure = {name for each in roles.numbers if each.kind == EITHER_ACUITY for name in each.columns}
    return roles.settled(lambda finding: finding.matter == "correction" and finding.about[0] not in unsure)
