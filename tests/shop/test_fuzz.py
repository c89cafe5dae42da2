"""Seeded damage to good files: the readers raise nothing but InputError, and what they accept could exist."""

import io
import json
import random
import re
import zipfile

import pytest

from capp.errors import InputError
from capp.files.data import data_folder
from capp.shop.profile import load_shop
from capp.shop.serial import tool_json
from tests.shop import samples

ROUNDS = 150
VALUES = [
    "0", "-1", "1e308", "1e-9", "0.001", "0.03", "1999", "180", "90", "NaN", "null", "true", '""', "[]", "{}", "[[1]]",
    '"1/0"', '"M6"', '"٣"', '"²"', '"\\ud800"', '"\\0"', "9" * 400, '"', ",", "\n", "*a", "ball", "tap", "dovetail",
    "lollipop", "chamfer", "saw", "grooving", "radius", "Holder Name:", "=", " to ",
]  # fmt: skip
LIBRARIES = {
    "fusion": json.dumps(samples.FUSION),
    "fusion csv": samples.FUSION_CSV,
    "freecad bit": samples.FREECAD_BIT,
    "freecad library": '{"tools": [{"nr": 1, "path": "a.fctb"}]}',
    "linuxcnc": samples.LINUXCNC + "T6 P6 D0.03 I30 J85 Q2 ;finish",
    "sheet": samples.SHEET,
    "rhinocam": samples.RHINOCAM,
}


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        pattern = rng.choice([r"[\d.]+", r"[\d.]+", r"\w+", r'"[^"]*"', r"\{[^{}]*\}", r"(?s).{1,9}", r".*\n"])
        if spans := [match.span() for match in re.finditer(pattern, text)]:
            start, end = rng.choice(spans)
            text = text[:start] + rng.choice([*VALUES, "", text[slice(*rng.choice(spans))]]) + text[end:]
    return text


def check(read, content):
    try:
        tools = read(content).tools
    except InputError as error:
        assert error.cause
        return
    for tool in tools[:20]:
        assert 0 < tool.flute_length <= tool.reach <= tool.stick_out, content
        assert 0 < tool.diameter <= tool.holder_diameter <= tool.chuck_diameter, content
        json.dumps(tool_json(tool), allow_nan=False, ensure_ascii=False).encode()


@pytest.mark.parametrize("name", LIBRARIES)
def test_damaged_libraries(read, name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        check(read, damaged(LIBRARIES[name], rng))


def test_damaged_archives(read):
    rng, good = random.Random(1), samples.zipped("tools.json", LIBRARIES["fusion"])
    for _ in range(ROUNDS):
        at = rng.randrange(len(good))
        check(read, good[:at] + rng.randbytes(2) + good[at + 2 :])


def test_damaged_workbooks(read):
    rng = random.Random(2)
    good = zipfile.ZipFile(io.BytesIO(samples.workbook({"a": [["Type", "Diameter"], ["drill", 6]]})))
    for _ in range(ROUNDS // 5):
        buffer, victim = io.BytesIO(), rng.choice([name for name in good.namelist() if "docProps" not in name])
        with zipfile.ZipFile(buffer, "w") as archive:
            for name in good.namelist():
                archive.writestr(name, damaged(good.read(name).decode(), rng) if name == victim else good.read(name))
        check(read, buffer.getvalue())


def test_damaged_shop_files(tmp_path):
    template = (data_folder("configs") / "shops" / "template" / "shop.yaml").read_text("utf-8")
    good = re.sub(r"(?m)^(##.*|# (extends|tool_lib|rule_f|feature_f).*|# )", "", template[template.index("version") :])

    def load(text):
        (tmp_path / "shop.yaml").write_text(text, encoding="utf-8")
        return load_shop(tmp_path / "shop.yaml")

    assert load(good).name == "My shop"
    rng = random.Random(3)
    for _ in range(ROUNDS):
        check(load, damaged(good, rng))
