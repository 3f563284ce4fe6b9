"""The words of headers, titles and cells, as data.

Each entry runs English | Czech and Slovak | German | French | Spanish and Portuguese, the best word first.
Words have no accents. A phrase is written as one word, without its "of", "de" or "the".
"""

CONNECTIVES = "of the in at | v ve | der des im | de du des d l la le en | del da do dos das em"

# --- What a column holds
FROM = """from origin source start orig src u o left tail entry init edgesource
    | odkud odkial z ze zo od zdroj vychozi pocatecni zaciatok | von quelle anfang | de depart origine depuis
    | desde origen origem inicio partida a"""
TO = """to destination target end dest dst v d b right head exit term edgetarget
    | kam do cil ciel cilova cielova koncova koniec | nach ziel bis ende | vers arrivee fin
    | hasta hacia destino para ate fim chegada a"""
TRIP_ORIGIN = """origin orig home residence boarding tapon tapin | zdroj nastupni nastupna
    | quelle einstieg wohnort | origine domicile montee | origen origem embarque"""
TRIP_DESTINATION = """destination dest work workplace alighting tapoff tapout | cil ciel vystupni vystupna
    | ziel ausstieg arbeitsort | travail descente | destino desembarque"""
FROM_SIDE = "from origin origins entry | odkud odkial z zdroj | von quelle | origine | origen origem"
TO_SIDE = "to destination destinations exit | kam do cil ciel | nach ziel | | destino"
STOP = """stop node station | zastavka stanice stanica uzel uzol | haltestelle halt knoten bahnhof
    | arret gare noeud | parada estacion paradero nodo paragem estacao ponto"""
OF_STOP = "| zastavky | haltestellen | | "
STOPS = """stops stopids stoplist stopsequence nodes stations path itinerary sequence route
    | zastavky stanice trasa | haltestellen haltestellenfolge halte linienweg linienverlauf verlauf
    | arrets itineraire parcours trace | paradas estaciones recorrido itinerario paragens estacoes percurso
    trajeto"""
ZONE = "zone taz | zona okrsek | bezirk zelle verkehrszelle | | "
ID = "id number no nr num | cislo | nummer | numero identifiant | identificador"
CODE = "code | kod zkratka skratka | kurzel | | codigo cod sigla"
NAME = "name | nazev nazov jmeno meno | bezeichnung | nom libelle | nombre nome designacao"
LINE = "line route | linka linky | linie linien | ligne | linea ruta linha rota carreira"
TIME = """minutes traveltime time runtime runningtime duration ridetime drivetime freeflowtime journeytime
    travel running run seconds hours
    | jizdnidoba dobajizdy casjizdy jizdnicas jazdnadoba jazdnycas casjazdy dobajazdy cas doba
    | fahrzeit fahrtzeit fahrdauer reisezeit zeit dauer | tempsparcours tempstrajet temps duree
    | tiempoviaje tiemporecorrido tiempo duracion tempoviagem tempopercurso tempo duracao"""
OTHER_TIMES = """dwell wait waiting walk walking headway layover departure arrival start end stoptime transfer
    period day cycle delay stamp | cekani odjezd prijezd | abfahrt ankunft | attente marche depart arrivee
    | espera salida llegada partida chegada"""
LENGTH = """km length distance dist len m mi | delka dlzka vzdalenost vzdialenost
    | lange entfernung distanz streckenlange | longueur | distancia longitud comprimento extensao"""
TRIPS = """passengers demand trips pax riders ridership customers journeys flow volume commuters persons
    people travellers travelers | cestujici cestujicich cestujuci cestujucich cesty cest ciest poptavka dopyt
    osoby osob | fahrgaste nachfrage fahrten personen reisende wege pendler
    | voyageurs passagers deplacements voyages demande flux trajets
    | pasajeros viajeros viajes demanda flujo passageiros viagens procura fluxo"""
LOAD = """load loads | zatizeni zatazenie zatez | belastung besetzung | charge | carga carregamento"""
COUNT = "count number | pocet | anzahl zahl | nombre nb effectif | cantidad numero quantidade"
AMOUNT = "value amount n | hodnota | wert | valeur | valor"
ALL = "all allmodes | vse vsichni vsetko | alle | tous | todos"
TRANSIT = "transit publictransport pt | mhd vhd | ov opnv | tc transportscommun | transportepublico"
ONE_WAY = """oneway isoneway directed | jednosmerka jednosmerna jednosmerny jednosmerne
    | einbahn einbahnstrasse | sensunique | sentidounico unidireccional maounica"""
TWO_WAY = """twoway bidirectional bothways bothdirections | obousmerna obousmerny obojsmerna
    | beiderichtungen | doublesens | doblesentido bidireccional maodupla"""
SPEED = "speed averagespeed avgspeed | rychlost | geschwindigkeit | vitesse | velocidad velocidade"
TERMINAL = """terminal isterminal terminus isterminus | konecna obratiste obratisko
    | endhaltestelle endstation endstelle
    | | cabecera"""
CAPACITY = """capacity places vehiclecapacity totalcapacity | kapacita obsaditelnost mista mist miesta miest
    | kapazitat platze | capacite | capacidad plazas capacidade lugares lotacao"""
SEATS = """seats seated seating seatingcapacity seatedcapacity | sedadla sezeni mistksezeni mistaksezeni
    sedenie miestanasedenie miestnasedenie | sitzplatze sitze | placesassises sieges
    | asientos sentados plazassentadas assentos lugaressentados"""
STANDING = """standing standees standingplaces standingcapacity standingroom | stani mistkstani mistakstani
    mistkestani statie miestanastatie miestnastatie | stehplatze | placesdebout debout
    | depie plazaspie parados empe lugarespe"""
TYPE = """type vehicletype vehicle model | typ typvozidla vozidlo | fahrzeugtyp fahrzeug
    | typevehicule vehicule modele | tipo tipovehiculo vehiculo tipoveiculo veiculo modelo"""
VEHICLES = """vehicles buses | vozidla vozidel vozidiel vozy vozu | fahrzeuge busse | vehicules
    | vehiculos veiculos flota frota"""
SYSTEM = """system mode | trakce trakcia druhdopravy | verkehrsmittel verkehrssystem | modetransport
    | sistema modo"""
HEADWAY = "headway interval every | | takt taktzeit | intervalle cadence | intervalo"
EVERY = "every | po kazdych | alle | toutes.les | cada a.cada"
FREQUENCY = "frequency freq | frekvence frekvencia cetnost | frequenz haufigkeit | | "
DEPARTURES = """departures trips runs services | spoje spoju spojov | fahrten abfahrten | passages departs
    | salidas expediciones partidas viagens"""
FREQUENCY_OR_HEADWAY = "| | | frequence | frecuencia frequencia"
CYCLE = """cycle cycletime roundtrip roundtriptime | obeznadoba dobaobehu obeh | umlaufzeit umlauf
    | tempscycle tempsrotation | tiempociclo tempociclo ciclo"""
COST = "cost costs price | naklady cena | kosten preis | cout prix | coste costo precio custo preco"
FIXED_COST = """fixedcost fixcost fixedcosts | fixninaklady fixnenaklady | fixkosten | coutfixe coutsfixes
    | costefijo costofijo custofixo"""
OPERATING_COST = """cyclecost operatingcost operatingcosts costpercycle costperroundtrip
    | provozninaklady prevadzkovenaklady | betriebskosten | coutexploitation
    | costeoperacion costooperacion costeoperativo costooperativo custooperacao custooperacional"""
COLOUR = "colour color routecolor routecolour linecolour linecolor | barva farba | farbe | couleur | cor"
ORDER = """sequence stopsequence order seq position stoporder edgeorder index | poradi poradie
    | reihenfolge folge lfdnr | ordre rang | orden secuencia ordem sequencia"""
DIRECTION = "direction directionid dir | smer | richtung | sens | sentido direccion direcao"
RETURN = "returnstops return returnpath back | zpet spat | ruckweg | retour | vuelta regreso volta"
PERIOD = """period periodid timeperiod timeband timeofday | obdobi obdobie | zeitraum periode zeitscheibe
    | tranche tranchehoraire | periodo franja franjahoraria faixahoraria"""
HOUR = """hour hourday hr timeperhour starthour departurehour | hodina hod | stunde uhrzeit | heure
    | hora horario"""
CLOCK = """time starttime departuretime departure timestamp datetime interval | cas odjezd | zeit abfahrt
    | heuredepart | horasalida horapartida"""
BAND_START = "start fromtime timefrom begin | zacatek zaciatok casod | beginn | debut | inicio horainicio"
BAND_END = "end endtime totime timeto until | konec koniec casdo | ende | fin | fim horafin horafim"
HOURS = "hours duration | hodiny hodin trvani trvanie | stunden dauer | heures duree | horas duracion duracao"
DATE = """date day daytype servicedate dayweek weekday month yearmonth year | datum den typdne typdna
    | tag tagtyp tagesart wochentag | jour typejour | fecha dia tipodia data"""
START = "start starttime from begin | zacatek zaciatok od | beginn von | debut de | inicio desde"
END = "end endtime to until | konec koniec do | ende bis | fin a | hasta fim ate"
LON = "lon lng long longitude stoplon | zemepisnadelka zemepisnadlzka | langengrad | | longitud"
LAT = "lat latitude stoplat | zemepisnasirka sirka | breitengrad breite | | latitud"
X = "x posx easting east xcoord xcoordinate coordx | souradnicex | rechtswert xkoordinate | | coordenadax"
Y = "y posy northing north ycoord ycoordinate coordy | souradnicey | hochwert ykoordinate | | coordenaday"

# --- What a file's or sheet's name says
TITLES = {
    "demand": f"demand od trips ridership matrix | matice matica | | matrice | matriz | {TRIPS}",
    "edges": """edge edges link links section sections arcs network streets segments | useky hrany sit siet
        | strecken kanten netz abschnitte | troncons reseau liens | tramos arcos red trechos trocos rede""",
    "lines": "line lines route routes | linky | linien | lignes | lineas rutas linhas rotas",
    "stops": """stop stops node nodes station stations | zastavky stanice uzly | haltestellen knoten
        | arrets gares | paradas estaciones paragens estacoes pontos""",
    "fleet": f"fleet vehicle | flotila park | fuhrpark flotte | parc | | {VEHICLES}",
    "periods": "period periods | obdobi obdobia | zeitraume perioden | periodes | periodos",
}
ON_FOOT = """walk walks walking transfers footpaths | prestupy | fusswege umstiege | correspondances
    | transbordos"""
NOT_TRIPS = """time times traveltime traveltimes runtimes minutes min mins seconds duration durations distance
    distances dist length lengths km kilometres kilometers miles metres meters skim skims fare fares cost
    costs adjacency speed speeds
    | casy doba doby minuty vzdalenost vzdalenosti vzdialenost vzdialenosti jizdne
    | zeit zeiten fahrzeit fahrzeiten fahrtzeit fahrtzeiten reisezeit reisezeiten minuten entfernung
    entfernungen distanz distanzen entfernungsmatrix distanzmatrix reisezeitmatrix fahrzeitmatrix tarif
    | temps duree durees tarifs | tiempo tiempos tempo tempos minutos distancia distancias tarifas"""

# --- What a cell says
TOTALS = """total totals all sum sums grandtotal subtotal overall entries exits rowtotal columntotal totaal
    | celkem celkom spolu soucet sucet suma celkovysoucet celkovysucet mezisoucet
    | gesamt summe insgesamt gesamtsumme gesamtergebnis zwischensumme
    | totaux somme totalgeneral soustotal ensemble | totales totais soma totalgeral"""
YES = "1 true yes y t x ✓ ✔ * | ano a pravda | ja j wahr | oui o vrai | si s verdadero sim verdadeiro"
NO = "0 false no n f | ne nie nepravda | nein falsch | non faux | falso nao"
WORKDAY = """weekday weekdays workday workdays monfri wd | pracovniden pracovnyden pracovni vsedniden
    | werktag werktags mofr | semaine jourouvrable job | laborable laboral diautil util"""
OTHER_DAY = """weekend weekends saturday sunday sat sun holiday holidays | sobota nedele nedela vikend
    | samstag sonntag wochenende | samedi dimanche | sabado domingo festivo feriado"""
TIMES_OF_DAY = """am pm peak offpeak ampeak pmpeak interpeak morning midday afternoon evening night
    | spicka sedlo rano odpoledne vecer noc | hvz nvz svz morgens mittags abends
    | pointe creuse hpm hps matin soir | punta valle manana tarde noche pico manha noite"""
SYSTEMS = {
    "bus": "bus buses minibus midibus | autobus | omnibus gelenkbus solobus stadtbus | | onibus autocarro",
    "trolleybus": "trolleybus trolley | trolejbus | obus | | trolebus troleibus",
    "tram": "tram tramway streetcar | tramvaj elektricka | strassenbahn stadtbahn | | tranvia eletrico vlt",
    "metro": "metro subway underground | | ubahn | | subte",
    "rail": "rail train | vlak | zug sbahn | | tren trem comboio",
    "ferry": "ferry boat | privoz | fahre | bateau | barco",
}
CURRENCIES = """$ € £ ¥ ₹ r$ us$ a$ c$ kč kc zł ft fr kr
    czk eur euro euros usd gbp chf brl pln mxn ars clp cop"""

# --- Units
UNITS = {
    "seconds": "s sec secs second seconds | sek sekundy sekund | sekunden | secondes | seg segundos",
    "minutes": "min mins minute minutes | minuty minut minutach | minuten | mn | minutos",
    "hours": "h hr hrs hour hours | hod hodiny hodin | std stunden | heures | horas",
    "m": "m metre metres meter meters | metry metru metrov metrech | metern | | metros",
    "km": "km kms kilometre kilometres kilometer kilometers | kilometry | | | kilometros quilometros",
    "mi": "mi mile miles",
    "ft": "ft feet",
}
PER = "per each | za na | pro je | par | por"
RATES = {
    "per_hour": "h hr hour | hod hodinu | std stunde | heure | hora",
    "per_day": "d day weekday workday | den | tag werktag | j jour | dia",
    "per_week": "week wk | tyden tyzden | woche | semaine | semana",
    "per_month": "month | mesic mesiac | monat | mois | mes",
    "per_year": "year yr annum | rok | jahr | an annee | ano",
    "per_period": "period | obdobi obdobie | zeitraum | periode | periodo",
}
RATE_ADJECTIVES = {
    "per_hour": "hourly pph | hodinove | stundlich | | ",
    "per_day": """daily weekday 24h | denne denni denny denna
        | taglich tagliche | journalier journaliers journaliere
        quotidien quotidiens quotidienne | diario diarios diaria diarias""",
    "per_week": "weekly | tydne tyzdenne | wochentlich | hebdomadaire hebdomadaires | semanal semanales",
    "per_month": "monthly | mesicne mesacne | monatlich | mensuel mensuels | mensual mensuales mensal",
    "per_year": "annual yearly annually | rocne rocni | jahrlich | annuel annuels | anual anuales anuais",
}
PEAK = "hour hr peak am pm | hodina spicka | stunde spitze | heure pointe | hora punta pico"
THOUSANDS = "thousand thousands 000s 1000s x1000 | tis tisice | tsd tausend | milliers | milhares"

# --- Single words within the headings of zones, population, counts and models' matrices
POPULATION = """population pop totpop poptot totalpop residents inhabitants persons people
    | obyvatel obyvatele obyvatelu obyvatelstvo obyvatelia obyvatelov populace populacia
    | einwohner einwohnerzahl ew ewz bevolkerung | habitants ind pmun ptot
    | poblacion pob pobtot habitantes personas hab populacao moradores residentes individuos pessoas"""
JOBS = """jobs job employment emp totemp employees workplaces workplace
    | pracovni pracovnich pracovist pracoviste zamestnanci zamestnancu pracovne pracovnych zamestnancov
    | arbeitsplatze beschaftigte | emplois emploi | empleos empleo puestos empregos emprego postos"""
NO_HEAD_COUNT = """density dens km ha sqkm percent pct perc share rate ratio growth change rank index
    | hustota podil podiel | dichte anteil | densite part | densidad porcentaje densidade percentagem"""
FILLERS = """total tot sum no avg average mean est estimate per | celkem spolu mista miesta mist miest
    | gesamt insgesamt summe | municipale | trabajo trabalho"""
CELL_VALUE = "z dn gridcode count total sum"
ZONES = """zones tazs centroid centroids district districts tract tracts grid hexgrid cell cells msoa lsoa
    | zony okrsky obvod obvody zsj | bezirke verkehrszellen zellen zonen gitter
    | iris quartier quartiers carreau carreaux
    | zonas distrito distritos barrio barrios bairro bairros freguesia freguesias"""
ROW_NUMBER = "fid objectid object ogc gid index"
BOARDINGS = """boardings boarding boarders board boards ons entries entrances taps tapons validations
    passboard | nastup nastupy nastupu nastupov nastupujici nastupujuci nastoupilo nastupilo
    | einsteiger einsteigende einstiege einstieg zusteiger | montees montee montants entrants
    | subidas suben ascensos abordajes entradas validaciones embarques embarque validacoes"""
ALIGHTINGS = """alightings alighting alighters alight alights offs exits tapoffs deboardings passalight
    | vystup vystupy vystupu vystupov vystupujici vystupujuci vystoupilo vystupilo
    | aussteiger aussteigende ausstiege ausstieg | descentes descente descendants sortants
    | bajadas bajan descensos salidas desembarques desembarque saidas"""
ON, OFF = "on in entry | | ein", "off out exit | | aus"
NO_PASSENGERS = "bike bikes ramp wheelchair lift time type area rank stdev percent pct share id code"
RIDERS = """ridership passengers riders pax patronage counts apc
    | cestujici cestujicich cestujuci cestujucich scitani | fahrgaste fahrgastzahlen zahlung
    | voyageurs frequentation comptages | pasajeros viajeros aforos passageiros contagens"""
