"""The error for anything the user can put right."""


class InputError(Exception):
    """Bad usage, config or input file. The message names the cause; the exit status is 2."""
