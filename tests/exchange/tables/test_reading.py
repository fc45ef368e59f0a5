"""One test's readings from files as people save them."""

import io
from datetime import date

import openpyxl
import pytest

from apps.core.errors import InvalidError
from apps.core.spreadsheets import write_csv
from apps.domain.registry import KINDS
from apps.exchange.sheets.report import Options
from apps.exchange.tables.reading.fields import kind_fields
from apps.exchange.tables.reading.one_test import read_one_test
from tests.support.calculations import rows
from tests.support.tables import attempt, read, workbook

SIEVE = {"sieves": rows("size_mm retained_g", (19, 0), (4.75, 1250.5), (0.425, 80.2), (0.075, 40)), "pan_g": 7.5}
CLEAN = "Sieve (mm),Wt. retained\n19,0\n4.75,1250.5\n0.425,80.2\n0.075,40\nPan,7.5\n"
MASSES = (0, 1250.5, 80.2, 40, 7.5)


def stack(heading, sizes, masses=MASSES, separator=","):
    return heading + "".join(f"\n{size}{separator}{mass}" for size, mass in zip(sizes, masses, strict=True))


SIEVE_FILES = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "cells padded with nulls": CLEAN.replace("Pan", "Pan\0\0"),
    "old mac lines": CLEAN.replace("\n", "\r").upper(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("Wt,", "Wt."),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "title and gaps": "Ring road, stage 2\n\n,,\n" + CLEAN.replace("\n0.4", "\n,\n\n0.4") + "Total,1378.2\n\nChecked\n",
    "a subtitle between rows": CLEAN.replace("\n0.4", "\nFine fraction\n0.4").replace("Pan", "\nWashed,yes\nPan"),
    "details that are not readings": "Date,03/04/2025\nDepth,about 2 m\n```\n" + CLEAN + "```",
    "cp1252 microns": stack("Aperture (µm),Mass retained (g)", (19000, 4750, 425, 75, "pan")).encode("cp1252"),
    "units in cells": stack(
        "size,retained", ("19 mm", "4.75mm", "425 µm", "75 micron", "PAN"), [f"{m} g" for m in MASSES]
    ),
    "kilograms": stack("sieve_mm,retained_kg", (19, 4.75, 0.425, 0.075, 0), (0, 1.2505, 0.0802, 0.04, 0.0075)),
    "units row": stack(
        "Sieve size,Retained\nmm,kg", (19, 4.75, 0.425, 0.075, "Pan"), (0, 1.2505, 0.0802, 0.04, 0.0075)
    ),
    "two heading rows": stack("Sieve,Mass of soil\nopening,retained", (19, 4.75, 0.425, 0.075, "Receiver")),
    "names": stack("US Sieve,Weight Retained (gm)", ('3/4"', "No. 4", "#40", "No.200", "<0.075")),
    "names with sizes": stack(
        "Sieve,Retained", ("¾ in (19 mm)", "No. 4 (4.75 mm)", "425 µm (No. 40)", "200 mesh", "Pan")
    ),
    "numbers": stack("Sieve No.,Retained", ("3/4", 4, 40, 200, "Pan")),
    "numbers unannounced": stack("Sieve,Retained", ("3/4", 4, 40, 200, "Pan")),
    "sizes headed as numbers": stack("IS Sieve No,Retained", (19, 4.75, 0.425, 0.075, "Pan")),
    "a date in a csv": stack("Sieve #,Retained", ("4-Mar", 4, 40, 200, "Pan")),
    "number and opening": stack(
        "Sieve No,Opening (mm),Mass on sieve", ("3/4,19", "4,4.75", "40,0.425", "200,0.075", "Pan,-")
    ),
    "worked columns": stack(
        ",Sl. No.,Sieve (mm),Mass retained,% retained,Cumulative mass retained,% finer,Remarks",
        (",1,19", ",2,4.75", ",3,0.425", ",4,0.075", ",5,Pan"),
        [f"{m},1,2,3,NA" for m in MASSES],
    ),
    "on its side": "Sieve (mm),19,4.75,0.425,0.075,Pan\nRetained (g),0,1250.5,80.2,40,7.5",
    "workbook": workbook(
        Notes=[["Ring road"]],
        Data=[
            [],
            [None, "Sieve no", "Retained"],
            [None, date(2024, 4, 3), 0],
            [None, 4, "1250.5"],
            [None, "40", 80.2],
            [None, 200, 40],
            [None, "Pan", 7.5],
        ],
    ),
}


@pytest.mark.parametrize("name", SIEVE_FILES)
def test_a_sieve_table_reads_the_same_however_it_is_saved(name):
    assert read("sieve", SIEVE_FILES[name]) == SIEVE


@pytest.mark.parametrize(
    "note",
    [
        "Dry mass (g),1400", "Total dry weight:,1.4,kg", "Sample mass: 1400 g", "Weight of soil taken = 1400 gm",
        "Sample,B1,Initial mass,g,1400,Operator,AB", "# Dry mass: 1400", "Dry mass 1400 g",
    ],
)  # fmt: skip
def test_a_note_above_or_below_the_table_is_a_reading(note):
    for content in (f"Project,Ring road\n{note}\n{CLEAN}", f"{CLEAN}{note}", f"{CLEAN}\n{note}"):
        assert read("sieve", content) == SIEVE | {"dry_mass_g": 1400}


TINS = rows("tin tare_g wet_g dry_g", ("A", 20.1, 60.5, 52.3), ("7", 19.8, 58.25, 50.4))


@pytest.mark.parametrize(
    "headings",
    [
        "tin_number,tin_tare,tin_w_wet_soil,tin_w_OD_soil",
        "Can No.,Wt. of can (g),Wt. of can + wet soil (g),Wt. of can + dry soil (g)",
        'Container ID,"Mass of empty container, W1 (g)",Container & moist sample (W2),Container and oven-dried soil',
        "Tare #,Tare Wt,Wet + Tare,Dry + Tare",
        "tin,tareG,WetMass,DryMass",
        "Moisture can,Tare/g,Wet weight [g],Dry weight in grams",
    ],
)
def test_usual_headings_of_a_tin(headings):
    assert read("water_content", f"{headings}\nA,20.1,60.5,52.3\n7,19.8,58.25,50.4") == {"trials": TINS}


def test_a_paper_form_runs_across_and_has_its_own_working():
    form = """Determination of water content
        Sample No:,B1,,Date:,24/03/2025
        S.No,Observation,Unit,1,2,Average
        1,Container no.,,A,7
        2,Mass of container (W1),g,20.1,19.8
        3,Mass of container + wet soil (W2),g,60.5,58.25
        4,Mass of container + dry soil (W3),g,52.3,50.4
        5,Mass of water,g,8.2,7.85
        6,Dry mass,g,32.2,30.6
        7,Water content,%,25.5,25.7,25.6"""
    assert read("water_content", form) == {"trials": TINS}


LIMITS = {
    "liquid_limit_trials": rows("blows tare_g wet_g dry_g", (32, 10, 30, 25), (18, 11, 32, 26)),
    "plastic_limit_trials": rows("tare_g wet_g dry_g", (9, 15, 14), (8, 14, 13.1)),
}
LL, PL = "Blows,Tare,Wet,Dry\n32,10,30,25\n18,11,32,26\n", "Tare,Wet,Dry\n9,15,14\n8,14,13.1\n"
LIMIT_FILES = {
    "a column says which": "Test,No. of blows,Tare,Wet,Dry\nLL,32,10,30,25\n"
    "ll,18,11,32,26\nPL,NA,9,15,14\nPL,-,8,14,13.1",
    "two tables": f"Liquid limit\n{LL}\nPlastic limit\n{PL}\nLiquid limit,36",
    "two bare tables": LL + PL,
    "a title between rows": f"{LL}Plastic limit\n,9,15,14\n,8,14,13.1",
    "side by side": "Liquid limit,,,,Plastic limit\nN,Tare,Wet,Dry,Tare,Wet,Dry\n"
    "32,10,30,25,9,15,14\n18,11,32,26,8,14,13.1",
    "across": ",Liquid limit,,Plastic limit\nBlows,32,18\nTare,10,11,9,8\nWet,30,32,15,14\nDry,25,26,14,13.1",
    "across twice": "LIQUID LIMIT\nTare,10,11\nWet,30,32\nDry,25,26\nBlows,32,18\n"
    "PLASTIC LIMIT\nTare,9,8\nWet,15,14\nDry,14,13.1",
    "two sheets": workbook(
        **{name: [line.split(",") for line in text.split()] for name, text in (("LL", LL), ("PL", PL))}
    ),
}


@pytest.mark.parametrize("name", LIMIT_FILES)
def test_both_limits_in_one_file(name):
    assert read("atterberg", LIMIT_FILES[name]) == LIMITS


def test_a_proctor_in_pounds_with_its_tins_in_a_second_table():
    form = """Compaction effort,Modified
        Volume of mold,1/30 ft3
        Weight of mold (lb),10
        Sample no,Wt of mold + compacted soil (lb),Wet unit weight (pcf)
        1,14,120
        2,14.5,135

        Can,Tare,Wet + can,Dry + can
        A,20.1,60.5,52.3
        7,19.8,58.25,50.4"""
    readings = read("proctor", form)
    assert (readings["effort"], readings["mould_g"]) == ("modified", pytest.approx(4535.92, abs=0.01))
    assert readings["mould_volume_cm3"] == pytest.approx(943.9, abs=0.01)
    assert [point.pop("mould_and_soil_g") for point in readings["points"]] == pytest.approx(
        [6350.29, 6577.09], abs=0.01
    )
    assert readings["points"] == TINS


def test_hydrometer_times():
    by_clock = "stir_date,stir_time,stir_AM_PM,sampling_date,sampling_time,sampling_AM_PM,hydrometer_reading\n"
    readings = read("hydrometer", by_clock + "2025-03-30,3:28,PM,31 Mar 2025,12:20,AM,11.5")
    assert readings == {"started_at": "2025-03-30 15:28", "rows": [{"read_at": "2025-03-31 00:20", "reading": 11.5}]}
    readings = read("hydrometer", "Time t (min),Temp T (°F),Reading (g/L)\n0,-,-\n30 s,68,40\n1:00:00,77,20")
    assert readings == {"rows": rows("elapsed_min temperature_c reading", (0.5, 20, 40), (60, 25, 20))}


def test_a_field_test_as_a_row_or_as_notes():
    pairs = {"Sand density (kg/m3)": 1450, "Jar + sand before": 6000, "Jar + sand after": 2500, "Moisture %": 11.5}
    wanted = {"sand_density_mg_m3": 1.45, "before_g": 6000, "after_g": 2500, "water_content_pct": 11.5}
    assert (
        read("sand_cone", write_csv([pairs, pairs.values()])) == read("sand_cone", write_csv(pairs.items())) == wanted
    )


@pytest.mark.parametrize("kind", [name for name, kind in KINDS.items() if not kind.defined_as])  # its result is text
@pytest.mark.parametrize("naming", ["heading", "path"])
def test_every_reading_of_every_kind_is_found_by_its_own_heading_and_name(kind, naming):
    fields = [each for each in kind_fields(kind, "mg_m3") if each.type == "number" and each.path[0] != "@"]
    main = next((each.table for each in fields if each.table and not each.rare_table), "")
    fields = [each for each in fields if each.table in ("", main) and not each.stands_for]
    table, _ = read_one_test(
        write_csv([[getattr(f, naming) for f in fields], [2.5] * len(fields)]), KINDS[kind], Options()
    )
    found = [column.field.path if column.field else column.chosen for column in table.columns]
    assert [
        path for path, got in zip((each.path for each in fields), found, strict=True) if got not in (path, True)
    ] == []


@pytest.mark.parametrize(
    ("kind", "content", "name", "words", "answer", "path", "value"),
    [
        ("sieve", 'Sieve (mm),Retained\n2,"1,250"', "decimal", "1250 or 1.250", "point", "retained_g", 1250),
        ("sieve", "Sieve (mm);Retained\n2;1,250", "decimal", "1250 or 1.250", "comma", "retained_g", 1.25),
        ("sieve", "Sieve,Retained\n4,1\n10,2\n20,3", "unit of sieve", "unit", "sieve no.", "size_mm", 4.75),
        ("grading", "Size (mm),Passing\n2,0.8\n1,0.35", "unit of passing", "above 1", "fraction", "passing_pct", 80),
        ("water_content", "Sample,w\nA,12\n,13\nB,14", "test", '"A" and "B"', "B", "water_content_pct", 14),
        (
            "hydrometer",
            "Clock time,Reading\n03/04/2025 10:30,12",
            "dates",
            "3 April 2025 or 4 March",
            "day_first",
            "read_at",
            "2025-04-03 10:30",
        ),
        ("water_content", workbook(A=[["w"], [12]], B=[["w"], [14]]), "sheet", "same", "B", "water_content_pct", 14),
        ("water_content", "Tin,w\nБюкс,12".encode("cp1251"), "encoding", "alphabet", "cp1251", "tin", "Бюкс"),
    ],
    ids=lambda each: each if isinstance(each, str) and each.isidentifier() else "",
)
def test_what_is_ambiguous_is_asked(kind, content, name, words, answer, path, value):
    report, readings = attempt(kind, content)
    [question] = report.open_questions
    assert (question["name"], readings) == (name, {})
    assert words in question["message"]
    [table] = read(kind, content, answers={name: answer}).values()
    assert table[0][path] == value


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("sieve", CLEAN.replace("80.2", "about 80"), 'Row 4, "Wt. retained": "about 80" is not a number'),
        ("sieve", CLEAN.replace("80.2", "80,2"), "Row 4 has more cells than there are headings"),
        ("sieve", CLEAN.replace("0.425", "O.425"), '"O.425" is not a number'),
        ("sieve", CLEAN.replace("80.2", "-80.2"), "cannot be below 0"),
        ("sieve", CLEAN.replace("80.2", "80 ml"), 'unit "ml" does not fit'),
        ("sieve", "Sieve no,Retained\n4,1\n36,2", "no No. 36 sieve"),
        ("sieve", "Sieve,Retained\n4.75,1\n0.075,2\n63,3\n20,4", "in µm"),
        ("sieve", "Size,Retained,Retained\n2,1,5", "both look like Retained"),
        ("sieve", "Sieve (mm),Retained\n", "No readings"),
        ("sieve", workbook(S=[["Size", "Retained"], [2, "#DIV/0!"], [1, 5]]), "#ERROR!"),
        ("sieve", workbook(S=[["Size", "Retained"], [2, "=1+1"], [1, 5]]), "#UNCALCULATED!"),
        ("proctor", "Mould mass,Mould + soil\n4000,6000\n4100,6100", "4100 here but 4000 before"),
        ("sieve", "Sieve (mm),% passing\n2,90\n1,60", "load percentages passing as a grading"),
        ("sieve", "Zeef,Retained\n2,90\n1,60", "no column was found for the sizes"),
        ("atterberg", "Slagen,w\n31,40\n24,42\n16,45", '"Slagen" is not known'),
        ("hydrometer", "Time,Reading\n10:32,40", "clock times"),
        ("water_content", "w\n" + "12\n" * 201, "201 rows"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)
def test_a_fault_is_named(kind, content, words):
    assert words in " ".join(finding["message"] for finding in attempt(kind, content)[0].errors)


def test_an_unknown_column_is_reported_and_can_be_matched():
    content = "Zeef;Rest\n2;1,5\n0,5;2,5"
    report, readings = attempt("sieve", content)
    assert readings == {}
    assert 'Not read: "Zeef" and "Rest".' in [finding["message"] for finding in report.findings]
    columns = {"zeef": "sieves.size_mm", "REST": "sieves.retained_g"}
    wanted = {"sieves": rows("size_mm retained_g", (2, 1500), (0.5, 2500))}
    assert read("sieve", content, columns=columns, units={"Rest": "kg"}) == wanted
    bare = {"Column A": "sieves.size_mm", "Column B": "sieves.retained_g"}
    assert read("sieve", "2,1500\n0.5,2500", columns=bare) == wanted
    with pytest.raises(InvalidError, match="no field"):
        attempt("sieve", content, columns={"Zeef": "size"})


def test_a_cell_formatted_as_percent_is_what_it_shows():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Water content (%)"])
    book.active.append([0.125])
    book.active["A2"].number_format = "0.0%"
    book.save(file)
    assert read("water_content", file.getvalue()) == {"trials": [{"water_content_pct": 12.5}]}


def test_cumulative_masses_and_non_plastic():
    running = "microns,cumulative_mass_g\n2000,1.5\n53,4"
    assert read("sieve", running) == {"sieves": rows("size_mm retained_g", (2, 1.5), (0.053, 4)), "cumulative": True}
    assert read("hydrometer", running) == {"sieves": rows("size_mm retained_g", (2, 1.5), (0.053, 2.5))}
    assert read("atterberg", "LL (%),PL\n24%,N.P.") == {"liquid_limit": 24, "plastic_limit": "NP"}


def test_a_note_that_names_another_sample_starts_another_test():
    content = "Sample: A\nTare,Wet,Dry\n10,30,25\nSample: B\n11,32,26\n12,33,27"
    assert read("water_content", content, answers={"test": "B"}) == {
        "trials": rows("tare_g wet_g dry_g", (11, 32, 26), (12, 33, 27))
    }
