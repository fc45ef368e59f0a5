"""What a script imported from an earlier release is still where it was."""

import pytest
from django.utils.module_loading import import_string

from tests.support.story import TIN, edit


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("labtests.api.serializers.ChangeSerializer", "labtests.api.history.ChangeSerializer"),
        ("labtests.calculating.follow_equipment", "labtests.knock_on.follow_equipment"),
        ("labtests.calculating.pass_on", "labtests.knock_on.pass_on"),
        ("labtests.compaction.selectors.LogFilters", "labtests.compaction.filters.LogFilters"),
        ("labtests.compaction.selectors.MOST_PROCTORS", "labtests.compaction.filters.MOST_PROCTORS"),
        ("labtests.review.views.changes_since_reopening", "labtests.differences.changes_since_reopening"),
        ("labtests.pages.views.home", "workday.home.home"),
        ("labtests.pages.views.history", "audit.history_pages.test"),
        ("labtests.pages.views.QUEUE_LENGTH", "workday.home.SHOWN_TO_CLIENTS"),
        ("labtests.worksheet.views.MOST_ENTRIES", "labtests.worksheet.changes.MOST_ENTRIES"),
        ("reports.pdf.overviews.density_log", "reports.pdf.density_log.density_log"),
        ("reports.views.PAGE_SIZE", "core.pages.PAGE_SIZE"),
    ],
)
def test_a_moved_name_is_found_in_its_old_module(old, new):
    assert import_string(f"apps.{old}") is import_string(f"apps.{new}")


def test_other_names_are_still_missing():
    with pytest.raises(ImportError):
        import_string("apps.labtests.calculating.nothing")


def test_one_change_reads_as_rows(bench):
    test = edit(bench.new("water_content", readings=TIN), bench.technician, remarks="Roots")
    changed_values = import_string("apps.labtests.pages.rows.changed_values")
    assert changed_values(test, test.changes.latest("pk")) == [("Remarks", "", "Roots")]
