"""The one kind of error that is shown to users as it stands."""


class InputError(ValueError):
    """Something that the user can put right. The message names the cause in plain words."""
