import random
import struct
import zlib
from contextlib import suppress

import h5py
import numpy as np
import pytest

from app.formats.errors import FormatError, TooLarge
from app.formats.sources import Limits
from tests.support.demand import NETWORK, ZONES, omx, total
from tests.support.files import TOWN, imported, trips_of, warning

MATRIX = [[0, 1.5, 100], [0, 0, 0], [7, 40, 0]]
WANTED = {("10", "20"): 1.5, ("10", "30"): 100, ("30", "10"): 7, ("30", "20"): 40}
HEAD = "* From  To\n7.00 8.00\n* Factor\n1.00\n*\n* Made for a test\n"
NAMES = '* Names\n$NAMES\n10 "West 1"\n20 ""\n30 "East"\n'
PAIRS = "10 20 1.5\n10 30 100\n30 10 7\n30 20 40\n"
LIST = "$VISION\n* A test\n$VERSION:VERSNR;FILETYPE\n10,000;Att\n\n* Table\n$ODPAIR:{}\n"
TEXTS = {
    "V": f"$V;D3\n{HEAD}* Zones\n3\n 10 20\n 30\n* Obj 10\n0 1.500\n100\n0 0 0\n7 40 0\n{NAMES}",
    "VM": f"$VMR\n* Mode\n4\n{HEAD}3\n10 20 30\n0 1,5 100 0 0 0 7 40 0\n",
    "VN": "$VN\n3\n10 20 30\n0 1.5 100\n0 0 0\n7 40 0",
    "T": f"$T\n{HEAD}2 3\n10 30\n10 20 30\n0 1.5 100\n7 40 0\n",
    "O": f"$O;D3\n{HEAD}{PAIRS}{NAMES}",
    "OR": f"$OR;D2\n{HEAD}{PAIRS}".replace("\n", "\r\n"),
    "E": f"$E;D3\n{HEAD}-10 20 1.5\n 30 100\n-30 10 7 20 40\n{NAMES}",
    "S": f"$S;D3\n{HEAD}10 20 1.5 30 100\n30 10 7 20 40\n",
    "list": "$ODPAIR:FROMZONENO;TOZONENO;DEMAND\n" + PAIRS.replace(" ", ";"),
    "tabs": LIST.format("FROMZONENO\tTOZONENO\tMATVALUE(1)") + PAIRS.replace(" ", "\t"),
    "German": LIST.format("VONBEZNR;NACHBEZNR;MATWERT(3)") + PAIRS.replace(" ", ";").replace(".5", ",500"),
}


def binary(code="BK", sums=None):
    cells = np.array(MATRIX, dtype="<f8")
    sums = cells.sum(axis=1) if sums is None else sums
    zones = struct.pack("<3i", 10, 20, 30)
    raw = b"\x03\x00$" + code.encode() + b"\x02\x00hi" + struct.pack("<i3fihB", 0, 7, 8, 1, 3, 5, 0)
    raw += zones if code == "BI" else struct.pack("<i", 3) + 2 * zones + 6 * b"\x01\0\0\0Z\0"
    raw += struct.pack("<Bd", 0, 0)
    for row, row_sum in zip(cells, sums, strict=True):
        packed = zlib.compress(row.tobytes())
        raw += struct.pack("<i", len(packed)) + packed + struct.pack("<2d", row_sum, 0) * (code != "BL")
    return raw + struct.pack("<6d", *sums, 0, 0, 0) * (code == "BL")


def read(content, name="matrix.txt", limits=None, **options):
    return imported(NETWORK | {"zones.csv": ZONES, name: content}, limits, **options)


FILES = (
    TEXTS
    | {code: binary(code) for code in ("BI", "BK", "BL")}
    | {"omx": omx({"m": MATRIX}, taz=[10, 20, 30])}
)


@pytest.mark.parametrize("form", FILES)
def test_each_format_is_known_by_its_content(form):
    assert trips_of(read(FILES[form])) == WANTED


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_text_may_have_a_byte_order_mark(encoding):
    assert (
        trips_of(read(TEXTS["V"].encode(encoding)))
        == trips_of(read(TEXTS["tabs"].encode(encoding)))
        == WANTED
    )


def test_a_file_of_stars_is_looked_at_only_once():
    assert "matrix.txt" in warning(read("* * *  \n" * 400), "file_skipped")


def test_the_factor_and_the_time_span_are_obeyed():
    assert total(read(TEXTS["O"].replace("1.00", "2.00"))) == 297
    assert total(read(TEXTS["O"].replace("8.00", "8.30"))) == pytest.approx(99)
    whole_day = read(TEXTS["O"].replace("7.00 8.00", "0.00 24.00"))
    assert total(whole_day) == 148.5
    assert "seems to hold a day" in warning(whole_day, "demand_per_hour")


@pytest.mark.parametrize(
    "content, cause",
    [
        (TEXTS["V"].replace("7 40 0", "7 40"), "need 9 values, but there are 8"),
        (TEXTS["V"].replace("7 40 0", "7 40 0 1"), "need 9 values, but there are more"),
        (TEXTS["O"].replace("30 100", "30"), "line 9: a line must have an origin, a destination and a value"),
        (TEXTS["O"].replace("100", "-100"), "line 9: trips must be from 0"),
        (TEXTS["O"].replace("100", "many"), 'line 9: "many" is not a number'),
        (TEXTS["OR"] * 2, "a second matrix starts here"),
        (binary(sums=[1, 2, 3]), "damaged, or of an unknown version"),
        (FILES["omx"][:900], "damaged or cut short"),
        (omx({"m": [[0, -1], [1, 0]]}, taz=[10, 20]), "the row of zone 10: trips must be"),
        (omx({"time": MATRIX, "dist": MATRIX}), "times or distances, and no trips"),
        (omx({}), "no matrix in /data"),
    ],
    ids=range(11),
)
def test_a_broken_matrix_is_refused_with_the_cause(content, cause):
    with pytest.raises(FormatError, match=cause):
        read(content)


def test_of_several_matrices_public_transport_is_read_unless_others_are_named():
    cells = np.array(MATRIX)
    file = omx({"car": 10 * cells, "transit": cells, "transit_time": cells + 9}, taz=[10, 20, 30])
    assert trips_of(read(file)) == WANTED
    assert '"car"' in warning(read(file), "demand_column_guessed")
    assert total(read(file, demand_column="car+transit")) == 11 * 148.5
    with pytest.raises(FormatError, match=r'has no matrix "tram"\. It has "car", "transit"'):
        read(file, demand_column="tram")


def test_a_demand_files_matrices_are_not_added_up():
    file = "$MATRIXSINGLELIST:MATRIXNO;FROMZONENO;TOZONENO;VALUE\n1;10;30;5\n2;10;30;70\n"
    assert (total(read(file)), total(read(file, demand_column="2"))) == (5, 70)


def test_the_lookup_that_matches_names_the_zones_or_the_stops():
    lookups = {"district": [1, 1, 2], "index": [0, 1, 2], "station": [b"A", b"B", b"D"]}
    result = imported(NETWORK | {"m.omx": omx({"m": MATRIX}, **lookups)})
    assert trips_of(result) == {("A", "B"): 1.5, ("A", "D"): 100, ("D", "A"): 7, ("D", "B"): 40}
    assert "route_choice" not in result.problem
    assert trips_of(read(omx({"m": MATRIX}, index=[0, 1, 2], taz=[10.0, 20, 30]))) == WANTED


def test_a_matrix_without_its_zones_asks_for_them():
    with pytest.raises(FormatError, match="If its ends are zones, add them"):
        imported(NETWORK | {"m.mtx": TEXTS["O"]})


def test_visums_own_lists_give_zones_and_counts():
    zones = "$ZONE:NO;NAME;XCOORD;YCOORD\n10;West;13.0;49.001\n20;;13.015;49.001\n30;East;13.03;49.001\n"
    result = imported(NETWORK | {"model.net": f"$VISION\n$LINK:NO;TYPENO\n1;2\n{zones}", "m.mtx": TEXTS["O"]})
    assert (trips_of(result), result.problem["zones"][0]["name"]) == (WANTED, "West")
    assert "LINK" in warning(result, "file_skipped")
    counts = "$STOP:NO;CODE;PASSBOARD(AP);PASSALIGHT(AP)\n1;A;9;0\n2;D;0;9\n"
    assert trips_of(imported(NETWORK | {"stops.att": counts})) == {("A", "D"): 9}


def test_a_matrix_of_times_is_not_taken_for_trips():
    skim = TEXTS["VM"].replace("* Made", "* Matrix values: Journey time\n*")
    for files in ({"a.mtx": skim}, {"Reisezeit.mtx": TEXTS["V"]}):
        result = imported(NETWORK | files | {"zones.csv": ZONES, "z.mtx": TEXTS["O"].replace("100", "1")})
        assert total(result) == 49.5
        assert "times or distances" in warning(result, "file_skipped")


def test_a_matrix_beside_a_table_of_trips_is_named_and_can_be_chosen():
    files = TOWN | {"zones.csv": ZONES, "model.mtx": TEXTS["O"]}
    assert "model.mtx" in warning(imported(files), "several_demands")
    assert trips_of(imported(files, sheet="model")) == WANTED


@pytest.mark.parametrize("form", FILES)
def test_the_limit_on_cells_holds(form):
    with pytest.raises(TooLarge, match=r"matrix\.txt"):
        imported({"edges.csv": "from,to,minutes\n10,20,1\n", "matrix.txt": FILES[form]}, Limits(cells=8))


def test_a_few_bytes_cannot_declare_a_vast_matrix():
    vast = omx({"m": lambda data, name: data.create_dataset(name, (10**6, 10**6), "f8", chunks=(9, 9))})
    for content in (vast, f"$V\n{HEAD}900000\n1 2 3"):
        with pytest.raises(TooLarge):
            read(content)


def test_an_omx_file_cannot_read_other_files(tmp_path):
    (tmp_path / "raw").write_bytes(np.array(MATRIX).tobytes())
    (tmp_path / "other.omx").write_bytes(FILES["omx"])

    def stored_outside(data, name):
        data.create_dataset(name, (3, 3), "f8", external=[(str(tmp_path / "raw"), 0, 72)])

    def linked(data, name):
        data[name] = h5py.ExternalLink(str(tmp_path / "other.omx"), "/data/m")

    for make, cause in ((stored_outside, "keeps its values in another file"), (linked, "no matrix in /data")):
        with pytest.raises(FormatError, match=cause):
            read(omx({"m": make}, taz=[10, 20, 30]))


@pytest.mark.parametrize("form", [form for form in FILES if form != "omx"])
def test_damage_gives_a_problem_or_a_refusal(form):
    draw = random.Random(form)
    whole = FILES[form] if isinstance(FILES[form], bytes) else FILES[form].encode()
    scraps = [b"", b"-", b"\n", b"$", b"*", b";", b"1e99", b"\xff", b"\0", b'"', b" 0 ", b"9" * 30]
    refused = 0
    for _ in range(12):
        at = draw.randrange(len(whole))
        refused += 1
        with suppress(FormatError):
            result = read(whole[:at] + draw.choice(scraps) + whole[at + draw.randrange(9) :])
            assert "demand" in result.problem or "matrix.txt" in warning(result, "file_skipped")
            refused -= 1
    assert refused
