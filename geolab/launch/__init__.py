"""Start and stop a laboratory's processes."""


class LaunchError(Exception):
    """Why a command cannot go on, in words for the person who typed it."""
