"""Single words that a heading or a file's name may hold, in lower case and without accents.

English, Czech and Slovak, German, French, Spanish and Portuguese.
"""


def _words(*languages: str) -> frozenset[str]:
    return frozenset(" ".join(languages).split())


POPULATION = _words(
    "population pop totpop poptot totalpop residents inhabitants persons people",
    "obyvatel obyvatele obyvatelu obyvatelstvo obyvatelia obyvatelov populace populacia",
    "einwohner einwohnerzahl ew ewz bevolkerung bevoelkerung",
    "habitants ind pmun ptot",
    "poblacion pob pobtot habitantes personas hab",
    "populacao moradores residentes individuos pessoas",
)
JOBS = _words(
    "jobs job employment emp totemp employees workplaces workplace",
    "pracovni pracovist pracoviste zamestnanci zamestnancu pracovne pracovnych pracovnich zamestnancov",
    "arbeitsplatze arbeitsplaetze beschaftigte beschaeftigte",
    "emplois emploi",
    "empleos empleo puestos",
    "empregos emprego postos",
)
NO_HEAD_COUNT = _words(
    "density dens km ha sqkm percent pct perc share rate ratio growth change rank index id code name",
    "hustota podil podiel dichte anteil densite part densidad densidade porcentaje percentagem",
)
PLAIN = _words(
    "total totals tot all sum count number no of avg average mean est estimate per",
    "celkem spolu pocet mista miesta mist miest gesamt insgesamt anzahl zahl summe nombre nb de d municipale",
    "numero n trabajo trabalho",
)
"""They leave the meaning of a heading as it is."""
VALUE = _words("value z count total sum dn gridcode hodnota wert anzahl valeur valor")
ZONE = _words(
    "zone zones taz tazs centroid centroids district districts tract tracts grid hexgrid cell cells",
    "msoa lsoa",
    "zona zony okrsek okrsky obvod obvody zsj",
    "bezirk bezirke verkehrszelle verkehrszellen zelle zellen zonen gitter",
    "iris quartier quartiers carreau carreaux",
    "zonas distrito distritos barrio barrios bairro bairros freguesia freguesias",
)
ID = _words("id no nr code number key geoid kod cislo nummer numero codigo cod")
ROW_NUMBER = _words("fid objectid object ogc gid index")
NAME = _words("name label title nazev nazov jmeno bezeichnung nom libelle nombre nome")
STOP = _words(
    "stop stops stopid station stations node stoppoint platform atco naptan",
    "zastavka zastavky stanice stanica",
    "haltestelle haltestellen hst haltepunkt bahnhof",
    "arret arrets gare",
    "parada paradas paradero estacion paragem estacao ponto",
)
BOARDINGS = _words(
    "boardings boarding boarders board boards ons entries entrances taps tapons validations passboard",
    "nastup nastupy nastupu nastupov nastupujici nastupujuci nastoupilo nastupilo",
    "einsteiger einsteigende einstiege einstieg zusteiger",
    "montees montee montants entrants",
    "subidas suben ascensos abordajes entradas validaciones",
    "embarques embarque validacoes",
)
ALIGHTINGS = _words(
    "alightings alighting alighters alight alights offs exits tapoffs passalight deboardings",
    "vystup vystupy vystupu vystupov vystupujici vystupujuci vystoupilo vystupilo",
    "aussteiger aussteigende ausstiege ausstieg",
    "descentes descente descendants sortants",
    "bajadas bajan descensos salidas",
    "desembarques desembarque saidas",
)
ON, OFF = _words("on in ein entry"), _words("off out aus exit")
"""Boardings and alightings only where both are there."""
NO_PASSENGERS = _words("bike bikes ramp wheelchair lift time type area rank stdev percent pct share id code")
RIDERS = _words(
    "ridership passengers riders pax patronage counts apc",
    "cestujici cestujicich cestujuci cestujucich scitani",
    "fahrgaste fahrgaeste fahrgastzahlen zahlung",
    "voyageurs frequentation comptages",
    "pasajeros viajeros aforos passageiros contagens",
)
WEEKDAY = _words(
    "weekday weekdays wkd wkdy workday",
    "pracovni pracovny vsedni werktag werktags semaine ouvre job laborable laborables util uteis",
)
WEEKEND = _words(
    "saturday sunday sat sun weekend holiday",
    "sobota nedele nedela vikend samstag sonntag wochenende samedi dimanche sabado domingo festivo",
)
TRANSIT = _words("pt put transit public trn mhd vhd ov oev opnv oepnv tc tp publico coletivo colectivo")
TRIPS = _words(
    "trips demand od total all passengers cesty poptavka dopyt nachfrage fahrten wege",
    "deplacements demande viajes demanda viagens",
)
SKIM = _words(
    "skim skims time times tt ivt ivtt ovt jrt dist distance distances directdist length cost costs",
    "fare fares wait xfers transfers speed km minutes",
    "cas vzdalenost vzdialenost zeit reisezeit fahrzeit entfernung",
    "kenngrosse temps duree tiempo distancia tempo",
)
ORDER = _words("sequence seq order poradi poradie reihenfolge ordre orden ordem lat lon time type")
NO_STOP = _words(
    "line route trip direction day date period agency vehicle",
    "linka linky linie ligne linea ruta linha rota",
)
