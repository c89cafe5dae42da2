import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capp.errors import InputError
from capp.output.units import Units

INCH = Units.named("inch")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("pocket 50.8 × 25.4 × 12.7", "pocket 2 × 1 × 0.5"),
        ("Drill: 4 × blind hole ⌀6.35 H7 × 25.4 and 2 more", "Drill: 4 × blind hole ⌀0.25 H7 × 1 and 2 more"),
        ("countersink ⌀12.7 × 90°", "countersink ⌀0.5 × 90°"),
        ("chamfer 0.254 × 22.5°", "chamfer 0.01 × 22.5°"),
        ("fillet R2.54", "fillet R0.1"),
        ("T-slot 12.7, head 25.4 × 6.35", "T-slot 0.5, head 1 × 0.25"),
        ("25.4 ±0.127", "1 ±0.005"),
        ("25.4 +0.0254 -0.0508", "1 +0.001 -0.002"),
        ("30° ±0.5°", "30° ±0.5°"),
        ("M5x0.8 × 12.7", "M5x0.8 × 0.5"),
        ("1/4-20 UNC", "1/4-20 UNC"),
        ("#10-32 UNF", "#10-32 UNF"),
        ("position ⌀0.254|A|B on H12", "position ⌀0.01|A|B on H12"),
        ("ISO 2768-m on P1", "ISO 2768-m on P1"),
        ("58 HRC", "58 HRC"),
        ("Ra 1.6", "Ra 63 µin"),
    ],
)
def test_names_in_inches(name, expected):
    assert INCH.sizes(name) == expected


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("flat bar 6 x 1-1/4 in, sawn to 152.4 × 76.2 × 31.75 mm", "flat bar 6 x 1-1/4 in, sawn to 6 × 3 × 1.25 in"),
        ("round bar ⌀2 in, 127 mm long", "round bar ⌀2 in, 5 in long"),
        ("round bar ⌀1-1/2 in", "round bar ⌀1-1/2 in"),
        ("round bar ⌀25.4 mm", "round bar ⌀1 in"),
        ("tube ⌀50.8 x 2.54 mm wall", "tube ⌀2 x 0.1 in wall"),
        ("tube ⌀2 x 1/4 in wall", "tube ⌀2 x 1/4 in wall"),
        ("Grip 25.4 mm of the ⌀12.7, in setups 10, 20.", "Grip 1 in of the ⌀0.5, in setups 10, 20."),
        ("it costs 1.11 against 1.08", "it costs 1.11 against 1.08"),
        ("at most 0.8 µm Ra", "at most 32 µin Ra"),
        ("16387.064 mm³", "1 in³"),
    ],
)
def test_sentences_in_inches(sentence, expected):
    assert INCH.prose(sentence) == expected


def test_only_drills_go_by_numbers_and_letters():
    number_30 = 0.1285 * 25.4
    assert [INCH.drill(number_30), INCH.drill(number_30, "end_mill"), INCH.drill(12.7, "end_mill")] == [
        "#30",
        "",
        "1/2",
    ]
    assert Units().drill(12.7) == ""


def test_a_close_tolerance_gets_more_places():
    assert INCH.limits(8, 8.015) == "0.31496 to 0.31555 in"
    assert Units().limits(119.5, 120.5) == "119.50 to 120.50 mm"


@settings(derandomize=True, max_examples=60)
@given(st.floats(0, 5000))
def test_a_length_reads_back_to_its_last_place(mm):
    assert float(Units().length(mm)) == pytest.approx(mm, abs=0.0006)
    assert float(INCH.length(mm)) == pytest.approx(mm / 25.4, abs=0.00006)


def test_unknown_units_are_refused():
    with pytest.raises(InputError, match="use mm or inch"):
        Units.named("cm")
