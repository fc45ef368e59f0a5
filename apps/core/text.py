"""What counts as text."""

import json
import re
from typing import Any

from .errors import InvalidError

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def is_storable(text: str) -> bool:
    """Whether PostgreSQL can hold `text`: it takes neither NUL nor half of a surrogate pair."""
    return not _UNSTORABLE.search(text)


def require_storable(tree: Any, root: str = "") -> None:
    """Refuse the first name or value in `tree` that cannot be stored, by its path."""
    if isinstance(tree, dict | list):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            require_storable(key, root)
            require_storable(value, f"{root}.{key}" if root else str(key))
    elif isinstance(tree, str) and not is_storable(tree):
        raise InvalidError.at(root, f"{json.dumps(tree[:60])} holds a character that is not text.")
