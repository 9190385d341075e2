"""The words of street names, and their short forms. Each group's first word stands for it."""


def _groups(text: str) -> dict[str, str]:
    groups = [group.split() for group in text.split(",")]
    return {word: group[0] for group in groups for word in group}


# The suffixes of USPS Publication 28, and those of other English-speaking countries.
# "St" is Saint too, and "Dr" is Doctor: the place in the name tells them apart.
_ENGLISH = """
    st street str strt saint sankt strasse straat, dr drive drv driv doctor, road rd,
    avenue ave av aven avn avnue avenida avda, alley aly ally allee, annex anx anex, approach app,
    arcade arc, bayou byu, beach bch, bend bnd, bluff blf, bottom btm,
    boulevard blvd boul boulv bvd blv bd, branch br, bridge brg, brook brk, bypass byp bypa,
    camp cp, canyon cyn, cape cpe, causeway cswy, center centre ctr cntr, chase,
    circle cir circ crcl, circuit cct, cliff clf, close cl, club clb, common cmn, commons cmns,
    connector conn, corner cor cnr, course crse, court ct crt, courts cts, cove cv, creek crk,
    crescent cres crsnt, crest crst, crossing xing crssng, crossroad xrd, curve curv, dale dl,
    divide dv, esplanade esp, estate est, estates ests, expressway expy expwy expr,
    extension ext extn, falls fls, ferry fry, field fld, fields flds, flat flt, ford frd,
    forest frst, forge frg, fork frk, freeway fwy frwy, garden gdn, gardens gdns, gate,
    gateway gtwy, glen gln, green grn, grove grv gr, harbor harbour hbr, haven hvn, heights hts,
    highway hwy hiway, hill hl, hills hls, hollow holw, inlet inlt, island, junction jct,
    knoll knl, lake lk, lakes lks, landing lndg, lane ln, lodge ldg, loop, mall, manor mnr,
    meadow mdw, meadows mdws, mews, mill ml, mission msn, motorway mtwy, mountain mtn,
    orchard orch, oval, overpass opas, parade pde, park pk prk, parkway pkwy pky pkway, pass,
    passage psge, path, pike, pines pnes, place pl platz, plain pln, plaza plz, point pt, port prt,
    prairie pr, promenade prom, quay, ramp, ranch rnch, ridge rdg, rise, river riv, route rte rt,
    row, run, shoal shl, shore shr, shores shrs, skyway skwy, spring spg, springs spgs, spur,
    square sq sqr, station sta stn, stravenue stra, stream strm, summit smt, terrace ter terr tce,
    throughway trwy, trace trce, track trak, trafficway trfy, trail trl tr, tunnel tunl,
    turnpike tpke tpk, underpass upas, valley vly, viaduct, view vw, village vlg, ville vl,
    vista vis, walk wlk, way wy, wells wls, wharf
"""
_OTHERS = "weg, gasse, laan, rue, chemin ch, impasse imp, quai, calle, via, viale, rua, ulica ul"
KINDS = _groups(f"{_ENGLISH}, {_OTHERS}")
_PLAIN = """st avenue road dr lane court place boulevard way terrace circle parkway highway trail
    square crescent close alley loop pike run path cove row walk expressway freeway gardens grove"""
PLAIN_KINDS = {word for word, kind in KINDS.items() if kind in _PLAIN.split()}
"""These mark a name as a street's. Oak Hill and Central Station may as well be places."""
LEADING_KINDS = {"avenue", "boulevard", "place", "alley", "route", "plaza"}
LEADING_KINDS |= {"rue", "chemin", "impasse", "quai", "calle", "via", "viale", "rua", "ulica"}
GLUED_KINDS = ("strasse", "straat", "str", "gasse", "platz", "allee", "laan", "weg")
"""Written as one word with the name: Hauptstraße."""

DIRECTIONS = _groups(
    "n north nth nord, s south sth sud, e east, w west ouest, "
    "ne northeast, nw northwest, se southeast, sw southwest"
)
TITLES = _groups(
    "mount mt, fort ft, sainte ste, junior jr, senior sr, upper upr, lower lwr, great gt, "
    "general gen, professor prof, reverend rev, county co, and und et"
)

_SMALL = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
    thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"""
_TENS = "twent thirt fort fift sixt sevent eight ninet"
TENS = {f"{stem}y": 10 * n for n, stem in enumerate(_TENS.split(), 2)}
ORDINALS = {word: n for n, word in enumerate(_SMALL.split(), 1)}
ORDINALS |= {f"{word[:-1]}ieth": n for word, n in TENS.items()}
