"""The one exception that callers are meant to catch."""


class CadalError(Exception):
    """Wrong usage, or a source or folder that cannot be used. The message is one line, for the user."""
