"""The columns of a project's summary, which its page, its download and its PDF share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from apps.domain.across_tests.defined import Figure, by_heading, headings_of
from apps.domain.across_tests.strengths import WORKED_OUT_MARK, Strength, measures, name_of, show_strength
from apps.domain.calculation.fields import result_specs
from apps.domain.classification import OWN_SYSTEM
from apps.domain.classification.results import Classification
from apps.domain.measures.shown_units import shown_unit
from apps.domain.measures.spelling import Verbatim
from apps.domain.registry import KINDS

KEY = (
    "w water content, LL liquid limit, PL plastic limit, PI plasticity index, NP non-plastic, Gs specific gravity. "
    "Gravel, sand and fines are shares of the whole sample; any rest is cobbles. "
    "A peak marked corrected includes the oversize; the others are uncorrected."
)


@dataclass(frozen=True)
class Column:
    key: str  # that of a figure is its name among a sample's properties or a test's results
    label: str
    head: str
    words: bool = False  # it is read from the left, where figures line up on the right
    own_unit: str | None = None  # of a defined test's result, which is never converted

    def unit(self, units: str) -> str:
        return shown_unit(self.key, units).symbol if self.own_unit is None else self.own_unit


INDEX = (
    Column("water_content_pct", "Water content", "w"),
    Column("liquid_limit", "Liquid limit", "LL"),
    Column("plastic_limit", "Plastic limit", "PL"),
    Column("plasticity_index", "Plasticity index", "PI"),
    *(Column(f"{name.lower()}_pct", name, name) for name in ("Gravel", "Sand", "Fines", "Silt", "Clay")),
    Column("specific_gravity", "Specific gravity", "Gs"),
)
DRY_DENSITY = Column("dry_density_mg_m3", "Dry density", "Dry density")
PEAK = (
    Column("max_dry_density_mg_m3", "Maximum dry density", "Max. dry density"),
    Column("optimum_water_content_pct", "Optimum water content", "Optimum w"),
)
COMPACTION = Column("relative_compaction_pct", "Compaction", "Compaction")


def _of_words(key: str, label: str) -> Column:
    return Column(key, label, label, words=True)


STRENGTH_TEST = _of_words("strength_test", "Strength test")
STRENGTH = tuple(Column(each.key, each.label, each.head) for each in measures())


def name_column(lines: Sequence[Strength]) -> Column:
    """Return the column that names each line's test. Consolidation and permeability tests have lines too."""
    if all(KINDS[line["kind"]].family == "strength" for line in lines):
        return STRENGTH_TEST
    return _of_words(STRENGTH_TEST.key, "Test")


def strength_cells(line: Strength, standard: str, units: str) -> dict[str, str]:
    """Return one test's name and figures, by their columns' keys."""
    shown = show_strength(line, units)
    shown |= {key: shown[key] + WORKED_OUT_MARK for key in line.get("worked_out", ()) if key in shown}
    name = name_of(line, standard)
    return {STRENGTH_TEST.key: name, **{column.key: shown.get(column.key, "") for column in STRENGTH}}


def stacked_strength_cells(lines: Sequence[Strength], standard: str, units: str) -> dict[str, str]:
    """Return a sample's cells, in which each test has the same line in every column."""
    cells = [strength_cells(line, standard, units) for line in lines]
    stacks = {column.key: [each[column.key] for each in cells] for column in (STRENGTH_TEST, *STRENGTH)}
    # A page would drop an empty last line, and set the figure above it between two tests.
    return {key: "\n".join(text or "\u00a0" for text in texts) if any(texts) else "" for key, texts in stacks.items()}


def summary_columns(standard: str) -> tuple[Column, ...]:
    """Return the table's columns in order. The page and the PDF each leave out those that would be empty."""
    system = result_specs(Classification)[OWN_SYSTEM[standard]].label
    return (
        _of_words("location", "Location"),
        _of_words("depth_m", "Depth"),
        _of_words("sample", "Lab number"),
        _of_words("reference", "Reference"),
        *INDEX,
        DRY_DENSITY,
        *PEAK,
        _of_words("effort", "Effort"),
        COMPACTION,
        _of_words("soil", f"Class, {system}"),
        STRENGTH_TEST,
        *STRENGTH,
        _of_words("verdict", "Verdict"),
    )


def _defined_column(name: str, unit: str) -> Column:
    return Column(f"defined {name} ({unit})", Verbatim(name), Verbatim(name), own_unit=unit)


def defined_columns(figures: Iterable[Figure]) -> list[Column]:
    """Return a column for each result that some samples' defined tests have."""
    return [_defined_column(*heading) for heading in headings_of(figures)]


def defined_cells(figures: Iterable[Figure]) -> dict[str, str]:
    return {_defined_column(*heading).key: text for heading, text in by_heading(figures).items()}


def how_sound(outcome: str, compaction_pct: float | None, *, cleared: bool) -> tuple[bool, bool, bool, bool, float]:
    """Order a sample's field tests so that the one behind its verdict comes first: the worst that is not cleared."""
    return cleared, outcome != "fail", outcome != "cannot_tell", compaction_pct is None, compaction_pct or 0


def field_reference(number: str, reference: str, method: str) -> str:
    """Name a sample by its field test. One that the field sheet made without a reference is called after its method."""
    return ", ".join(dict.fromkeys(each for each in (number, reference) if each and each != method))
