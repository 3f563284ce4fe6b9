import itertools
import random

import pytest

from app.formats.errors import FormatError
from tests.support.files import headways, imported, minutes_of, routes_of, today, warning
from tests.support.layers import feature, geojson, path, point, spot

# A to D in a row, and E north of B.
STOPS = [*(point(east, id=id) for east, id in enumerate("ABCD")), point(1, 1, id="E")]
A, B, C, D, E = (0,), (1,), (2,), (3,), (1, 1)


def read(options=None, **layers):
    return imported(
        {f"{name}.geojson": geojson(features) for name, features in layers.items()}, **options or {}
    )


def parts(*paths, **properties):
    return feature("MultiLineString", [[spot(*place) for place in places] for places in paths], **properties)


def streets(result):
    return {"".join(sorted(ends)) for ends in minutes_of(result)}


class TestStops:
    TWINS = [(0, 0, "Mill"), (1, 0.01, "Market"), (1.02, -0.01, "Market"), (2, 0, "School"), (9, 0, "Mill")]

    @pytest.mark.parametrize("number", ["fid", "OBJECTID", None])
    @pytest.mark.parametrize("name", ["name", "stop_name", "station"])
    def test_namesakes_across_a_street_are_one_stop_and_others_are_not(self, number, name):
        stops = [
            point(x, y, **{name: text} | ({number: 11 + n} if number else {}))
            for n, (x, y, text) in enumerate(self.TWINS)
        ]
        result = read(stops=stops, edges=[path(A, (1, 0.01), minutes=4), path((1.02, -0.01), C, minutes=4)])
        names = {stop["id"]: stop["name"] for stop in result.problem["stops"]}
        assert list(names) == (["11", "12", "14", "15"] if number else ["1", "2", "4", "5"])
        assert [(names[a], names[b]) for a, b in minutes_of(result)] == [
            ("Mill", "Market"),
            ("Market", "School"),
        ]
        assert "(1)" in warning(result, "stops_merged")
        assert "(Mill)" in warning(result, "stops_unreached")

    def test_the_id_is_the_property_that_the_edges_use(self):
        stops = [point(0, id=1, asw="x7"), point(1, id=2, asw="x9")]
        assert list(minutes_of(read(stops=stops, edges=[path(A, B, source="x7", target="x9")]))) == [
            ("x7", "x9")
        ]

    def test_one_id_in_two_places_is_refused(self):
        with pytest.raises(FormatError, match=r'feature 6: the stop "A" is already in'):
            read(stops=[*STOPS, point(7, id="A")], edges=[path(A, B)])


class TestEdges:
    @pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
    def test_parts_join_in_any_order_and_direction(self, order):
        pieces = [(A, B), (C, B), (C, (2.5,), D)]
        result = read(stops=STOPS, edges=[parts(*(pieces[index] for index in order), minutes=9)])
        assert streets(result) == {"AB", "BC", "CD"}
        assert [(e["km"], e["minutes"]) for e in result.problem["edges"]] == [(0.715, pytest.approx(3))] * 3

    def test_the_reading_counts_features_not_their_pieces(self):
        result = read(stops=STOPS, edges=[path(A, D), path(E, (1.01, 1))])
        assert [(file.rows_used, file.rows_dropped) for file in result.files if file.kind == "edges"] == [
            (1, 1)
        ]
        assert "begin and end at one stop (1)" in warning(result, "features_skipped")

    def test_a_gap_between_parts_is_no_street(self):
        assert streets(read(stops=STOPS, edges=[parts((A, B), (C, D))])) == {"AB", "CD"}

    def test_a_cut_line_shares_its_seconds_and_keeps_its_load(self):
        edges = read(stops=STOPS, edges=[path(A, C, time_s=600, load=70)]).problem["edges"]
        assert [(edge["minutes"], edge["load"]) for edge in edges] == [(5, 70)] * 2

    def test_an_express_past_a_stop_with_edges_of_its_own_stays_whole(self):
        edges = [path(A, B, minutes=2), path(B, C, minutes=2), path(A, C, minutes=3)]
        assert minutes_of(read(stops=STOPS, edges=edges)) == {("A", "B"): 2, ("B", "C"): 2, ("A", "C"): 3}

    def test_bends_run_from_the_edges_start_however_it_was_drawn(self):
        drawn = path(B, (0.8, 0.3), (0.5, 0.3), (0.2, 0.3), A, source="A", target="B")
        assert read(stops=STOPS, edges=[drawn]).problem["edges"][0]["shape"] == [
            spot(0.2, 0.3),
            spot(0.8, 0.3),
        ]

    def test_an_edge_that_was_never_drawn_is_still_an_edge(self):
        undrawn = feature(None, None, source="A", target="D", minutes=5)
        assert minutes_of(read(town=[*STOPS, undrawn])) == {("A", "D"): 5}


class TestRoutes:
    @pytest.mark.parametrize(
        ("file", "heading"), [("a", "route_id"), ("a", "ref"), ("a", "name"), ("routes", "id")]
    )
    def test_routes_are_lines_that_share_their_edges(self, file, heading):
        result = read(stops=STOPS, **{file: [path(A, D, **{heading: "1"}), path(E, B, C, **{heading: "2"})]})
        assert routes_of(result) == {"1": (list("ABCD"), None), "2": (list("EBC"), None)}
        assert len(result.problem["edges"]) == 4

    def test_their_properties_give_todays_service_and_running_times(self):
        result = read(stops=STOPS, bus=[path(A, D, line="1", headway=10, minutes=12, mode="tram")])
        assert minutes_of(result) == {("A", "B"): 4, ("B", "C"): 4, ("C", "D"): 4}
        assert headways(today(result)) == {("1", "all"): 10}
        assert result.problem["lines"][0]["system"] == "tram"

    @pytest.mark.parametrize(
        ("features", "route"),
        [
            ([path(A, C), path(C, A)], ("ABC", None)),
            ([path(A, C, direction=0), path(C, E, A, direction=1)], ("ABC", "CEA")),
            ([path(A, C), path(C, E, A)], ("ABC", "CEA")),
            ([parts((A, C), (C, A))], ("ABC", None)),
            ([path(A, C, E, A)], ("ABCEA", "")),
            ([path(A, B), path(C, D), path(C, B)], ("ABCD", None)),
            ([path(A, D, origin="Town", destination="Hill")], ("ABCD", None)),
            (
                [
                    path(A, D, origin="A", destination="D", minutes=9),
                    path(D, A, origin="D", destination="A", minutes=9),
                ],
                ("ABCD", None),
            ),
            ([path(A, D, stops="A; C; D")], ("ACD", None)),
            ([path((-0.5,), (2.5,))], ("ABC", None)),
        ],
    )
    def test_one_line_however_it_is_drawn(self, features, route):
        features = [f | {"properties": f["properties"] | {"route": "1"}} for f in features]
        stops, back = route
        assert routes_of(read(stops=STOPS, bus=features)) == {
            "1": (list(stops), back if back is None else list(back))
        }

    def test_stops_that_face_each_other_are_one_call_that_all_routes_share(self):
        stops = [*STOPS, point(1.01, -0.02, id="B2")]
        result = read(stops=stops, bus=[path(A, C, route="1"), path((3, -0.02), (0, -0.02), route="2")])
        assert routes_of(result) == {"1": (list("ABC"), None), "2": (list("DCBA"), None)}

    def test_variants_are_lines_of_their_own_and_todays_vehicles_count_once(self):
        result = read(
            stops=STOPS, bus=[path(A, D, route="1", vehicles=3), path(A, B, E, route="1", vehicles=3)]
        )
        assert routes_of(result) == {"1": (list("ABCD"), None), "1/2": (list("ABE"), None)}
        assert today(result).vehicles == 3
        assert '"1"' in warning(result, "route_variants")

    def test_a_table_of_edges_keeps_its_times(self):
        files = {
            "stops.geojson": geojson(STOPS),
            "bus.geojson": geojson([path(A, (0.5, 0.3), B, C, route="1")]),
        }
        result = imported(files | {"edges.csv": "from,to,minutes\nB,A,7\nB,C,8\n"})
        assert minutes_of(result) == {("B", "A"): 7, ("B", "C"): 8}
        assert result.problem["edges"][0]["shape"] == [spot(0.5, 0.3)]

    def test_with_no_stops_they_meet_where_they_part(self):
        result = read(bus=[path(A, B, C, route="1"), path(A, B, E, route="2")])
        assert routes_of(result) == {"1": (["1", "4", "2"], None), "2": (["1", "4", "3"], None)}
        assert next(notice.doubt for notice in result.warnings if notice.code == "stops_at_ends")

    def test_the_caller_can_overrule_what_a_layer_is(self):
        layers = {"stops": STOPS, "a": [path(A, C, name="High Street")], "b": [path(C, D)]}
        result = read({"kinds": "a.geojson=edges,b.geojson=lines"}, **layers)
        assert (routes_of(result), streets(result)) == ({"1": (["C", "D"], None)}, {"AB", "BC", "CD"})
        assert streets(read({"kinds": "b.geojson=skip"}, **layers)) == {"AB", "BC"}


@pytest.mark.parametrize("seed", range(30))
def test_every_feature_is_used_or_counted_in_a_warning(seed):
    draw = random.Random(seed)
    grid = list(itertools.product(range(4), range(3)))
    places = grid + draw.sample(grid, 2)
    stops = [point(*place, name=f"Stop {place}") for place in places]
    ways = [draw.sample([*grid, (20, 20), (21, 21)], draw.randint(2, 4)) for _ in range(6)]
    routes = [path(*way, route=draw.choice("12345")) for way in [*ways, [A, D]]]
    areas = [feature("Polygon", [[spot(0), spot(1), spot(1, 1), spot(0)]])] * 3
    result = read(stops=stops, bus=routes, parks=areas)
    books = {file.name: (file.kind, file.rows_used, file.rows_dropped) for file in result.files}
    _, used, dropped = books.pop("bus.geojson")
    assert books == {"stops.geojson": ("stops", 12, 2), "parks.geojson": ("skip", 0, 3)}
    said = " ".join(notice.message for notice in result.warnings)
    assert used + dropped == 7
    assert not dropped or f"miss the stops ({dropped})" in said
    assert "belong to (3)" in said
    reached = {edge[end] for edge in result.problem["edges"] for end in ("from", "to")}
    assert len(reached) == 12 or f"these stops ({12 - len(reached)})" in said
