from pathlib import Path

import pytest

from capp.errors import InputError
from capp.files.nearest import nearest, unknown
from capp.files.text import read_text
from capp.files.writing import write_atomically


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, encoding, line_end):
    path = tmp_path / "Fräser.txt"
    path.write_bytes(f"Fräser 90°{line_end}Ø6{line_end}".encode(encoding))
    assert read_text(path) == "Fräser 90°\nØ6\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"), (b"\xff\xfea\0b", "cut short"), (b"x" * 101, "limit")],
)
def test_what_is_not_text_is_refused(tmp_path, content, cause):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "a", max_bytes=100)


def test_a_stray_byte_does_not_spoil_utf8(tmp_path):
    (tmp_path / "a").write_bytes("Fräser für Öl, 90".encode() + b"\xb0")
    assert read_text(tmp_path / "a") == "Fräser für Öl, 90°"


@pytest.mark.parametrize(("word", "code_page"), [("Сверло", "cp1251"), ("ドリル", "cp932"), ("钻头", "gbk")])
def test_another_code_page_is_read_only_where_the_system_is_set_to_it(tmp_path, monkeypatch, word, code_page):
    (tmp_path / "a").write_bytes(f"T1\n{word}".encode(code_page))
    monkeypatch.setattr("locale.getencoding", lambda: "UTF-8")
    with pytest.raises(InputError, match="line 2: .*save the file as UTF-8"):
        read_text(tmp_path / "a")
    monkeypatch.setattr("locale.getencoding", lambda: code_page.replace("gbk", "cp936"))
    assert read_text(tmp_path / "a") == f"T1\n{word}"


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="gone.txt: no such file"):
        read_text(tmp_path / "gone.txt")
    with pytest.raises(InputError, match="a folder"):
        read_text(tmp_path)


def test_the_nearest_match_ignores_case():
    assert nearest("DIAMTER", ["depth", "diameter"]) == "diameter"
    assert nearest("wood", ["steel"]) is None
    assert unknown("material", "wood", ["steel", "brass"]) == "unknown material 'wood'; choose from steel, brass"


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "new" / "a.txt"
    write_atomically(path, "old ⌀\n")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"new")
    assert [file.read_bytes() for file in path.parent.iterdir()] == ["old ⌀\n".encode()]
