"""What a stage's timed readings give: cv by root time and by log time, secondary compression, and k."""

from dataclasses import dataclass
from functools import lru_cache

from ..calculation.sheet import Sheet
from ..measures.messages import Message, say, with_unit
from ..mechanics import consolidation as terzaghi
from ..mechanics.consolidation_time import LogTime, Obstacle, RootTime, TimeFit, binned, fit_time_curve
from ..mechanics.water import viscosity_ratio
from .gauge import GAUGE, TIME, Conditions, ReadStage
from .results import LogTimeLines, RootTimeLines, StageResults, TimeCurve
from .row_slips import fault_in_rows

_FEWEST_ROWS = 5
_LEAST_MOVEMENT_MM = 0.01
_LEAST_CREEP_MM = 0.0005  # per log cycle: half the division of a fine gauge
_FAR_APART = 3  # root time commonly gives up to twice the cv of log time
_REMARKS: dict[Obstacle, str] = {
    "too_fast": "Too fast to time",
    "scattered": "Readings too scattered",
    "primary_unfinished": "Primary unfinished",
    "short_tail": "Ends soon after primary",
}
_REASONS: dict[Obstacle, str] = {
    "too_fast": "Most of the movement was over by the first readings",
    "scattered": "The readings scatter too much about the straight part of the curve",
    "primary_unfinished": "The curve on log time has not flattened, so primary consolidation may be unfinished",
    "short_tail": "The readings end too soon after primary consolidation to show the line of the tail",
}
# A change to the specimen changes every stage's results, but none of their constructions.
_remembered_fit = lru_cache(maxsize=512)(fit_time_curve)


@dataclass(frozen=True)
class _Construction:
    words: str
    time: str  # "t90" or "t50"
    cv: str
    time_factor: float


_ROOT = _Construction("root time", "t90", "cv_root_m2_yr", terzaghi.T90)
_LOG = _Construction("log time", "t50", "cv_log_m2_yr", terzaghi.T50)


@dataclass(frozen=True)
class Timed:
    """A stage's readings after time 0, few enough to be remembered by."""

    times: tuple[float, ...]
    readings: tuple[float, ...]
    last_min: float
    path: str  # of the rows or the recording
    fault: str  # in a few words, if they hold a slip


def timed_readings(stage: ReadStage, sheet: Sheet) -> Timed | None:
    """Rows at time 0 are never used: some loggers write a false zero there."""
    if (rows := stage.rows) is None:
        return None
    minutes = rows[TIME].round(6)  # so that 6 s and 0.1 min are one time
    if (first := int(minutes.searchsorted(0, side="right"))) == len(rows):
        return None
    times, readings = (tuple(each.tolist()) for each in binned(minutes[first:], rows[GAUGE][first:]))
    return Timed(times, readings, float(rows[TIME][-1]), rows.path, fault_in_rows(stage, rows, first, sheet))


def record_timing(stage: ReadStage, timed: Timed | None, test: Conditions, found: StageResults, sheet: Sheet) -> None:
    if stage.start_mm is None:
        return
    sign = 1 if stage.start_mm >= stage.height_mm else -1
    fit = _fit(stage, timed, stage.start_mm - stage.height_mm, sign, found) if timed else TimeFit()
    if fit.root:
        _record_root_time(fit.root, sign, stage, found, sheet)
    if fit.log:
        _record_log_time(fit.log, sign, stage, found, sheet)
    if fit.creep is not None and sign > 0:
        _record_creep(fit.creep, stage, test, found, sheet)

    path_mm = terzaghi.drainage_path_mm(stage.start_mm, stage.height_mm, test.drained_faces)
    set_times = {each: _time_as_set(each, stage, timed, sheet) for each in (_ROOT, _LOG)}
    if fit.root or fit.log or any(set_times.values()):
        sheet.step(
            stage.at("drainage_path_mm"), stage.label("Drainage path"), "({Hstart} + {H}) / 2 / {faces}", path_mm,
            Hstart=with_unit(stage.start_mm, "_mm"), H=with_unit(stage.height_mm, "_mm"), faces=test.drained_faces,
        )  # fmt: skip
        for construction, set_min in set_times.items():
            _record_cv(construction, set_min, path_mm, stage, test, found, sheet)
    _check_agreement(timed.path if timed else stage.at("rows"), found, sheet)
    if timed and fit.obstacle:
        _tell_obstacle(fit.obstacle, sign, timed, found, sheet)
    if found.cv_root_m2_yr and found.mv_m2_mn and found.mv_m2_mn > 0:
        cv, mv = with_unit(found.cv_root_m2_yr, "_m2_yr"), with_unit(found.mv_m2_mn, "_m2_mn")
        k = terzaghi.permeability_m_s(found.cv_root_m2_yr, found.mv_m2_mn)
        found.k_m_s = sheet.step(stage.at("k_m_s"), stage.label("k"), "{cv} × {mv} × γw", k, cv=cv, mv=mv)


def _fit(stage: ReadStage, timed: Timed, settled_mm: float, sign: int, found: StageResults) -> TimeFit:
    """Keep the curve for the charts, and make the constructions if its rows allow."""
    settlements = tuple(round(stage.sense * (each - stage.reading_mm) + settled_mm, 6) for each in timed.readings)
    found.curve = _drawn(timed.times, settlements)
    if timed.fault:
        _remark(found, timed.fault)
    elif len(timed.times) < _FEWEST_ROWS:
        _remark(found, "Too few timed readings")
    elif round(abs(settled_mm), 9) < _LEAST_MOVEMENT_MM:
        _remark(found, "Too little movement")
    else:
        return _remembered_fit(timed.times, tuple(sign * each for each in settlements))
    return TimeFit()


@lru_cache(maxsize=256)
def _drawn(times: tuple[float, ...], settlements: tuple[float, ...]) -> TimeCurve:
    drawn_times = [float(f"{each:.4g}") for each in times]
    return TimeCurve(elapsed_min=drawn_times, settlement_mm=[round(each, 4) for each in settlements])


def _remark(found: StageResults, words: str) -> None:
    found.remark = f"{found.remark}; {words}" if found.remark else words


def _minutes(value: float) -> Message:
    return with_unit(value, TIME, 4)


def _level(value: float) -> Message:
    return with_unit(value, "_mm", places=3)


def _record_root_time(root: RootTime, sign: int, stage: ReadStage, found: StageResults, sheet: Sheet) -> None:
    found.t90_min, found.root_time = root.t90, RootTimeLines(d0_mm=sign * root.d0, d90_mm=sign * root.d90)
    facts = say("straight from ", _minutes(root.fitted[0]), " to ", _minutes(root.fitted[1]))
    facts = say(facts, "; d0 ", _level(sign * root.d0), "; d90 ", _level(sign * root.d90))
    rule = "Where a line from d0, with 1.15 times the √t of the straight part, meets the curve"
    sheet.reason(stage.at("t90_min"), stage.label("t90"), rule, facts, _minutes(root.t90))


def _record_log_time(log: LogTime, sign: int, stage: ReadStage, found: StageResults, sheet: Sheet) -> None:
    found.t50_min = log.t50
    found.log_time = LogTimeLines(
        d0_mm=sign * log.d0, d100_mm=sign * log.d100, t100_min=log.t100,
        tangent_mm=sign * log.tangent, tail_mm=sign * log.tail,
    )  # fmt: skip
    rule = "Halfway from d0 = 2 d(t) − d(4t) to d100, where the steepest tangent meets the tail"
    facts = say("d0 ", _level(sign * log.d0), "; d100 ", _level(sign * log.d100), " at ", _minutes(log.t100))
    sheet.reason(stage.at("t50_min"), stage.label("t50"), rule, facts, _minutes(log.t50))


def _record_creep(creep_mm: float, stage: ReadStage, test: Conditions, found: StageResults, sheet: Sheet) -> None:
    slope = creep_mm if creep_mm >= _LEAST_CREEP_MM else 0.0  # a tail that rises is the gauge's drift
    found.c_alpha_strain = slope / test.height_mm
    if solids := test.solids_mm:
        found.c_alpha = sheet.step(
            stage.at("c_alpha"), stage.label("Cα, from the tail's fall per log cycle"), "{fall} / {Hs}", slope / solids,
            fall=with_unit(slope, "_mm", 4), Hs=with_unit(solids, "_mm"),
        )  # fmt: skip


def _time_as_set(construction: _Construction, stage: ReadStage, timed: Timed | None, sheet: Sheet) -> float | None:
    """Return the engineer's time, once it has been given with a reason."""
    name, reason = f"set_{construction.time}_min", f"set_{construction.time}_because"
    minutes: float | None = getattr(stage.typed, name)
    if minutes is None:
        return None
    if timed and (last := timed.last_min) < minutes:
        sheet.refuse(stage.at(name), say(_minutes(minutes), " is after the last reading, at ", _minutes(last), "."))
        return None
    if not getattr(stage.typed, reason):
        sheet.incomplete(f"Give the reason for setting {construction.time}.", stage.at(reason))
        return None
    return minutes


def _record_cv(
    construction: _Construction,
    set_min: float | None,
    path_mm: float,
    stage: ReadStage,
    test: Conditions,
    found: StageResults,
    sheet: Sheet,
) -> None:
    time, computed_min = construction.time, getattr(found, f"{construction.time}_min")
    if (minutes := set_min or computed_min) is None:
        return
    formula, ratio = f"{construction.time_factor} × ({{d}})² / {{{time}}}", 1.0
    numbers: dict[str, float | Message] = {"d": with_unit(path_mm, "_mm"), time: _minutes(minutes)}
    if test.cv_temperature_c is not None and test.temperature_c is not None:
        numbers["ηT/η20"] = ratio = viscosity_ratio(test.temperature_c, test.cv_temperature_c)
        formula += " × {ηT/η20}"
    cv = ratio * terzaghi.cv_m2_yr(construction.time_factor, path_mm, minutes)
    sheet.step(stage.at(construction.cv), stage.label(f"cv by {construction.words}"), formula, cv, **numbers)
    setattr(found, construction.cv, cv)
    if set_min is None:
        return
    setattr(found, f"{time}_min", set_min)
    facts = say(f"{time} was set by hand at ", _minutes(set_min), ", which gives a cv of ", with_unit(cv, "_m2_yr", 3))
    if computed_min is None:
        facts = say(facts, ", where none was computed")
    else:
        computed_cv = cv * set_min / computed_min
        setattr(found, f"computed_{time}_min", computed_min)
        setattr(found, f"computed_{construction.cv}", computed_cv)
        facts = say(facts, " in place of ", with_unit(computed_cv, "_m2_yr", 3), " from ", _minutes(computed_min))
    reason = f"set_{time}_because"
    sheet.warn("departure", say(facts, f". The engineer's reason: {getattr(stage.typed, reason)}"), stage.at(reason))
    _remark(found, f"{time} set by hand")


def _check_agreement(path: str, found: StageResults, sheet: Sheet) -> None:
    root, log = found.cv_root_m2_yr, found.cv_log_m2_yr
    if root and log and (ratio := max(root / log, log / root)) > _FAR_APART:
        _remark(found, "The two cv disagree")
        message = f"One cv is {ratio:.1f} times the other: the curve is not of the shape that the theory gives."
        sheet.inform("not_terzaghi", message, path)


def _tell_obstacle(obstacle: Obstacle, sign: int, timed: Timed, found: StageResults, sheet: Sheet) -> None:
    lost = []
    if found.cv_root_m2_yr is None or found.cv_log_m2_yr is None:
        lost.append("cv by log time" if found.cv_root_m2_yr else "cv by root time" if found.cv_log_m2_yr else "cv")
    if found.c_alpha_strain is None and sign > 0:
        lost.append("Cα")
    if not lost:
        return
    _remark(found, _REMARKS[obstacle])
    tell = sheet.warn if obstacle == "primary_unfinished" else sheet.inform
    tell(obstacle, f"{_REASONS[obstacle]}. There is no {' and no '.join(lost)}.", timed.path)
