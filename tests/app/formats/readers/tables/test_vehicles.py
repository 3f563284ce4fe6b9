import pytest

from tests.support.files import TOWN, doubts, imported, warning

MIXED = {"lines.csv": "line,stops,mode\n1,A-B-C-D,Tramvaj\n2,A-B,bus\n"}


def fleet(table, more=None, **options):
    result = imported(TOWN | {"fleet.csv": table} | (more or {}), **options)
    return {v["id"]: (v["capacity"], v.get("count"), v["system"]) for v in result.problem["fleet"]}, result


@pytest.mark.parametrize(
    "table",
    [
        "type,seats,standing,count\nsolo,30,60,2\n",
        "Typ;Sitzplätze;Stehplätze;Anzahl\nsolo;30;60;2\n",
        "type,seating capacity,standing capacity,quantity\nsolo,30,60,2\n",
        "type,seats,standing,capacity,count\nsolo,30,60,90,2\n",
        "type,seats,standing,total,count\nsolo,30,60,90,2\n",
        "type,size,passengers,count\nsolo,12,90,2\n",
        "type,capacity,number\nsolo,90,2\n",
        "number,type,capacity\n501,solo,90\n502,solo,90\n",
        "id,type,capacity\nBUS-1,solo,90\nBUS-2,solo,90\n",
        "type,capacity (seated),capacity (standing),count\nsolo,30,60,2\n",
    ],
    ids=range(10),
)
def test_places_and_counts(table):
    assert fleet(table)[0] == {"solo": (90, 2, "bus")}


def test_fleet_numbers_are_no_counts_unless_the_caller_says_so():
    table = "number,type,capacity\n501,solo,80\n502,bendy,120\n"
    types, result = fleet(table)
    assert (types["solo"], bool(warning(result, "fleet_numbers"))) == ((80, None, "bus"), True)
    assert fleet(table, columns="count=number")[0]["solo"] == (80, 501, "bus")


@pytest.mark.parametrize(
    "table",
    [
        "type,capacity\nTram 30m,200\nBus 12m,80\n",
        "type,capacity,mode\nTram 30m,200,tram\nBus 12m,80,Autobus\n",
    ],
)
def test_a_types_name_shows_its_system(table):
    assert fleet(table, MIXED)[0] == {"Tram 30m": (200, None, "tramvaj"), "Bus 12m": (80, None, "bus")}


def test_a_type_of_no_known_system_is_a_bus_in_doubt():
    types, result = fleet("type,capacity\nT3,110\n", MIXED)
    assert (types["T3"][2], doubts(result)[0]) == ("bus", "default_system")
