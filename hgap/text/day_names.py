"""The names of the days in Europe's languages, and the words that stand between them."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache

from hgap.text.accents import unaccented

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
AND, TO, OR, FILLER = "+", "-", "|", ""
Vocabulary = Mapping[str, set[str]]
"""All that each word may mean: a day, a span such as "Mon-Fri", or one of the signs above."""

_MEANINGS = (*DAYS, AND, TO, OR, FILLER, "Mon-Sun", "Mon-Fri", "Sat-Sun")
# In the order of those meanings. A day's first name may be cut short, down to two letters.
_LANGUAGES = {
    "English": "mondays m, tuesdays t, wednesdays w weds, thursdays r t, fridays f, saturdays s,"
    "sundays s, and, to through thru, or, every, daily, weekdays, weekends",
    "Spanish": "lunes l, martes m, miércoles x mx, jueves j, viernes v, sábados s, domingos d,"
    "y, a al, o, de el los cada, diario diaria, laborables",
    "Catalan": "dilluns dl, dimarts dt, dimecres dc, dijous dj, divendres dv, dissabte ds,"
    "diumenge dg, i, a, o, de, diari",
    "Portuguese": "segundas 2a, terças 3a, quartas 4a, quintas 5a, sextas 6a, sábados, domingos,"
    "e, a até, ou, de às, diário diária",
    "French": "lundis l, mardis m, mercredis m, jeudis j, vendredis v, samedis s, dimanches d,"
    "et, à au, ou, du le les chaque, quotidien",
    "Italian": "lunedì l, martedì m, mercoledì m, giovedì g, venerdì v, sabato s, domenica d,"
    "e, a al, o, da dal il ogni, giornaliero",
    "Romanian": "luni, marți, miercuri, joi, vineri, sâmbătă, duminică, și, , sau, , zilnic",
    "German": "montags, dienstags, mittwochs, donnerstags, freitags, samstags sonnabend sonnabends,"
    "sonntags, und u, bis, oder, von am jeden, täglich taeglich",
    "Dutch": "maandags, dinsdags, woensdags, donderdags, vrijdags, zaterdags, zondags,"
    "en, tot tm, of, van op elke, dagelijks",
    "Swedish": "måndagar, tisdagar, onsdagar, torsdagar, fredagar, lördagar, söndagar,"
    "och, till, eller, varje, dagligen, vardagar",
    "Danish or Norwegian": "mandage mandager, tirsdage tirsdager, onsdage onsdager,"
    "torsdage torsdager, fredage fredager, lørdage lørdager, søndage søndager,"
    "og, til, eller, hver, daglig dagligt, hverdage hverdager",
    "Finnish": "maanantaisin, tiistaisin, keskiviikko keskiviikkoisin, torstaisin, perjantaisin,"
    "lauantaisin, sunnuntaisin, ja, , tai, , päivittäin, arkisin",
    "Estonian": "esmaspäev, teisipäev, kolmapäev, neljapäev, reede, laupäev, pühapäev, ja, , või",
    "Polish": "poniedziałek pn, wtorek, środa, czwartek, piątek pt, sobota sb, niedziela nd ndz,"
    "i oraz, , lub, , codziennie",
    "Czech": "pondělí, úterý, středa, čtvrtek, pátek, sobota, neděle, a, až, nebo, , denně",
    "Slovak": "pondelok, utorok, streda, štvrtok, piatok, sobota, nedeľa, a, až, alebo, , denne",
    "Slovene": "ponedeljek, torek, sreda, četrtek, petek, sobota, nedelja, in, do, ali",
    "Croatian": "ponedjeljak, utorak, srijeda, četvrtak, petak, subota, nedjelja, i, do, ili",
    "Hungarian": "hétfő, kedd, szerda, csütörtök, péntek, szombat, vasárnap, és, , vagy, , naponta",
    "Greek": "δευτέρα, τρίτη, τετάρτη, πέμπτη, παρασκευή, σάββατο, κυριακή, και, έως, ή",
    "Russian": "понедельник пн, вторник, среда, четверг чт, пятница пт, суббота сб, воскресенье вс,"
    "и, , или, , ежедневно",
    "Ukrainian": "понеділок пн, вівторок вт, середа ср, четвер чт, пятниця пт, субота сб,"
    "неділя нд, і та, , або, , щодня",
    "Turkish": "pazartesi pzt, salı, çarşamba, perşembe, cuma, cumartesi cmt, pazar, ve, , veya",
}
_SHORTEST_DISTINCT = {"pazartesi": 6, "cumartesi": 5}
"""These begin with another day's name."""


@cache
def _vocabulary(language: str) -> Vocabulary:
    words = defaultdict(set)
    for meaning, names in zip(_MEANINGS, unaccented(_LANGUAGES[language]).split(","), strict=False):
        for place, name in enumerate(names.split()):
            words[name].add(meaning)
            if meaning in DAYS and not place:
                for length in range(_SHORTEST_DISTINCT.get(name, 2), len(name)):
                    words[name[:length]].add(meaning)
    return dict(words)


def languages_of(words: Collection[str]) -> list[str]:
    """Those that have the most of these words. English wins a tie."""
    if _vocabulary("English").keys() >= set(words):
        return ["English"]
    counts = {name: len(_vocabulary(name).keys() & words) for name in _LANGUAGES}
    best = [name for name, count in counts.items() if count == max(counts.values())]
    return ["English"] if "English" in best else best


def meanings_of(words: Collection[str]) -> Vocabulary:
    """Each word in the light of the others: "ma" is Tuesday beside "lu", and Monday beside "wo"."""
    languages = languages_of(words)

    def meanings(word: str) -> set[str]:
        # A letter on its own is more likely a zone or a tick than a foreign day.
        others = list(_LANGUAGES) if len(word) > 1 else []
        for names in (languages if len(words) > 1 else [], ["English"], others):
            if found := set().union(*(_vocabulary(name).get(word, ()) for name in names)):
                return found
        return set()

    return {word: meanings(word) for word in words}
