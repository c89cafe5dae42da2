from datetime import date

import pytest

from capp.errors import InputError
from tests.shop.samples import RHINOCAM, SHEET, workbook

HEADER, BODY = SHEET.split("\n", 1)


def test_a_clean_sheet(read):
    found = [(t.number, t.type, t.diameter, t.flute_length, t.reach, t.corner_radius) for t in read(SHEET).tools]
    assert found == [
        (1, "end_mill", 6, 13.5, 22, 0),
        (2, "end_mill", 12, 26, 45.5, 1.5),
        (3, "drill", 3.175, 30, 36, 0),
    ]


SPELLINGS = {
    "semicolons and decimal commas": SHEET.replace(",", ";").replace(".", ","),
    "tabs in UTF-16": SHEET.replace(",", "\t").encode("utf-16"),
    "code page": SHEET.replace("\n", "\r\n").encode("cp1252"),
    "titles and empty rows": f"Tool list, 2024\n\n,,,\n{HEADER}\n,,,\n\n{BODY}",
    "separator line": "sep=;\n" + SHEET.replace(",", ";"),
    "capitals and blanks": HEADER.upper().replace(" ", "_") + "\n" + BODY.replace(",", " , "),
    "empty first column": "".join(f",{line},\n" for line in SHEET.splitlines()),
    "German": "Nr.,Bezeichnung,Typ,Ø [mm],Schneidenlänge,Auskragung,Eckenradius\n" + BODY,
    "no unit": SHEET.replace(" (mm)", ""),
    "row of units": f"{HEADER.replace(' (mm)', '')}\n,,,mm,[mm],(mm),mm\n{BODY}",
    "repeated header": SHEET.replace("\n3,", f"\n{HEADER}\n3,"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_tools(read, spelling):
    library = read(SPELLINGS[spelling])
    assert (library.tools, library.skipped) == (read(SHEET).tools, ())


def test_a_workbook_with_a_sheet_for_each_kind(read):
    drills = [["Tool", "Size"], ["T4", "#7"], ["T5", "F"], ["T6", 0.5], ["T7", date(2024, 1, 4)]]
    library = read(workbook({"Mills": [line.split(",") for line in SHEET.splitlines()], "Drills, inch": drills}))
    assert library.tools[:3] == read(SHEET).tools
    assert [(tool.number, tool.diameter) for tool in library.tools[3:]] == [(4, 5.1054), (5, 6.5278), (6, 12.7)]
    assert library.skipped[0].place == "Drills, inch, row 5" and "the date" in library.skipped[0].reason


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ('endmill [1/2],,9/64"', {"type": "end_mill", "diameter": 3.571875, "system": "inch"}),
        ("drill,,8.6 mm", {"diameter": 8.6, "system": "metric"}),
        ("drill,,0.177", {"diameter": 4.4958}),
        ("drill,,1/4”", {"diameter": 6.35}),
        ("End Mill,ball nose,1/4", {"type": "ball_mill", "corner_radius": 3.175}),
        ("End Mill,10mm R0.5 4 flute,", {"diameter": 10, "corner_radius": 0.5, "flutes": 4}),
        (",1/4 end mill 1 in flute,", {"diameter": 6.35, "flute_length": 25.4}),
        ("tap,,1/4-20", {"diameter": 6.35, "pitch": 1.27}),
        ("tap,,M6", {"diameter": 6, "pitch": 1, "system": "metric"}),
        ("drill,M6 tap drill,5 mm", {"type": "drill", "diameter": 5}),
        (",45° chamfer mill,1/2", {"tip_angle": 90}),
        (",30 deg v-bit,1/2", {"tip_angle": 30}),
        (",60° dovetail,1/2,1/4", {"tip_angle": 60, "neck_diameter": 6.35}),
        (",slot drill,1/2", {"type": "end_mill"}),
    ],
)
def test_cells_as_people_write_them(read, row, expected):
    (tool,) = read(f"Type,Description,Dia,Shank\n{row}").tools
    assert {key: getattr(tool, key) for key in expected} == pytest.approx(expected, abs=1e-4)


def test_headings_give_the_kind_and_the_unit(read):
    library = read("No,Diameter\nMetric drills\n1,1\nInch reamers\n2,1\n")
    assert [(tool.type, tool.diameter) for tool in library.tools] == [("drill", 1), ("reamer", 25.4)]


def test_each_column_may_have_its_own_unit(read):
    (tool,) = read("Type,diameter_in,Stick out [cm],LOC (mm),Materials\nend mill,0.5,4,25,steel").tools
    assert (tool.diameter, tool.reach, tool.flute_length) == (12.7, 40, 25)


def test_a_table_without_a_header(read):
    library = read("1,6mm end mill,6,0,0,0\n2,Drill,4.2,0,0,0\n3,Empty,0,0,0,0\n")
    assert [(tool.number, tool.diameter) for tool in library.tools] == [(1, 6), (2, 4.2)]
    assert len(library.skipped) == 1


def test_rhinocam(read):
    library = read(RHINOCAM.encode("utf-16"))
    assert [(tool.diameter, tool.tip_angle, tool.holder_diameter) for tool in library.tools] == [(12, 90, 30)]
    assert [entry.name for entry in library.skipped] == ["T15 Tap1", "Slim"]


def test_an_unquoted_decimal_comma_is_not_misread(read):
    assert "more cells than the header" in read("Type,Diameter (mm)\ndrill,6,5").skipped[0].reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Type,Diameter\nend mill,1\ndrill,0.5", "row 2: .*millimetres or inches"),
        ("Type,Diameter\nend mill,10\ndrill,0.201", "millimetres or inches"),
        (SHEET.replace("Corner radius", "Corner raduis"), "row 1: .*did you mean 'corner radius'"),
        (SHEET.replace("Long", '"Long'), "row 3: a quotation mark is not closed"),
    ],
)
def test_what_is_ambiguous_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
