import struct
import zipfile

import pytest

from app.formats.errors import FormatError, TooLarge
from app.formats.sources import Limits
from tests.support.files import EDGES, TOWN, imported, warning, workbook, zipped


def test_a_zip_in_a_zip_reads_like_loose_files_and_clutter_is_ignored():
    inner = zipped({**TOWN, "__MACOSX/._edges.csv": b"\0\5", "~$stops.xlsx": b"lock", "README.txt": "a,b\n"})
    result = imported({"all.zip": zipped({"folder/town.zip": inner})}, name="x")
    assert result.problem == imported(TOWN, name="x").problem
    assert warning(result, "file_skipped") is None


def test_nothing_is_written_where_a_zip_points(tmp_path, monkeypatch):
    (tmp_path / "inside").mkdir()
    monkeypatch.chdir(tmp_path / "inside")
    result = imported({"a.zip": zipped({"../edges.csv": EDGES, f"{tmp_path}/note.pdf": "x"})})
    assert len(result.problem["edges"]) == 3
    assert [path.name for path in tmp_path.rglob("*")] == ["inside"]


@pytest.mark.parametrize(
    ("make", "limits", "message"),
    [
        (lambda: {"a.zip": zipped({"e.csv": b"0" * 2**24})}, Limits(), "300 times its size"),
        (lambda: {"a.zip": zipped(TOWN)}, Limits(unpacked_bytes=100), "unpack to more than 100"),
        (lambda: {"a.zip": zipped(TOWN)}, Limits(file_bytes=50), "larger than 50"),
        (lambda: {"a.zip": zipped(TOWN)}, Limits(files=3), "more than 3 files"),
        (lambda: TOWN, Limits(cells=10), "more than 10 cells"),
        (lambda: {"a.zip": zipped({"b.zip": zipped({"c.zip": zipped(TOWN)})})}, Limits(), "nested"),
        (
            lambda: {"a.xlsx": workbook(far=lambda s: (s.write("A1", 1), s.write("XFD1048576", 1)))},
            Limits(),
            "cells",
        ),
    ],
)
def test_limits(make, limits, message):
    with pytest.raises(TooLarge, match=message):
        imported(make(), limits)


def test_a_member_cannot_outgrow_the_size_that_it_declares():
    raw = bytearray(zipped({"edges.csv": EDGES + "\n" * 100_000}))
    struct.pack_into("<I", raw, raw.index(b"PK\x01\x02") + 24, len(EDGES))
    with pytest.raises(FormatError, match="damaged"):
        imported({"a.zip": bytes(raw)})


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.zip": zipped(TOWN)[:-30]}, "a.zip: the zip is damaged"),
        ({"a.zip": zipped(TOWN, zipfile.ZIP_BZIP2)}, "compression method"),
        ({"a.xlsx": zipped(TOWN)}, "a.xlsx: this is not a readable xlsx"),
        ({"a.xls": b"\xd0\xcf"}, "no network.* save it as xlsx"),
        ({"a.zip": zipped({})}, "no network"),
    ],
)
def test_unreadable_files_say_why(files, message):
    with pytest.raises(FormatError, match=message):
        imported(files)
