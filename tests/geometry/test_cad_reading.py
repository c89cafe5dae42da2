import gzip
import math
import re
import zipfile

import numpy as np
import pytest
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_MakeSolid, BRepBuilderAPI_Transform
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Ax2, gp_Trsf
from OCP.IGESControl import IGESControl_Writer
from OCP.TopAbs import TopAbs_SHELL
from OCP.TopoDS import TopoDS

from capp.errors import InputError
from capp.geometry.cad import bodies, content
from capp.geometry.cad.kernel import explain_import_error
from capp.geometry.cad.reading import list_solids, read_part
from capp.geometry.cad.topology import compound, explore, faces_of
from tests.shapes import angle, box, cut, cylinder, fuse, moved, rounded_box, write_step

VOLUME = 40 * 30 * 10 - math.pi * 4**2 * 10


def plate():
    return cut(box((40, 30, 10)), cylinder(8, 10, (10, 10, 0)))


@pytest.fixture(scope="module")
def step(tmp_path_factory):
    return write_step(plate(), tmp_path_factory.mktemp("cad") / "plate.step").read_bytes()


def saved(folder, name, data):
    (folder / name).write_bytes(data)
    return folder / name


def assert_is_plate(path):
    part = read_part(path)
    assert part.mesh.volume == pytest.approx(VOLUME, rel=1e-3)
    assert [face.surface.radius for face in part.faces if face.surface.concave][0] == pytest.approx(4, abs=1e-3)
    return part


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("PLATE.STP", bytes),
        ("Träger 支架", bytes),
        ("plate.stpZ", gzip.compress),
        ("windows.step", lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n")),
        ("notepad.txt", lambda data: data.decode().encode("utf-16")),
    ],
)
def test_step_by_any_name(tmp_path, step, name, pack, capfd):
    assert assert_is_plate(saved(tmp_path, name, pack(step))).warnings == ()
    assert capfd.readouterr().out == ""


def test_step_in_a_zip_archive(tmp_path, step):
    with zipfile.ZipFile(tmp_path / "plate.stpz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "hello")
        archive.writestr("cad/plate.STEP", step)
    assert_is_plate(tmp_path / "plate.stpz")


@pytest.mark.parametrize(("unit", "as_solid"), [("MM", 0), ("IN", 1)])
def test_iges(tmp_path, unit, as_solid):
    writer = IGESControl_Writer(unit, as_solid)
    writer.AddShape(plate())
    writer.Write(str(tmp_path / "plate.igs"))
    assert_is_plate(tmp_path / "plate.igs")
    with pytest.raises(InputError, match="cut short"):
        read_part(saved(tmp_path, "half.igs", (tmp_path / "plate.igs").read_bytes()[:3000]))


def test_brep(tmp_path):
    BRepTools.Write_s(plate(), str(tmp_path / "plate.brep"))
    assert_is_plate(tmp_path / "plate.brep")
    with pytest.raises(InputError, match="cut short"):
        read_part(saved(tmp_path, "half.brep", (tmp_path / "plate.brep").read_bytes()[:2500]))


def test_units_are_converted_and_an_implausible_size_is_warned_of(tmp_path, step):
    part = read_part(
        saved(tmp_path, "metres.step", step.replace(b"SI_UNIT(.MILLI.,.METRE.)", b"SI_UNIT(.MICRO.,.METRE.)"))
    )
    assert np.ptp(part.mesh.vertices, axis=0) == pytest.approx((0.04, 0.03, 0.01))
    assert "40 mm if metres" in part.warnings[0]


def test_a_part_a_thousand_times_too_large_is_still_meshed(tmp_path, step):
    part = read_part(saved(tmp_path, "huge.step", step.replace(b"SI_UNIT(.MILLI.,.METRE.)", b"SI_UNIT($,.METRE.)")))
    assert part.mesh.volume == pytest.approx(VOLUME * 1e9, rel=1e-3)
    assert "40 mm if as metres" in part.warnings[0]


def test_loose_faces_are_sewn_and_keep_their_numbers(tmp_path):
    loose = [BRepBuilderAPI_Copy(face).Shape() for face in reversed(faces_of(plate()))]
    loose[2] = moved(loose[2].Reversed(), shift=(0.003, 0.002, 0.001))
    part = assert_is_plate(write_step(compound(loose), tmp_path / "loose.step"))
    assert [face.surface.kind for face in part.faces] == ["cylinder"] + ["plane"] * 6
    assert "sewn" in part.warnings[0]
    with pytest.raises(InputError, match="6 faces that enclose no solid"):
        read_part(write_step(compound(loose[:-1]), tmp_path / "open.step"))


def test_several_solids_are_listed_with_copies_counted_and_mirror_images_apart(tmp_path):
    left = cut(box((30, 20, 10)), box((5, 4, 3)))
    mirror = gp_Trsf()
    mirror.SetMirror(gp_Ax2())
    pins = [moved(cylinder(4, 12), (1, 1, 0), 40 * count, (50 + 20 * count, 0, 0)) for count in range(3)]
    path = write_step(
        compound([left, *pins, BRepBuilderAPI_Transform(left, mirror, True).Shape()]), tmp_path / "set.stp"
    )
    listed = list_solids(path)
    assert [(entry.quantity, entry.size) for entry in listed] == [(1, (30, 20, 10)), (3, (12, 4, 4)), (1, (30, 20, 10))]
    with pytest.raises(InputError, match=r"(?s)3 different parts.*--solid.*12 x 4 x 4 mm, quantity 3"):
        read_part(path)
    with pytest.raises(InputError, match="no --solid 0"):
        read_part(path, 0)
    assert read_part(path, 2).mesh.vertices[:, 0].max() == pytest.approx(52, abs=0.01)


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("empty.step", lambda data: b"\n", "empty"),
        ("half.step", lambda data: data[: len(data) // 2], "cut short"),
        ("half.stpZ", lambda data: gzip.compress(data)[:500], "cannot be unpacked"),
        ("hollow.step", lambda data: data[: data.index(b"DATA;")] + b"DATA;ENDSEC;END-ISO-10303-21;", "STEP file"),
        ("gap.step", lambda data: re.sub(rb"#\d+ = VECTOR[^;]*;", b"", data, count=1), "damaged"),
        ("letter.step", lambda data: b"Dear shop,", "not a STEP, IGES or BREP"),
        ("part.yaml.txt", lambda data: b"features:\n", "must end in .yaml"),
        ("drawing.step", lambda data: b"%PDF-1.7", "PDF"),
        ("part.SLDPRT", lambda data: b"\x01\x02", "SolidWorks"),
        ("text.step", lambda data: b"solid part\n facet normal 0 0 1", "triangle mesh"),
        ("binary.step", lambda data: bytes(80) + b"\x01\0\0\0" + bytes(50), "triangle mesh"),
    ],
)
def test_a_bad_file_is_refused_by_name_and_cause(tmp_path, step, name, damage, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_part(saved(tmp_path, name, damage(step)))
    assert name in str(refusal.value)


def test_limits(tmp_path, step, monkeypatch):
    monkeypatch.setattr(bodies, "MAX_FACES", 6)
    with pytest.raises(InputError, match="7 faces, more than the limit"):
        read_part(saved(tmp_path, "plate.step", step))
    monkeypatch.setattr(content, "MAX_BYTES", len(step) - 1)
    with pytest.raises(InputError, match="unpacked, it is larger"):
        read_part(saved(tmp_path, "plate.stpZ", gzip.compress(step)))


def test_bent_sheet_is_refused_unless_chosen(tmp_path):
    path = write_step(angle(2, 4), tmp_path / "bracket.step")
    with pytest.raises(InputError, match="bent sheet metal, 2 mm thick with 1 bend"):
        read_part(path)
    assert "bent sheet metal" in read_part(path, 1).warnings[0]


@pytest.mark.parametrize(
    "thin",
    [
        lambda: cut(rounded_box((120, 80, 1), 6), rounded_box((118, 20, 1), 5, (1, 1, 0))),
        lambda: angle(4, 1),
        lambda: cut(rounded_box((80, 60, 30), 6), rounded_box((76, 56, 28), 4, (2, 2, 2))),
        lambda: cut(rounded_box((80, 60, 60), 6), rounded_box((76, 56, 60), 4, (2, 2, 0))),
        lambda: fuse(angle(2, 4), box((2, 30, 60), (40, 0, 0))),
    ],
    ids=["flat plate", "milled angle", "housing", "tube", "ribbed angle"],
)
def test_thin_machined_parts_are_read(tmp_path, thin):
    assert read_part(write_step(thin(), tmp_path / "thin.step")).mesh.volume > 0


def test_a_missing_library_is_named_with_its_package():
    assert "apt install libgl1" in explain_import_error(ImportError("libGL.so.1: cannot open shared object file"))


def test_a_solid_that_runs_through_itself_is_refused(tmp_path):
    shells = [TopoDS.Shell(explore(box((40, 30, 10), at), TopAbs_SHELL)[0]) for at in ((0, 0, 0), (20, 10, 5))]
    BRepTools.Write_s(BRepBuilderAPI_MakeSolid(*shells).Solid(), str(tmp_path / "twice.brep"))
    with pytest.raises(InputError, match="twice.brep.*runs through itself at face"):
        read_part(tmp_path / "twice.brep")
