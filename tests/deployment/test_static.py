import gzip

import pytest
from django.templatetags.static import static

from geolab import assets


@pytest.mark.parametrize("name", ["vendor/plotly/plotly.min.js", "vendor/fonts/SourceSansPro-Regular.ttf"])
def test_packaged_files_are_compressed_and_cached_for_good(client, db, name):
    folder, _, file = name.rpartition("/")
    reply = client.get(static(name), headers={"Accept-Encoding": "gzip"})
    assert "immutable" in reply["Cache-Control"]
    assert gzip.decompress(reply.content) == (assets.VENDORED[folder] / file).read_bytes()


def test_a_changed_module_changes_every_url(tmp_path, monkeypatch):
    monkeypatch.setattr(assets, "ROOT", tmp_path)
    (tmp_path / "static/js").mkdir(parents=True)
    (tmp_path / "static/js/grid.js").write_text("export const rows = 1;")
    before = assets.fingerprint()
    (tmp_path / "static/js/grid.js").write_text("export const rows = 2;")
    assert assets.fingerprint() != before
