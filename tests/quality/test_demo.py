"""The demo's year of quality control."""

from types import SimpleNamespace

from apps.accounts.models import User
from apps.quality.selectors import control_charts, open_alerts
from geolab.demo import quality


def test_the_demo_has_a_year_of_duplicates_with_one_drift(day):
    quality.keep(SimpleNamespace(users={user.role: user for user in User.objects.all()}))
    ranges, *of_the_soil = control_charts()
    assert (ranges.points[-1].day - ranges.points[0].day).days == 350
    assert not any(each.rule for each in ranges.points[:20])
    assert ranges.points[-1].rule.needs_action
    assert {alert.chart for alert in open_alerts()} == {ranges.title}
    assert [chart.measure.result for chart in of_the_soil] == ["liquid_limit", "plastic_limit", "plasticity_index"]
