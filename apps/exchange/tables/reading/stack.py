"""Whether the rows of a curve were understood, as their order and arithmetic show."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.engine import evaluate
from apps.domain.calculation.fields import MOST_ROWS
from apps.domain.measures.sieve_sizes import is_sieve
from apps.exchange.sheets.grid import as_text
from apps.exchange.sheets.numbers import number_in
from apps.exchange.sheets.report import Report, quoted

from .headings import table_named
from .values import Row

_PASSING_AGREES_PCT = 1.1  # a file may round to whole numbers, and share out the loss otherwise
_CLOSES = 0.03  # of the dry mass
_SETTLES_BELOW_MM = 0.1
_ONE_STACK = {"no": "It is one stack, with no subsample"}
_Readings = dict[str, Any]


def without_strays(parts: list[list[Row]], report: Report) -> list[list[Row]]:
    """Leave out a lone row that follows the pan, or that breaks the order after a gap. Doubt a longer run."""
    sized = [row for rows in parts for row in rows if row.is_pan or row.number("size_mm")]
    points = [row for rows in parts for row in rows if row.get("points.dry_density_mg_m3") and row.water_content()]
    rows = sized or [row for row in points if not table_named(row.title)]
    along = [row.number("size_mm") if sized else row.water_content() for row in rows]
    for at in range(2, min(len(rows), MOST_ROWS)):
        before, after = [each for each in along[:at] if each], [each for each in along[at:] if each]
        steps = {one > other for one, other in pairwise(before)}
        if not along[at] or len(steps) != 1:
            continue
        is_in_order = (before[-1] > after[0]) in steps
        is_grading = bool(rows[at].get("passing.size_mm"))
        if is_grading and max(after) < _SETTLES_BELOW_MM and len(after) > 1:
            break  # a hydrometer's sizes may start above the finest sieve
        if rows[at - 1].is_pan or (rows[at].is_apart and not is_in_order and not (before[-1] < 5 and after[0] >= 45)):
            if len(after) == 1 and sized and not is_in_order:
                report.say("warning", "unread_row", f"{rows[at].place} stands under the table, and was not read.")
                return [[row for row in each if row is not rows[at]] for each in parts]
            report.doubt(f"{rows[at].place} starts again under the table: it may be another run, or the results.")
            break
        if sized and len(after) == 1 and at > 2 and not is_in_order and not is_sieve(after[0]):
            report.doubt(f"{rows[at].place} is out of order, and its size is that of no sieve.")
    return parts


@dataclass
class Stack:
    """A sieve test's masses may be each sieve's own, running totals, or in part those of a subsample."""

    readings: _Readings
    rows: list[Row]
    spare_masses: dict[str, float]  # the notes that were not read, by their label
    kind: Kind
    report: Report
    place: str

    def __post_init__(self) -> None:
        self.stated = dict(row.passing for row in self.rows if row.passing)
        if self.stated and max(self.stated.values()) <= 1:
            self.stated = {size: 100 * share for size, share in self.stated.items()}
        self.sieves = sorted(self.readings.get("sieves", []), key=lambda row: -(number_in(row, "size_mm") or 0))
        self.masses = [_net(row) for row in self.sieves]
        self.pan = number_in(self.readings, "pan_g") or 0
        self.dry = number_in(self.readings, "washed_dry_mass_g") or number_in(self.readings, "dry_mass_g")
        sized = sorted(
            (row for row in self.rows if row.number("size_mm")), key=lambda row: -(row.number("size_mm") or 0)
        )
        self.unread = list(zip(*(row.unread for row in sized), strict=False))
        self.stated = self.stated or self._passing_by_its_start()

    def _totals(self) -> list[float]:
        return self.masses if self.readings.get("cumulative") else list(accumulate(self.masses))

    def _passing_by_its_start(self) -> dict[float, float]:
        """An unknown column holds the file's percentages if it agrees with the masses on the first two full sieves."""
        sizes, dry = [number_in(row, "size_mm") or 0 for row in self.sieves], number_in(self.readings, "dry_mass_g")
        totals = self._totals()
        top = [(at, 100 * total / dry) for at, total in enumerate(totals) if dry and self.masses[at] > dry / 50][:2]
        for column in (each for each in self.unread if len(top) == 2 and len(each) == len(sizes)):
            shares = [each for each in column if each is not None]
            for passing in (shares, [100 - each for each in shares]) if len(shares) == len(sizes) else ():
                if all(abs(100 - retained - passing[at]) < 0.6 for at, retained in top):
                    return dict(zip(sizes, passing, strict=True))
        return {}

    def settle(self) -> None:
        if (missed := self._misses({})) == []:
            return
        if "cumulative" not in self.readings and self._are_running_totals():
            self.readings["cumulative"] = True
            missed = self._misses({})
        total = self.pan + sum(self.masses)
        if self.readings.get("cumulative"):
            total = self.pan if self.pan >= max(self.masses, default=0) else self.pan + max(self.masses)
        summed = {"dry_mass_g": as_text(float(total))}
        if missed is None and self.pan and "dry_mass_g" not in self.readings and self._misses(summed) == []:
            self.readings |= summed
            self.report.say("info", "worked_out", "The dry mass is the sum of the masses, as the percentages show.")
        elif missed != [] and not self._is_split(total):
            self._tell_of_misses(missed or [])
            breaks = [row.place for above, row in pairwise(self.rows) if row.title != above.title or row.is_apart]
            is_short = self.dry and total < self.dry * (0.8 if self.pan else 0.5)
            if len(breaks) == 1 and is_short and not self.stated:
                message = f"{breaks[0]} starts a second run, and much soil is missing. If that is a subsample, give its"
                self.report.ask("subsample", f"{message} mass in a note, or teach this form.", _ONE_STACK)

    def _misses(self, change: _Readings) -> list[tuple[float, float, float]] | None:
        """Return each size with our percentage and the file's, where they differ; None if none can be compared."""
        curve = self.stated and evaluate(self.kind, self.readings | change).results["passing"]
        pairs = [(each["size_mm"], each["passing_pct"]) for each in curve or () if each["size_mm"] in self.stated]
        found = [(size, ours, self.stated[size]) for size, ours in pairs]
        return [each for each in found if abs(each[1] - each[2]) > _PASSING_AGREES_PCT] if found else None

    def _are_running_totals(self) -> bool:
        masses = [mass for mass in self.masses if mass]
        if masses != sorted(masses) or len(set(masses)) < 2 or any(row.falls for row in self.rows):
            return False
        if self._misses({"cumulative": True}) == [] or self._shown_by_columns(cumulative=True):
            self.report.say("info", "cumulative", "The masses are cumulative, as the file's other columns show.")
            return True
        closes = self.dry and abs(sum(masses) + self.pan - self.dry) <= _CLOSES * self.dry
        overflows = self.dry and masses[-1] <= (1 + _CLOSES) * self.dry < sum(masses) + self.pan
        fewest = 3 if self.dry or any(each["code"] == "nearest" for each in self.report.findings) else 4
        if closes or self._shown_by_columns(cumulative=False) or len(set(masses)) < fewest:
            return False
        ends = (self.pan, masses[-1] + self.pan)
        is_sure = overflows and any(abs(end - (self.dry or 0)) <= _CLOSES * end for end in ends)
        choices = {"individual": "What each sieve holds", "cumulative": "Running totals"}
        message = f"{self.place}: the masses never fall. Are they what each sieve holds, or running totals?"
        answer = self.report.ask("masses", message, choices, "cumulative" if is_sure else "")
        if is_sure and answer == "cumulative":
            self.report.say("warning", "cumulative", "The masses were taken as cumulative: they end at the dry mass.")
        return answer == "cumulative"

    def _shown_by_columns(self, *, cumulative: bool) -> bool:
        """Whether an unread column, under any heading, is worked out from the masses taken this way."""
        totals = self.masses if cumulative else list(accumulate(self.masses))
        other_way = [below - above for above, below in pairwise([0, *totals])] if cumulative else totals
        for column in self.unread:
            values = [each for each in column if each is not None]
            if _in_proportion(values, other_way) or _in_proportion([100 - each for each in values], totals):
                return True
        return False

    def _is_split(self, total: float) -> bool:
        """A second mass on the sheet may be a subsample of what passed one of the sieves."""
        if not self.dry or (not self.stated and abs(total - self.dry) <= _CLOSES * self.dry):
            return False
        ways: dict[str, _Readings] = {}
        for label, mass in list(self.spare_masses.items())[:3]:
            for at in range(1, min(len(self.sieves) - 1, 20)):
                held = (max if self.readings.get("cumulative") else sum)(self.masses[at:])
                is_a_sum = abs(mass - total) <= _CLOSES * total or abs(mass + total - self.dry) <= _CLOSES * mass
                if held <= (1 + _CLOSES) * mass and mass < self.dry and not is_a_sum:
                    split = {"dry_mass_g": as_text(mass), "sieves": self.sieves[at:]}
                    split |= {name: value for name, value in self.readings.items() if name.startswith("pan_")}
                    size = number_in(self.sieves[at - 1], "size_mm") or 0
                    ways[f"{label} passed {size:g} mm"] = {"sieves": self.sieves[:at], "splits": [split]}
        no_pan = dict.fromkeys(name for name in self.readings if name.startswith("pan_"))
        proven = [way for way, change in ways.items() if self._misses(change | no_pan) == []]
        if not ways or (self.stated and not proven):
            return False
        labels = " or ".join(dict.fromkeys(quoted(way.rpartition(" passed ")[0]) for way in ways))
        message = f"{self.place}: is {labels} a subsample that the finer sieves were given?"
        choices = _ONE_STACK | {way: f"Yes: {way}" for way in ways}
        answer = self.report.ask("subsample", message, choices, proven[-1] if proven else "")
        if answer in ways:
            self.readings |= ways[answer]
            for name in no_pan:
                del self.readings[name]
            self.report.say("info", "worked_out", f"The finer sieves were read as a subsample: {answer}.")
        return answer in ways or not answer

    def _tell_of_misses(self, missed: list[tuple[float, float, float]]) -> None:
        """One slip, or percentages of another dry mass, leave the masses as they are. Anything else is a misreading."""
        if not missed:
            return
        size, ours, theirs = missed[-1]
        message = f"{self.place}: The masses give {ours:.1f} % passing {size:g} mm, but the file says {theirs:.1f} %."
        retained = [100 - self.stated[size] for size in sorted(self.stated, reverse=True)]
        if len(missed) == 1 or len(set(retained)) == 1 or _in_proportion(retained, self._totals()):
            self.report.say("warning", "inconsistent", f"{message} Check the dry mass and the columns.")
        else:
            self.report.doubt(f"{message} Were the finer sieves given only a subsample?")


def _net(sieve: _Readings) -> float:
    gross = (number_in(sieve, "with_soil_g") or 0) - (number_in(sieve, "sieve_g") or 0)
    return number_in(sieve, "retained_g") or gross


def _in_proportion(values: list[float], masses: list[float]) -> bool:
    if len(values) != len(masses) or len(values) < 2 or min(max(values), max(masses)) <= 0:
        return False
    scale = max(values) / max(masses)
    return all(abs(value - scale * mass) <= max(values) / 80 for value, mass in zip(values, masses, strict=True))
