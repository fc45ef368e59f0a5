"""The flat CSV table, in which a sample's particulars and a test's results share one row."""

import csv
import io

from apps.samples.models import Sample
from tests.support.ags import exported


def test_a_result_named_like_a_samples_particular_has_a_column_of_its_own(bench):
    Sample.objects.update(description="Orange-brown sand")
    bench.new("relative_density", readings={"max_void_ratio": 0.9, "min_void_ratio": 0.5, "void_ratio": 0.7})  # 50 %
    content, _ = exported(bench.engineer, bench.project, "csv")
    [row] = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert row["Description"] == "Orange-brown sand"
    assert row["Relative density: Description"].lower().startswith("medium")
