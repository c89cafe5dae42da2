import json

import pytest

from capp.errors import InputError
from capp.shop.profile import load_shop
from tests.shop import samples
from tests.shop.samples import fusion_tool, segment


def test_fusion_units_numbers_and_holders(read):
    library = read(samples.FUSION)
    mill, drill, _, _, bar = library.tools
    assert (mill.diameter, mill.reach, mill.holder_diameter, mill.holder) == (6, 25, 25.4, "ER16")
    assert (drill.diameter, drill.reach, drill.tip_angle, drill.flutes, drill.system) == (6.35, 63.5, 135, 2, "inch")
    assert [(tool.id, tool.number) for tool in (mill, drill)] == [("T1", 1), ("T1-2", 1)]
    assert (bar.use, bar.diameter, bar.reach, bar.tip_angle, bar.corner_radius) == ("inside", 22, 64, 55, 0.4)
    assert [(entry.name, entry.reason) for entry in library.skipped] == [("ER16", "a holder, not a cutter")]
    assert read(samples.zipped("tools.json", json.dumps(samples.FUSION))) == library


def test_a_forming_tap_is_not_offered_as_a_cutting_tap(read, tmp_path):
    read(samples.FUSION)
    shop = load_shop(tools=[tmp_path / "tools"])
    assert [tool.number for tool in shop.tools_of("tap", "forming")] == [4]
    assert not any(tool.owned for tool in shop.tools_of("tap"))


NECKED = {"DC": 2, "LCF": 4, "shoulder-length": 8, "LB": 25, "SFDM": 6}


@pytest.mark.parametrize(
    ("tool", "expected"),
    [
        (fusion_tool("flat end mill", NECKED), {"reach": 8, "holder_diameter": 6, "stick_out": 25}),
        (fusion_tool("flat end mill", NECKED, shaft={"segments": [segment(3, 2, 2), segment(5, 2, 6)]}), {"reach": 11}),
        (fusion_tool("flat end mill", NECKED | {"shoulder-diameter": 3}), {"reach": 4}),
        (fusion_tool("flat end mill", {"DC": 6, "LB": 60, "OAL": 50}), {"reach": 50}),
        (fusion_tool("flat end mill", {"DC": 1, "LB": 30}), {"reach": 12}),
        (fusion_tool("chamfer mill", {"DC": 10, "TA": 45, "SIG": 118}), {"tip_angle": 90, "flute_length": 5}),
        (fusion_tool("counter sink", {"DC": 10, "SIG": 82}), {"type": "chamfer", "tip_angle": 82}),
        (fusion_tool("chamfer mill", {"DC": 90, "TA": 45}, description="Face Mill"), {"type": "face_mill"}),
        (fusion_tool("face mill", {"DC": 2}, "inches", description='1.25" Face Mill'), {"diameter": 50.8}),
        (fusion_tool("radius mill", {"DC": 4, "RE": 3}), {"diameter": 10, "tip_diameter": 4}),
        (fusion_tool("slot mill", {"DC": 20, "LCF": 3, "SFDM": 8, "LB": 30}), {"neck_diameter": 8, "reach": 30}),
        (samples.FUSION["data"][2], {"tip_angle": 90, "neck_diameter": 10, "flute_length": 5}),
        (fusion_tool("center drill", {"DC": 8, "tip-diameter": 3, "tip-length": 4}), {"diameter": 3, "reach": 4}),
        (fusion_tool("tap left hand", {"DC": 0.25, "TP": 0.05}, "inches"), {"pitch": 1.27, "use": "left_hand"}),
        (
            fusion_tool("turning grooving", {"tool_grooveWidth": 3, "LH": 9}, holder={"W": 20, "THSC": "groove face"}),
            {"use": "face_groove", "width": 3, "depth": 9},
        ),
    ],
)
def test_fusion_geometry(read, tool, expected):
    (found,) = read({"data": [tool]}).tools
    assert {key: getattr(found, key) for key in expected} == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(
    ("tool", "reason"),
    [
        (fusion_tool("probe", {"DC": 6}), "probe"),
        (fusion_tool("laser cutter", {}), "not a chip-cutting"),
        (fusion_tool("tapered mill", {"DC": 6}), "tapered"),
        (fusion_tool("circle segment lens", {"DC": 6}), "form cutters"),
        (fusion_tool("drill", {"DC": 6}, unit=None), "inches or millimetres"),
        (fusion_tool("drill", {"DC": -6}), "not possible"),
        (fusion_tool("bull nose end mill", {"DC": 6, "RE": 4}), "does not fit"),
        (fusion_tool("spoon", {"DC": 6}), "'spoon' is not known"),
    ],
)
def test_fusion_entries_that_cannot_be_used(read, tool, reason):
    assert reason in read({"data": [tool]}).skipped[0].reason


@pytest.mark.parametrize("separator", [",", "\t"])
def test_fusion_csv_has_a_row_for_each_preset(read, separator):
    ball, drill = read(samples.FUSION_CSV.replace(",", separator)).tools
    assert (ball.number, ball.corner_radius, ball.reach, ball.holder_diameter) == (5, 3.175, 25.4, 31.75)
    assert (drill.diameter, drill.reach) == (3, 30)


def test_freecad_library_finds_its_bits_by_name(read):
    (bit,) = read(samples.FREECAD_BIT.replace("}}", "},}"), "Bit/torus.fctb").tools
    assert (bit.diameter, bit.corner_radius, bit.reach, bit.flutes) == (6, 1, 20, 2)
    listed = [{"nr": 9, "path": "C:\\Tools\\Bit\\Torus.fctb"}, {"nr": 2, "path": "gone.fctb"}]
    library = read({"version": 1, "tools": listed}, "Library/all.fctl")
    assert [(tool.number, tool.name) for tool in library.tools] == [(9, "Torus")]
    assert library.skipped[0].name == "T2 gone.fctb"


@pytest.mark.parametrize(
    ("name", "parameter", "size"),
    [
        ("M8x1.25_Tap", {"Diameter": "9.25 mm", "Pitch": "1.25 mm"}, (8, 1.25)),
        ("375-16_Tap", {"Diameter": '0.375 "', "Pitch": "0.000 in", "TPI": "16"}, (9.525, 1.5875)),
    ],
)
def test_freecad_taps(read, name, parameter, size):
    (tap,) = read({"name": name, "shape": "tap.fcstd", "parameter": parameter}).tools
    assert (tap.diameter, tap.pitch) == size


def test_linuxcnc_unit_comes_from_the_comments(read):
    library = read(samples.LINUXCNC)
    found = [(tool.type, tool.diameter) for tool in library.tools]
    assert found == [("end_mill", 6.35), ("ball_mill", 9.525), ("drill", 5.1054)]
    assert [entry.name for entry in library.skipped] == ["T4", "T10001"]


def test_linuxcnc_unit_is_not_guessed_without_a_clue(read):
    with pytest.raises(InputError, match="line 1: .*;units: mm"):
        read("T1 P1 D0.5 ;end mill")
    assert read(";units: inch\nT1 P1 D0.5 ;end mill").tools[0].diameter == 12.7


def test_a_linuxcnc_lathe_gives_the_nose_diameter(read):
    (tool,) = read("T1 P1 X-12 D0.8 I30 J85 Q2 ;finish").tools
    assert (tool.use, tool.corner_radius, tool.tip_angle) == ("outside", 0.4, 55)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        ('{"data": []}', "holds no tools"),
        ('{"data": [\n{"type": ', "line 2: not valid JSON"),
        ('{"a":' * 100_000, "nested too deeply"),
        ({"data": [0] * 20_001}, "limit of 20000 tools"),
        ('{"format": "capp-plan"}', "not a Fusion library"),
        ("ISO-10303-21;\nHEADER;", "no tools were found"),
        (samples.zipped("tools.json", "{}")[:-30], "damaged"),
        (samples.zipped("a.txt", ""), "neither"),
        (samples.zipped("xl/workbook.xml", "<"), "workbook is damaged"),
        (b"\xd0\xcf\x11\xe0", "save it as"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_wrong_files(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_an_archive_may_not_unpack_without_limit(read, monkeypatch):
    monkeypatch.setattr("capp.files.archives.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read(samples.zipped("tools.json", " " * 1001))
