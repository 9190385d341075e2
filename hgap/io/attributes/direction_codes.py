"""The headers and the values by which publishers say which way traffic runs."""

import re
from collections.abc import Collection, Mapping
from enum import IntEnum
from typing import Literal

from hgap.io.attributes.columns import STREET_ROLES, bare, header_words, match_columns
from hgap.io.tables.cells import FLAGS, NO_VALUE
from hgap.text.accents import unaccented


class Way(IntEnum):
    """What a value says."""

    AGAINST = -1
    BOTH = 0
    ALONG = 1
    ONE_WAY = 2
    """Which way is not said."""
    FOOT_ONLY = 3
    CLOSED = 4


Kind = Literal["one-way", "two-way", "travel", "possible"]
"""What a header promises: a yes for one-way, a yes for two-way, a direction, or perhaps one."""


def _codes(way: Way, listed: str) -> dict[str, Way]:
    return dict.fromkeys(listed.split(), way)


_ONE_WAY_ABROAD = (
    "sensunique einbahn einbahnstrasse sentidounico unsentido unsolosentido direccionunica "
    "manounica maounica sentitunic sensounico unidireccional unidirecional eenrichting "
    "eenrichtingsverkeer enkelriktad enkelriktat ensrettet enveiskjort yksisuuntainen "
    "jednokierunkowa jednosmerka jednosmerna egyiranyu tekyon одностороннее μονοδρομοσ"
)
_WORDS = {
    **_codes(
        Way.BOTH,
        "b bd bi tw both bothways bothdirections inbothdirections twoway twoways 2way "
        "bidirectional bidirection bidir twodirectional notoneway nooneway undirected reversible "
        "alternating double doublesens beide beiderichtungen doblesentido doppiosenso "
        "molempiinsuuntiin doble doblemano ambos ambossentidos dossentidos bidireccional "
        "doblesentit duplo maodupla duplosentido doissentidos bidirecional doppio bidirezionale "
        "deuxsens lesdeuxsens bidirectionnel beidseitig inbeiderichtungen beiderichtingen "
        "tweerichtingsverkeer dubbelriktad kaksisuuntainen dwukierunkowa obousmerna двустороннее",
    ),
    **_codes(
        Way.ALONG,
        "ft fromto forward forwards fwd with along positive indirection withdigitized "
        "withdigitizeddirection digitizingdirection digitizeddirection increasing "
        "direct sensdirect samedirection digitointisuuntaan indigitalisierungsrichtung "
        "ingeometrierichtung",
    ),
    **_codes(
        Way.AGAINST,
        "tf tofrom backward backwards back bwd reverse reversed rev against opposite negative "
        "inoppositedirection againstdigitized againstdigitizeddirection "
        "againstdigitizingdirection decreasing "
        "sensinverse inverse oppositedirection digitointisuuntaavastaan "
        "gegendigitalisierungsrichtung gegengeometrierichtung",
    ),
    **_codes(Way.ONE_WAY, f"oneway 1way ow unidirectional {_ONE_WAY_ABROAD}"),
    **_codes(Way.FOOT_ONLY, "nv nonvehicular nonvehicle pedestrian pedestrianonly sansobjet"),
    **_codes(Way.CLOSED, "closed notraffic notravel"),
}
_SLOPE = re.compile(r"grad|slope|inclin|pend|pente|steig|hell|decliv|number|numer|order|sort")
"""These rise and fall too."""
_RELATIVE = {
    **_codes(
        Way.ALONG,
        "ascendente ascendent creciente crescente creixent croissant directo direto diretto ida "
        "concorde aufsteigend vorwarts hin inrichtung heen oplopend ascending med framat прямое",
    ),
    **_codes(
        Way.AGAINST,
        "descendente descendent decreciente decrescente decreixent discendente decroissant inverso "
        "contrario vuelta volta discorde absteigend ruckwarts ruck gegenrichtung terug aflopend "
        "descending mot bakat обратное",
    ),
}
"""These may go by the line, by the house numbers or by the slope, so they are asked about."""
_FLAGS_ABROAD = {
    **dict.fromkeys(("sim", "tak", "ano", "kyllä", "igen", "evet", "да", "j"), True),
    **dict.fromkeys(("não", "nao", "nie", "nee", "nej", "nei", "ei", "nem", "нет"), False),
}
_UNKNOWN = {"unknown", "u", "unk", "undefined", "notapplicable", "na", "nc", "nr"}
_SIGNS = {"1": Way.ALONG, "-1": Way.AGAINST, "0": Way.BOTH}
# A letter means one thing to one publisher and another to the next. Each set holds only where
# one of its tell-tale values is present.
_LETTERS: tuple[tuple[set[str], dict[str, Way]], ...] = (
    ({"+"}, {"+": Way.ALONG, "-": Way.AGAINST, "=": Way.BOTH}),
    ({"-1"}, _SIGNS),
    ({"r"}, {"f": Way.ALONG, "r": Way.AGAINST}),
    ({"h"}, {"h": Way.ALONG, "t": Way.AGAINST, "o": Way.BOTH}),
    ({"a"}, {"w": Way.ALONG, "a": Way.AGAINST, "t": Way.BOTH, "p": Way.FOOT_ONLY}),
    ({"b", "both", "bi", "bd", "tw", "twoway"}, {"f": Way.ALONG, "t": Way.AGAINST}),
)
_POINTS = {"n": 1j, "s": -1j, "e": 1 + 0j, "w": -1 + 0j}
_COMPASS = re.compile(r"(n|s|north|south)?(e|w|east|west)?(b|bound)?")

_TRAVEL = re.compile(
    r"(traf(f|fic)?|trav(el)?|trvl|driv(e|ing)|flow)(dir(ection|ect|ec|e)?|flow)(code|cd|desc)?"
    r"|dir(ection)?(of)?(trav(el?)?|traf(f|fic)?|flow)|(summary)?directionality"
    r"|sens(de)?(cir(c|culation)?)?|rijricht(i?ng)|fahrtrichtung|ajosuunta|senso(di)?(marcia)?"
    r"|(sentido|sentit)(de|del|da|do)?(circ\w*|marcha|trafico|transito|trafego|via|vial|calle)?"
    r"|verkehrsri\w*|fahrtri\w*|korriktning|kjoreretning|liikennevirransuunta|kierunekruchu"
    r"|smerjizdy|направлениедвижения"
)
_POSSIBLE = {"dir", "direction", "directions", "flow", "richtung", "richting", "suunta", "dircode"}
_POSSIBLE_ABROAD = re.compile(
    r"marcha|marcia|mano|mao|verso|circula(cion|cao|tion)|direc(cion|ao|cao)|direzione|riktning"
    r"|retning|kierunek|smer|irany|yon|направление"
)
"""Some of these also head addresses."""
_OF_A_DIRECTION = {"code", "cd", "desc", "type", "id", "road", "route", "segment", "seg", "link"}
_NOT_FOR_VEHICLES = re.compile(
    r"bi(cy|ke|c$|$)|cycl|bus|psv|moped|taxi|foot|ped|tram|hgv|date|source|original|condit|note|comment|sign"
)


def code_of(cell: str) -> str:
    """A value without case, spaces and punctuation. Signs stay, and 1.0 is 1."""
    text = cell[:100].strip().casefold().replace("\u2212", "-")
    if number := re.fullmatch(r"(?:\+|(-))?0*(\d+?)(?:[.,]0+)?", text):
        return (number[1] or "") + number[2]
    if text in ("+", "-", "=", "✓") or re.fullmatch(r"-?\d+[.,]\d+", text):
        return text
    return "" if text in NO_VALUE else bare(text) or text.replace("|", "/")


def kind_of(header: str) -> Kind | None:
    """What a header says about its column."""
    key = unaccented(bare(header))
    if match_columns([header], roles={"one_way": STREET_ROLES["one_way"]}):
        return "one-way"
    if _NOT_FOR_VEHICLES.search(key.replace("bidir", "")):
        return None
    if re.search(r"onewa?y|1way", key) or any(
        _is_cut_from(header, name) for name in _ONE_WAY_ABROAD.split()
    ):
        return "one-way"
    if re.fullmatch(r"(is)?(twoway|2way|bidir(ectional|ection)?)", key) or any(
        _is_cut_from(header, name)
        for name in ("doblesentido", "doppiosenso", "doublesens", "maodupla")
    ):
        return "two-way"
    if _TRAVEL.fullmatch(key):
        return "travel"
    words = set(header_words(header)) - _OF_A_DIRECTION
    return "possible" if len(words) == 1 and words <= _POSSIBLE else None


def _is_cut_from(header: str, name: str) -> bool:
    """A shapefile cuts a header at ten letters, underscores included."""
    key = unaccented(bare(header))
    return key == name or (len(header) == 10 and len(key) > 8 and name.startswith(key))


def hints_at_directions(header: str, codes: Collection[str]) -> bool:
    """Whether a column of a few codes, under a header that promises none, is worth a question."""
    words = set(map(unaccented, codes)) - {"", "-"}
    if _POSSIBLE_ABROAD.fullmatch(unaccented(bare(header))):
        return any(len(word) < 3 or word in _WORDS or word in _RELATIVE for word in words)
    if _NOT_FOR_VEHICLES.search(bare(header)) or _SLOPE.search(bare(header)):
        return False
    is_paired = {Way.ALONG, Way.AGAINST} <= {_RELATIVE.get(word) for word in words}
    is_paired |= {"forward", "backward"} <= words or {"sensdirect", "sensinverse"} <= words
    return is_paired or not words.isdisjoint(_ONE_WAY_ABROAD.split())


def understand(codes: Collection[str], kind: Kind | None) -> dict[str, Way] | None:
    """The meaning of each of a column's codes, or None if that is not certain."""
    known = dict.fromkeys(("", "-", *_UNKNOWN), Way.BOTH)
    if kind in ("one-way", "two-way"):
        known |= {
            word: Way.ONE_WAY if flag == (kind == "one-way") else Way.BOTH
            for word, flag in (FLAGS | _FLAGS_ABROAD).items()
            if word not in ("", "-")
        }
    known |= {code: way for code in codes if (way := _word(code)) is not None}
    letters = next((letters for signs, letters in _LETTERS if signs.intersection(codes)), {})
    # F and T are false and true, or from and to. Only a column with no gaps can be the first.
    if {"f", "t"}.intersection(codes) - letters.keys() and not set(codes) <= {"f", "t"}:
        return None
    known |= letters
    if {Way.ALONG, Way.AGAINST} & {known.get(code) for code in codes}:
        known |= dict.fromkeys(("n", "no", "0"), Way.BOTH)
    if "p" in letters and "t" in codes:
        known[""] = Way.CLOSED  # New York's LION leaves shores and railways blank.
    if set(codes) == {"0"} or set(codes) == {"0", ""}:
        return dict.fromkeys(codes, Way.BOTH)
    return {code: known[code] for code in codes} if known.keys() >= set(codes) else None


def usual_ways(codes: Collection[str], kind: Kind | None) -> dict[str, Way]:
    """What publishers mostly mean by each code that has a usual meaning: a guess, to be shown."""
    kind = kind if kind == "two-way" else "one-way"
    ways = {code: way for code in codes for way in (understand([code], kind) or {}).values()}
    letters = next((letters for signs, letters in _LETTERS if signs.intersection(codes)), {})
    if {"f", "t"} <= set(codes):
        ways |= {"f": Way.ALONG, "t": Way.AGAINST}
    ways |= letters | {c: way for c in codes if (way := _RELATIVE.get(unaccented(c)))}
    if {Way.ALONG, Way.AGAINST} <= set(ways.values()) and "n" in ways:
        has_two_way = any(code not in ("", "n") and ways.get(code) == Way.BOTH for code in codes)
        ways["n"] = Way.CLOSED if has_two_way and not {"y", "yes"} & set(codes) else Way.BOTH
    plain = {Way.ONE_WAY: Way.ALONG, Way.FOOT_ONLY: Way.CLOSED}
    return {code: plain.get(way, way) for code, way in ways.items() if code and code in codes}


def _word(code: str) -> Way | None:
    """ "One way (against)" says which way in its last words."""
    if (code := unaccented(code)) in _WORDS:
        return _WORDS[code]
    rest = _WORDS.get(re.sub(r"^(oneway|1way|ow)(traffic)?|oneway$", "", code))
    return rest if rest in (Way.ALONG, Way.AGAINST) else None


def tells_itself(ways: Mapping[str, Way]) -> bool:
    """Whether these values are one-way rules under any header. FT alone may be a unit."""
    codes = set(ways) - {"", "-", *_UNKNOWN}
    if any(code.startswith(("oneway", "twoway")) or "digit" in code for code in codes):
        return True
    pairs = ({"ft", "tf"}, {"ft", "b"}, {"tf", "b"}, {"tf", "tw"}, {"ft", "tw"})
    return any(pair <= codes for pair in (*pairs, {"with", "against"}))


def compass_point(code: str) -> complex | None:
    """The course that N, SW, EB or Northbound stands for, as east + north * 1j."""
    found = _COMPASS.fullmatch(code)
    parts = [part for part in found.groups()[:2] if part] if found else []
    return sum(_POINTS[part[0]] for part in parts) if parts else None
