"""Start and stop a laboratory's processes."""

import gc


class LaunchError(Exception):
    """Why a command cannot go on, in words for the person who typed it."""


def collect_seldom() -> None:
    """An import or a page makes thousands of objects, and leaves few of them for the collector to free."""
    gc.set_threshold(20_000)
