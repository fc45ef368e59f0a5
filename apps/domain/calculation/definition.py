"""A test as a laboratory defines it: a name, a method and the results that are written down. It has no formulas."""

import re
import unicodedata
from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ..measures.rounding import Rounding, figures, nearest, plain

MOST_RESULTS = 40
LONGEST_NAME = 80
LONGEST_METHOD = 120
LONGEST_LABEL = 120
LONGEST_UNIT = 20
MOST_DIGITS = 9
# No unit ends so, and no result of a calculated kind: a defined result is never converted or taken for one of those.
KEY_ENDING = "_value"
IMPORTED = "ags"  # how the id starts of a definition that was made from the rows of a file
IMPORTED_NAME = "Chemical tests"


def one_line(typed: Any) -> Any:
    if not isinstance(typed, str):
        return typed
    return " ".join("".join(each if each.isprintable() else " " for each in typed).split())


Line = Annotated[str, BeforeValidator(one_line)]


def slug(words: str) -> str:
    letters = unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode().lower()
    return "_".join(re.findall("[a-z0-9]+", letters))[:40].strip("_")


def new_key(label: str, taken: Collection[str]) -> str:
    """Return such as "sulfate_as_so4_value", with a number where that is taken."""
    stem = slug(label)
    stem = stem if stem[:1].isalpha() else f"result_{stem}".strip("_")
    key, count = stem + KEY_ENDING, 1
    while key in taken:
        count += 1
        key = f"{stem}_{count}{KEY_ENDING}"
    return key


class DefinedResult(BaseModel):
    """With none of `places`, `figures` and `text`, a number is reported as it was given."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    key: str = Field(pattern=rf"^[a-z][a-z0-9_]{{0,60}}{KEY_ENDING}$")  # its name among the readings and results
    label: Line = Field(min_length=1, max_length=LONGEST_LABEL)
    unit: Line = Field("", max_length=LONGEST_UNIT)
    places: int | None = Field(None, ge=0, le=MOST_DIGITS, strict=True)
    figures: int | None = Field(None, ge=1, le=MOST_DIGITS, strict=True)
    text: bool = False
    optional: bool = False
    usual_from: float | None = Field(None, ge=-1e12, le=1e12)
    usual_to: float | None = Field(None, ge=-1e12, le=1e12)
    ags_code: Line = Field("", max_length=100)  # GCHM_CODE
    ags_type: Line = Field("", max_length=100)  # GCHM_TTYP

    @model_validator(mode="after")
    def _sound(self) -> Self:
        if (self.places is not None) + (self.figures is not None) + self.text > 1:
            raise ValueError("A result has decimal places or significant figures, or is text. Give only one of them.")
        if (self.usual_from is None) != (self.usual_to is None):
            raise ValueError("Give both ends of the usual range, or neither.")
        if self.usual and self.text:
            raise ValueError("A result that is text has no usual range.")
        if self.usual and self.usual[0] >= self.usual[1]:
            raise ValueError(f"The usual range {plain(self.usual[0])} to {plain(self.usual[1])} is empty.")
        if self.ags_type and not self.ags_code:
            raise ValueError("An AGS test type belongs to an AGS code. Give the code too.")
        return self

    @property
    def usual(self) -> tuple[float, float] | None:
        return None if self.usual_from is None or self.usual_to is None else (self.usual_from, self.usual_to)

    @property
    def rounding(self) -> Rounding:
        if self.places is not None:
            return nearest(f"{10**-self.places:.{self.places}f}")
        return figures(self.figures) if self.figures else lambda value: plain(value, 12)


class DefinedTest(BaseModel):
    """A test holds its own copy of this, so that a later change to the definition cannot reach it."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    id: str = ""
    name: str
    method: str = ""
    subcontractor: str = ""  # who does it, if the laboratory does not
    results: tuple[DefinedResult, ...]

    @property
    def is_imported(self) -> bool:
        return self.id.startswith(IMPORTED)

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def result(self, key: str) -> DefinedResult | None:
        return next((each for each in self.results if each.key == key), None)

    def name_of(self, result: DefinedResult) -> str:
        """Name a result where it stands among those of other tests: "pH", or "BRE suite: Chloride"."""
        stands_alone = self.is_imported or self.name.casefold() in result.label.casefold()
        return result.label if stands_alone else f"{self.name}: {result.label}"

    def repeats(self, earlier: "DefinedTest") -> bool:
        """Whether it measures all that `earlier` did. Imported tests of one name may each hold other results."""
        return self.id == earlier.id and (not self.is_imported or all(self.result(r.key) for r in earlier.results))
