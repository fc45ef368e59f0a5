"""Other laboratories' files, when GEOLAB_REAL_DATA names their folder."""

import json
from collections import Counter

import pytest

from tests.support import ags


@pytest.mark.parametrize("path", ags.real_files(), ids=lambda path: path.name[:24])
def test_a_real_file_comes_in_whole_and_goes_out_valid(bench, path, tmp_path):
    facts = json.loads((path.parents[1] / "facts.json").read_text())[f"{path.parent.name}/{path.name}"]
    first = ags.imported(bench.engineer, path.read_bytes(), soundings=True)
    counts = Counter(first.counts["tests"], locations=first.counts["locations"], samples=first.counts["samples"])
    assert counts >= Counter(facts["least_tests"], locations=facts["locations"], samples=facts["samples"])
    assert counts["samples"] == facts["samples"] or ags.lines_of(first, "no_sample_row") or counts["dcp"]

    again = ags.imported(bench.engineer, path.read_bytes(), soundings=True)
    assert (again.counts, again.changes) == ({"locations": 0, "samples": 0, "tests": {}}, [])

    content, _ = ags.exported(bench.engineer, first.project)
    assert ags.format_errors(content, tmp_path) == {}
    back = ags.imported(bench.engineer, content, ags.empty_project())
    assert back.counts == first.counts
    assert ags.figures_in(back.project) == ags.figures_in(first.project)
    assert ags.diggs_errors(ags.exported(bench.engineer, first.project, "diggs")[0], tmp_path) == []
