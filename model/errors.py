"""The errors that a user can mend. The command line prints them as one line."""


class InputError(Exception):
    """Bad or missing data. The message names the file, the cause and the remedy."""


class UsageError(InputError):
    """Settings that make no sense, alone or together."""
