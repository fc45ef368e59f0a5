"""What an import or an export has to say. Like findings are told once, with all their lines."""

from collections import Counter
from collections.abc import Callable
from typing import Any

MOST_OF_A_CODE = 200
MOST_LINES = 1000
_LINES_NAMED = 5


def quoted(text: str) -> str:
    """Return a value from a file, short enough for a message."""
    return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'


class Findings:
    def __init__(self) -> None:
        self._lines: dict[tuple[str, str, str], dict[int, None]] = {}
        self._distinct: Counter[str] = Counter()
        self.worded: Callable[[str], str] = str  # puts the file's own names in place of those that it is read under

    def warn(self, code: str, message: str, line: int | None = None) -> None:
        self.add("warning", code, message, line)

    def inform(self, code: str, message: str, line: int | None = None) -> None:
        self.add("info", code, message, line)

    def kind_left_out(self, label: str, format_: str) -> None:
        self.warn("kind_left_out", f"{label} is left out, as it has no place in {format_}. XLSX and CSV hold it.")

    def add(self, level: str, code: str, message: str, line: int | None = None) -> None:
        if (level, code, message) not in self._lines:
            self._distinct[code] += 1
            if self._distinct[code] > MOST_OF_A_CODE:
                message = f"There are more findings of the kind “{code.replace('_', ' ')}” than can be listed."
        lines = self._lines.setdefault((level, code, message), {})
        if line:
            lines[line] = None

    def as_list(self) -> list[dict[str, Any]]:
        """Return them with the warnings first, each part in the order of the file."""
        worded: dict[tuple[str, str, str], set[int]] = {}
        for (level, code, message), lines in self._lines.items():
            worded.setdefault((level, code, self.worded(message)), set()).update(lines)
        found = [_finding(*about, sorted(lines)) for about, lines in worded.items()]
        return sorted(found, key=lambda each: (each["level"] != "warning", each["line"] or 0))


def _finding(level: str, code: str, message: str, lines: list[int]) -> dict[str, Any]:
    if lines:
        more = f" and {len(lines) - _LINES_NAMED} more" if len(lines) > _LINES_NAMED else ""
        message = f"Line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:_LINES_NAMED]))}{more}: {message}"
    where = {"field": None, "line": lines[0] if lines else None, "lines": lines[:MOST_LINES]}
    return {"code": code, "level": level, "message": message, **where}
