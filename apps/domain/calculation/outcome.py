"""What comes of running a declaration. It is stored with the test as it is."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..measures.standards import Standard
from .sheet import Finding, Input, Step


@dataclass
class Calculation:
    """Everything that came of one set of readings, as plain JSON values."""

    standard: Standard
    readings: dict[str, Any]  # as numbers, with calibrated values filled in and unreadable entries left out
    results: dict[str, Any]
    reported: dict[str, Any]
    method: str = ""
    findings: list[Finding] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    cells: dict[str, float] = field(default_factory=dict)
    inputs: dict[str, Input] = field(default_factory=dict)
    used: dict[str, str] = field(default_factory=dict)
    # Where the sheet is one part of a test, the "results" and "reported" of all the parts together.
    whole: dict[str, Any] = field(default_factory=dict)

    def as_whole(self) -> "Calculation":
        """Return what is to be judged: a sieving of the fines alone says little about the sample."""
        if not self.whole:
            return self
        return replace(self, results=self.whole["results"], reported=self.whole["reported"])

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding["level"] == "error"]

    @property
    def is_finished(self) -> bool:
        """Whether no reading is still needed. Those that are there may yet hold errors."""
        return all(finding["code"] != "incomplete" for finding in self.findings)
