"""What the database itself holds tests to."""

from typing import Any

import pgtrigger

from apps.core.history.triggers import Tracking, sql_array


def derived_columns(model: Any) -> list[str]:
    """A column that nobody edits is worked out from the others, so the history does not follow it."""
    return sorted({"version", "calculated", "judgement", *(f.column for f in model._meta.fields if not f.editable)})


class Trace(Tracking):
    """The services write a test's history, as they know the step. At the commit, this writes it for whoever did not."""

    name = "history"
    operation = pgtrigger.Insert | pgtrigger.Update
    timing = pgtrigger.Deferred

    def get_func(self, model: Any) -> str:
        before, after = (
            f"to_jsonb({row}) - {sql_array(derived_columns(model))} || "
            f"jsonb_build_object('reported', {row}.calculated->'reported', 'results', {row}.calculated->'results')"
            for row in ("OLD", "NEW")
        )
        return f"""
            IF EXISTS (SELECT FROM labtests_change WHERE test_id = NEW.id AND transaction_began = now()) THEN
                RETURN NULL;
            ELSIF TG_OP = 'INSERT' THEN
                PERFORM trace_test(NEW.id, 'created', NULL, jsonb_build_object('status', NEW.status));
            ELSE
                PERFORM trace_test(NEW.id, 'changed', {before}, {after});
            END IF;
            RETURN NULL;
        """


class ApprovedIsKept(pgtrigger.Trigger):
    name = "approved_is_kept"
    when = pgtrigger.Before
    operation = pgtrigger.Delete
    func = """
        IF EXISTS (SELECT FROM labtests_revision WHERE test_id = OLD.id) THEN
            RAISE EXCEPTION 'pgtrigger: Cannot delete a test that has been approved';
        END IF;
        RETURN OLD;
    """


class NumberLasts(pgtrigger.Trigger):
    name = "number_lasts"
    when = pgtrigger.Before
    operation = pgtrigger.UpdateOf("number")
    condition = pgtrigger.Condition("OLD.number <> '' AND NEW.number <> OLD.number")
    func = "RAISE EXCEPTION 'pgtrigger: Cannot change the number of a test';"


class Released(pgtrigger.Trigger):
    """Sets `released_at` when what a client sees changes. Their feed follows it, so work under way does not show."""

    name = "released"
    when = pgtrigger.Before
    operation = pgtrigger.Insert | pgtrigger.Update
    func = """
        NEW.released_at := CASE
            WHEN (NEW.standing_id, NEW.stale, NEW.cleared_by_id, NEW.control) IS DISTINCT FROM
                (OLD.standing_id, OLD.stale, OLD.cleared_by_id, OLD.control) THEN clock_timestamp()
            ELSE OLD.released_at END;
        RETURN NEW;
    """
