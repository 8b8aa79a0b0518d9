"""The branch table, with the headings that banks use in English, Persian, Spanish and French."""

from ..tables.columns import Column


def _any_of(spellings: str) -> tuple[str, ...]:
    return tuple(spelling.strip() for spelling in spellings.split(","))


ASSUMED = "a stated assumption"

BRANCH_ID = Column(
    "branch_id",
    "id",
    label="Branch id",
    meaning="unique text; leading zeros are kept",
    when_absent="numbered by row",
    examples=("001", "002", "003", "004"),
    aliases=_any_of(
        "branch code, branch number, branch no, branch num, office id, site id, کد شعبه, شناسه شعبه,"
        "شماره شعبه, id sucursal, código sucursal, número sucursal, código oficina, code agence, id agence,"
        "numéro agence, code guichet, id, identifier, شناسه, identifiant, code, کد, código"
    ),
)
NAME = Column(
    "name",
    "text",
    meaning="what the branch is called",
    when_absent="the id is shown",
    examples=("Market Square", "Station Road", "Old Bridge", "Riverside"),
    aliases=_any_of(
        "branch name, office name, نام شعبه, nombre sucursal, nombre oficina, nom agence, branch, شعبه,"
        "sucursal, oficina, agence, succursale, نام, nombre, nom, libellé"
    ),
)
BRAND = Column(
    "brand",
    "text",
    required=True,
    groups_rows=True,
    loose_aliases=_any_of("parent name, operator, company, company name, lender, bank brand, brand title"),
    meaning="the bank it belongs to before the merger",
    when_absent="the name of the file or sheet",
    examples=("North Bank", "North Bank", "South Bank", "South Bank"),
    aliases=_any_of(
        "brand name, bank, bank name, institution, institution name, legacy bank, بانک, نام بانک, برند,"
        "موسسه, البنك, banco, nombre banco, entidad, marca, banque, nom banque, enseigne, marque,"
        "établissement"
    ),
)
LATITUDE = Column(
    "lat",
    "latitude",
    required=True,
    label="Latitude",
    meaning="WGS84 degrees north",
    examples=(51.4545, 51.4491, 51.4562, 51.4420),
    aliases=_any_of(
        "latitude, عرض جغرافیایی, خط العرض, latitud, gps lat, gps latitude, geo lat, branch latitude,"
        "northing, y, y coord, coord y, y coordinate, coordenada y, point y, utm y, عرض"
    ),
)
LONGITUDE = Column(
    "lon",
    "longitude",
    required=True,
    label="Longitude",
    meaning="WGS84 degrees east",
    examples=(-2.5879, -2.5813, -2.5902, -2.6010),
    aliases=_any_of(
        "longitude, lng, long, طول جغرافیایی, خط الطول, longitud, gps lon, gps lng, gps long, gps longitude,"
        "geo lon, branch longitude, easting, x, x coord, coord x, x coordinate, coordenada x, point x,"
        "utm x, طول"
    ),
)
# Stands in for the two above in any table that has them.
POSITION = Column(
    "coordinates",
    "text",
    label="Both coordinates",
    meaning="latitude and longitude in one cell",
    aliases=_any_of(
        "coords, lat lon, lat long, lat lng, latitude longitude, lon lat, long lat, lng lat,"
        "longitude latitude, مختصات, مختصات جغرافیایی, موقعیت, coordenadas, coordonnées, coordonnées gps,"
        "gps, geolocation, geo point, geometry, geom, wkt, position, location, ubicación"
    ),
)

BRANCH_COLUMNS = (
    BRANCH_ID,
    NAME,
    BRAND,
    LATITUDE,
    LONGITUDE,
    Column(
        "region",
        "text",
        groups_rows=True,
        meaning="its market or staff pool",
        when_absent="one market",
        examples=("Centre",) * 4,
        aliases=_any_of(
            "market, staff pool, منطقه, ناحیه, mercado, marché, zone, zona, استان, province, provincia"
        ),
    ),
    Column(
        "staff",
        "count",
        minimum=0,
        maximum=1e6,
        is_rounded=True,
        loose_aliases=_any_of(
            "fte, ftes, full time equivalent, full time equivalents, fte staff, staff fte, total fte,"
            "fte count, total staff, total employees, employee count, num employees, etp"
        ),
        meaning="people who work there now",
        when_absent=ASSUMED,
        examples=(8, 6, 7, 9),
        aliases=_any_of(
            "employees, headcount, staff count, number of staff, number of employees, no of staff,"
            "no of employees, personnel, تعداد کارکنان, کارکنان, تعداد پرسنل, پرسنل, تعداد کارمندان,"
            "کارمندان, empleados, número de empleados, personal, plantilla, effectif, effectifs,"
            "salariés, employés"
        ),
    ),
    Column(
        "capacity",
        "count",
        minimum=0,
        maximum=1e6,
        is_rounded=True,
        meaning="the most people it can hold",
        when_absent=ASSUMED,
        examples=(11, 9, 10, 12),
        aliases=_any_of(
            "staff capacity, max staff, maximum staff, desks, ظرفیت, ظرفیت کارکنان, ظرفیت شعبه, capacidad,"
            "capacité"
        ),
    ),
    Column(
        "closure_cost",
        is_money=True,
        minimum=0,
        meaning="one-off cost of closing it",
        when_absent=ASSUMED,
        examples=(250000, 180000, 220000, 300000),
        aliases=_any_of(
            "closing cost, cost of closure, cost of closing, cost to close, هزینه بستن, هزینه تعطیلی,"
            "هزینه بستن شعبه, costo de cierre, coste de cierre, coût de fermeture"
        ),
    ),
    Column(
        "transfer_cost",
        is_money=True,
        minimum=0,
        meaning="cost for each person it takes in",
        when_absent=ASSUMED,
        examples=(5000, 5000, 4000, 4000),
        aliases=_any_of(
            "relocation cost, cost per transfer, هزینه انتقال, هزینه جابجایی, costo de traslado,"
            "coste de traslado, coût de transfert, coût de mutation"
        ),
    ),
    Column(
        "layoff_cost",
        is_money=True,
        minimum=0,
        label="Lay-off cost",
        meaning="cost for each of its people laid off",
        when_absent=ASSUMED,
        examples=(30000, 30000, 28000, 28000),
        aliases=_any_of(
            "severance, severance cost, severance pay, redundancy cost, هزینه بازخرید, هزینه تعدیل,"
            "هزینه اخراج, costo de despido, coste de despido, indemnización, coût de licenciement"
        ),
    ),
    Column(
        "efficiency",
        minimum=0,
        meaning="its weight in branch fairness",
        when_absent="DEA if measures are chosen, else 1",
        examples=(0.91, 0.84, 0.97, 1.05),
        aliases=_any_of(
            "efficiency score, dea score, کارایی, کارآیی, امتیاز کارایی, eficiencia, efficacité, efficience"
        ),
    ),
    Column(
        "deposits",
        is_money=True,
        minimum=0,
        loose_aliases=_any_of("branch deposits, deposit balance, deposit balances, customer deposits"),
        meaning="deposits held there, for value and market shares",
        when_absent="plans are made for cost only",
        examples=(52000000, 31000000, 47000000, 64000000),
        aliases=_any_of("total deposits, deposit, سپرده, سپرده ها, مانده سپرده, منابع, depósitos, dépôts"),
    ),
    Column(
        "operating_cost",
        is_money=True,
        minimum=0,
        meaning="yearly cost of running it",
        when_absent=ASSUMED,
        examples=(700000, 520000, 610000, 790000),
        aliases=_any_of(
            "operating costs, operating expenses, running cost, opex, هزینه عملیاتی, هزینه های عملیاتی,"
            "هزینه جاری, costo operativo, coste operativo, gastos de explotación, coût d'exploitation,"
            "charges d'exploitation"
        ),
    ),
    Column(
        "lock",
        "choice",
        meaning="open or closed, to fix its fate",
        when_absent="free",
        aliases=_any_of("locked, قفل, bloqueo, verrou"),
        choices={
            "open": _any_of("keep, keep open, باز, abierta, abierto, ouverte, ouvert"),
            "closed": _any_of("close, بسته, cerrada, cerrado, fermée, fermé"),
            "": _any_of("free, none, آزاد, libre"),
        },
    ),
)

STATE = Column("state", "text", meaning="for picking states", aliases=_any_of("estado, état"))
# Kept with every office for the competition screen, and left out of the template.
DETAIL_COLUMNS = (
    Column(
        "holding_company",
        "text",
        groups_rows=True,
        meaning="its bank's owner; banks with one owner are one competitor",
        aliases=_any_of("parent company, bank holding company, top holder, holding"),
    ),
    Column("charter", "text", meaning="“thrift” where deposits may count for less in market shares"),
    Column(
        "address",
        "text",
        meaning="its street address",
        aliases=_any_of("street address, branch address, address 1, street, آدرس, نشانی, dirección, adresse"),
    ),
    Column("town", "text", meaning="its town", aliases=_any_of("city, ciudad, ville, شهر")),
    Column("county", "text", meaning="for drawing markets", aliases=_any_of("county fips, county name")),
    STATE,
)
# Read only to choose and check rows.
METRO = Column(
    "metro",
    "text",
    label="Metro area",
    meaning="for picking metro areas",
    aliases=_any_of("metro area, msa, cbsa"),
)
ZIP = Column(
    "zip",
    "text",
    label="ZIP code",
    meaning="its centre can stand in for missing coordinates in the US",
    aliases=_any_of("zip code, zip5, branch zip, postal code, postcode"),
)
FILE_COLUMNS = (*BRANCH_COLUMNS, *DETAIL_COLUMNS, METRO, ZIP)
