import unicodedata

import pytest

from tests.support.files import imported

LANGUAGES = {
    "cs": (
        "Číslo zastávky;Název;Konečná",
        "ano",
        "Ze zastávky;Do zastávky;Jízdní doba (s);Vzdálenost (m)",
        "Linka;Zastávky;Interval",
        "Odkud;Kam;Počet cestujících",
        "Typ vozidla;Obsaditelnost;Počet",
        "Celkem",
    ),
    "sk": (
        "Zastávka;Názov;Konečná",
        "áno",
        "Z;Do;Čas jazdy [sek];Dĺžka [m]",
        "Linka;Trasa;Interval (min)",
        "Odkiaľ;Kam;Cestujúci",
        "Typ;Kapacita;Počet vozidiel",
        "Spolu",
    ),
    "de": (
        "Nr;Haltestellenname;Endhaltestelle",
        "ja",
        "Von Haltestelle;Nach Haltestelle;Fahrzeit in Sekunden;Laenge (Meter)",
        "Linie;Linienweg;Takt",
        "Quelle;Ziel;Fahrgäste/h",
        "Fahrzeugtyp;Plätze;Anzahl",
        "Gesamt",
    ),
    "fr": (
        "Code;Nom de l'arrêt;Terminus",
        "oui",
        "De;À;Temps de parcours (secondes);Longueur (mètres)",
        "Ligne;Arrêts;Fréquence (min)",
        "Origine;Destination;Nombre de voyageurs",
        "Type de véhicule;Capacité;Nombre",
        "Total général",
    ),
    "es": (
        "Código;Nombre;Cabecera",
        "sí",
        "Parada de origen;Parada de destino;Tiempo de viaje (segundos);Longitud (metros)",
        "Línea;Paradas;Frecuencia",
        "Origen;Destino;Viajes por hora",
        "Tipo;Plazas;Cantidad",
        "Totales",
    ),
    "pt": (
        "Código;Nome;Terminal",
        "sim",
        "De;Para;Duração (seg);Distância (m)",
        "Linha;Itinerário;Intervalo",
        "Origem;Destino;Passageiros",
        "Veículo;Lotação;Quantidade",
        "Soma",
    ),
}


@pytest.mark.parametrize("accents", [True, False])
@pytest.mark.parametrize("language", LANGUAGES)
def test_headers_totals_and_marks_in_six_languages(language, accents):
    def town(stops, yes, edges, lines, demand, fleet, total):
        return {
            "1.csv": f"{stops}\nA;Mill;{yes}\nB;Market;\nC;School;{yes}\n",
            "2.csv": f"{edges}\nA;B;45;300\nB;C;50;400\n",
            "3.csv": f"{lines}\n1;A-B-C;10\n",
            "4.csv": f"{demand}\nA;C;200\n{total};;200\n",
            "5.csv": f"{fleet}\nsolo;70;4\n{total};70;4\n",
        }

    words = [word if accents else plainly_typed(word) for word in LANGUAGES[language]]
    english = (
        "id;name;terminal",
        "yes",
        "from;to;seconds;m",
        "line;stops;headway",
        "from;to;trips",
        "type;capacity;count",
        "Total",
    )
    problem = imported(town(*words)).problem | {"caveats": []}
    assert problem == imported(town(*english)).problem | {"caveats": []}
    assert [stop.get("terminal", True) for stop in problem["stops"]] == [True, False, True]


def plainly_typed(text):
    return unicodedata.normalize("NFD", text).encode("ascii", "ignore").decode().upper()
