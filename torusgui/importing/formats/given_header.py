"""The names of the columns, where the user has said which rows are the header."""

from torusgui.importing.formats.header import Header, Rows


def given_header(top: Rows, rows: range) -> Header | None:
    tiers = [index for index in rows if index in top]
    if not tiers:
        return None
    return Header(joined_names([top[index] for index in tiers]), rows[0], rows[-1], tiers[-1])


def joined_names(tiers: list[list[str]]) -> list[str]:
    """A merged cell's text sits in its first column, and holds until a cell beside or above it starts anew."""
    names, carried = [], [""] * len(tiers)
    for cells in zip(*tiers, strict=True):
        first_filled = next((tier for tier, cell in enumerate(cells) if cell), 0)
        carried[first_filled:] = cells[first_filled:]
        names.append(" ".join(dict.fromkeys(filter(None, carried))))
    return names
