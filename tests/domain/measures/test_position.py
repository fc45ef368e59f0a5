"""Stations, offsets and coordinates as they are typed and shown."""

import pytest

from apps.domain.measures.position import read_length, show_length


@pytest.mark.parametrize(
    ("typed", "name", "units", "metres", "shown"),
    [
        ("12+50", "station_m", "pcf", 381, "12+50"),
        ("1250.5", "station_m", "pcf", 381.1524, "12+50.5"),
        ("-0+05", "station_m", "pcf", -1.524, "-0+05"),
        ("1+250,25", "station_m", "mg_m3", 1250.25, "1+250.25"),
        ("40", "station_m", "kg_m3", 40, "0+040"),
        ("100 ft", "station_m", "mg_m3", 30.48, "0+030.48"),
        ("10 Lt", "offset_m", "pcf", -3.048, "10 L"),
        ("3,5 m R", "offset_m", "mg_m3", 3.5, "3.5 R"),
        ("-2", "offset_m", "mg_m3", -2, "2 L"),
        ("0", "offset_m", "mg_m3", 0, "0"),
        ("5412345.678", "northing_m", "mg_m3", 5412345.678, "5412345.678"),
    ],
)
def test_a_length_reads_back(typed, name, units, metres, shown):
    assert read_length(typed, name, units) == pytest.approx(metres, abs=1e-9)
    assert show_length(metres, name, units) == shown
    assert read_length(shown, name, units) == pytest.approx(metres, abs=1e-9)


@pytest.mark.parametrize(
    ("typed", "name", "units", "words"),
    [
        ("12+50", "station_m", "mg_m3", r"1\+250"),
        ("1+250", "station_m", "pcf", r"12\+50"),
        ("1,250", "station_m", "mg_m3", "Which is it"),
        ("-3 L", "offset_m", "mg_m3", "not both"),
        ("3 kg", "easting_m", "mg_m3", "does not fit"),
    ],
)
def test_a_doubtful_length_is_not_guessed(typed, name, units, words):
    with pytest.raises(ValueError, match=words):
        read_length(typed, name, units)
