"""Links whose path is itself the key: to choose a password, or to open a mailed report."""

import logging
import re

_KEY = re.compile(r"(/sign-in/link/|/sent/)\S+")


def without_keys(text: str) -> str:
    return _KEY.sub(r"\1…", text)


class HideKeys(logging.Filter):
    """Django logs the path of each request that fails, though its link may still work."""

    def filter(self, record: logging.LogRecord) -> bool:
        message = record.getMessage()
        if (hidden := without_keys(message)) != message:
            record.msg, record.args = hidden, ()
        return True
