"""The precision term of each result: from the laboratory's duplicates, and else from a figure that was entered."""

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.fields import result_specs
from apps.domain.calculation.sheet import Source
from apps.domain.measures.rounding import plain
from apps.domain.measures.scientific import number_of
from apps.domain.measures.units import unit_of
from apps.domain.quality.watched import numeric_results
from apps.domain.uncertainty import Precision
from apps.quality.selectors import precision_from_duplicates

from .models import PrecisionFigure
from .records import PUBLISHED, WITH_SAMPLING

EVERY_SIEVE = "passing.*.passing_pct"


def result_labels(kind: Kind) -> dict[str, str]:
    """Return the label of each result that may be given a precision, the headlines first."""
    specs = result_specs(kind.results)
    names = sorted(
        (each for each in numeric_results(kind) if not specs[each].hidden), key=lambda n: not specs[n].headline
    )
    return {name: specs[name].label for name in names} | (
        {EVERY_SIEVE: "Passing each sieve"} if "passing" in specs else {}
    )


class LaboratoryPrecision:
    """What the laboratory knows of one kind's precision under one standard."""

    def __init__(self, kind_key: str, standard: str) -> None:
        figures = PrecisionFigure.objects.filter(kind=kind_key, standard__in=("", standard))
        self._figures = list(figures.order_by("standard"))
        self._duplicates = precision_from_duplicates(kind_key=kind_key, standard=standard)

    def terms_for(self, kind: Kind, test: Source) -> list[Precision]:
        """A figure for this standard comes before one for any, and duplicates by the same procedure before both."""
        terms = {figure.result: _of_figure(figure) for figure in self._figures}
        for (result, procedure), found in self._duplicates.items():
            if procedure == kind.procedure(test, result):
                source = f"The laboratory's duplicates: {found.pairs} pairs{f' ({procedure})' if procedure else ''}"
                terms[result] = Precision(
                    result, found.deviation, found.relative, source=source, degrees=found.degrees_of_freedom
                )
        return list(terms.values())


def figure_text(figure: PrecisionFigure) -> str:
    """Such as "limit for two results 7 % of the result"."""
    unit = "points" if unit_of(figure.result) == "%" else unit_of(figure.result)
    size = (
        f"{plain(figure.figure)} % of the result"
        if figure.relative
        else f"{number_of(figure.result, figure.figure)} {unit}"
    )
    return f"{'limit for two results' if figure.basis == figure.Basis.LIMIT else 'standard deviation'} {size}".strip()


def _of_figure(figure: PrecisionFigure) -> Precision:
    whose = "A published figure, adopted by the manager" if figure.published else "Entered by the manager"
    words = [
        word for word, holds in ((PUBLISHED, figure.published), (WITH_SAMPLING, figure.includes_sampling)) if holds
    ]
    source = f"{whose}: {figure_text(figure)}. {figure.source}"
    return Precision(figure.result, figure.deviation, figure.relative, source=source, key=" ".join(words))
