"""Made-up files of a loading frame, and a kind that only tests have, which gives back the columns that it is handed."""

from importlib import import_module

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework import serializers

from apps.domain.calculation.declaration import Kind
from apps.domain.calculation.dimensions import Force, Length
from apps.domain.calculation.fields import Readings, Results, reading, result
from apps.domain.calculation.series import Recording, series_of
from apps.domain.measures.rounding import nearest
from apps.domain.registry import KINDS

# In stage 2 the ram moves 3 mm on from 5 mm, and the load peaks at 250 N.
LOG = """Frame;7
Stage;Time (s);Axial travel (mm);Load cell (kN);Spare;Temp. (°C)
1;0;4,9;0;0;20
1;60;5,0;0;0;20
1;120;5,0;0;0;20
2;180;5,0;0;1;20
2;240;6,0;0,125;2;20
2;300;7,0;0,25;3;20
2;360;8,0;0,2;4;20
"""
COLUMNS = {"displacement_mm": "Axial travel (mm)", "load_n": "Load cell (kN)"}
SHEAR = {"columns": COLUMNS, "where": {"Stage": 2}, "zeroed": ["displacement_mm"]}


class Row(Readings):
    displacement_mm: Length | None = reading("Displacement", ge=0)
    load_n: Force | None = reading("Load")
    load_divisions: float | None = reading("Ring reading")


class Specimen(Readings):
    height_mm: Length | None = reading("Height", gt=0)
    rows: list[Row] = reading("Readings", table=True)
    recording: Recording | None = reading("Logger's file")


class FrameReadings(Readings):
    specimens: list[Specimen] = reading("Specimens", table=True, row_label="Specimen")


class FrameResults(Results):
    peak_n: Force | None = result("Peak load", nearest("1"), headline=True)
    travel_mm: list[float] = result("Travel", nearest("0.1"), table=True, hidden=True)


def calculate(readings, sheet):
    results = FrameResults()
    for index, specimen in enumerate(readings.specimens):
        columns = series_of(specimen.rows, specimen.recording, Row, sheet, f"specimens.{index}.rows")
        if specimen.height_mm and (row := columns.first(columns["displacement_mm"] >= specimen.height_mm)) is not None:
            columns.refuse(sheet, row, "displacement_mm", "Too far.")
        elif columns.has("load_n") and columns.has("displacement_mm"):
            results = FrameResults(peak_n=np.nanmax(columns["load_n"]), travel_mm=columns["displacement_mm"].tolist())
    return results


FRAME = Kind(
    name="toy_frame",
    label="Toy frame",
    help="Rows, typed or recorded.",
    readings=FrameReadings,
    results=FrameResults,
    calculate=calculate,
    method=lambda readings, standard: "Toy method",
)


def register(monkeypatch, settings):
    import_module(settings.ROOT_URLCONF)  # first, or the kind would stay in whatever reads the registry on import
    from apps.labtests.api.serializers import NewTestSerializer

    monkeypatch.setitem(KINDS, FRAME.name, FRAME)
    monkeypatch.setitem(NewTestSerializer._declared_fields, "kind", serializers.ChoiceField(list(KINDS)))


def upload(caller, text=LOG, status=201, name="frame.csv", **hints):
    return caller.upload(status, "recordings/", SimpleUploadedFile(name, text.encode("cp1252")), **hints)


def using(recording, choice=SHEAR, **others):
    return {"specimens": [{"recording": {"id": recording["id"], **choice}, **others}]}
