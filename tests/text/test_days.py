"""Days in Europe's languages."""

import pytest

from hgap.io.attributes.service_rules import read_days
from hgap.io.tables.cells import Column
from hgap.model import InputError
from hgap.text.days import UnclearDay, days_in, patterns_in


def column_days(cells, notes=None):
    column = Column("day", cells, [f"row {n}" for n, _ in enumerate(cells, 2)])
    read = read_days(column, [] if notes is None else notes)
    return " ".join("|".join(map("+".join, patterns_in(text))) for text in read)


@pytest.mark.parametrize(
    "week",
    [
        "LUNES MARTES MIERCOLES JUEVES VIERNES SÁBADO DOMINGO",
        "L M X J V S D",
        "Lu Ma Mi Ju Vi Sá Do",
        "lun. mar. mer. jeu. ven. sam. dim.",
        "Lu Ma Me Je Ve Sa Di",
        "Mo Di Mi Do Fr Sa So",
        "ma di wo do vr za zo",
        "ma ti ke to pe la su",
        "man tir ons tor fre lør søn",
        "Måndag Tisdag Onsdag Torsdag Fredag Lördag Söndag",
        "lunedì martedi' mercoledì giovedì venerdì sabato domenica",
        "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo",
        "2ª 3.ª 4ª-feira 5a 6ª sáb dom",
        "pn wt śr czw pt sob nd",
        "Po Út St Čt Pá So Ne",
        "Pazartesi Salı Çarşamba Perşembe Cuma Cumartesi Pazar",
        "пн вт ср чт пт сб вс",
        "ΔΕΥΤΕΡΑ Τρίτη Τετάρτη Πέμπτη Παρασκευή Σάββατο Κυριακή",
        "M Tu W R F Sat Sundays",
    ],
)
def test_a_column_is_read_in_its_own_language(week):
    assert column_days(week.split()) == "Mon Tue Wed Thu Fri Sat Sun"


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("lunes y jueves", "Mon Thu"),
        ("de lunes a miércoles", "Mon Tue Wed"),
        ("pondělí a středa", "Mon Wed"),
        ("du lundi au mercredi et vendredi", "Mon Tue Wed Fri"),
        ("Mo. und Do.", "Mon Thu"),
        ("montags bis mittwochs", "Mon Tue Wed"),
        ("ma t/m wo", "Mon Tue Wed"),
        ("ma to pe", "Mon Thu Fri"),
        ("Mon to Wed", "Mon Tue Wed"),
        ("segunda-feira e quinta feira", "Mon Thu"),
        ("Sat - Mon, and Wed", "Mon Wed Sat Sun"),
    ],
)
def test_the_words_between_days(text, days):
    assert days_in(text) == tuple(days.split())


def test_choices_and_a_column_in_two_languages():
    assert column_days(["Montag oder Freitag", "Tue", "", "jeudi"]) == "Mon|Fri Tue  Thu"


def test_a_short_form_that_its_column_settles_is_named():
    notes = []
    assert column_days(["Ma", "Jueves"], notes) == "Tue Thu"
    assert notes == ['In the column "day", read "Ma" as Tue.']


@pytest.mark.parametrize("text", ["Ma", "Do", "Di", "So", "X", "S", "Mon-", "Monkey"])
def test_a_word_that_could_be_two_days_or_none_is_refused(text):
    with pytest.raises(UnclearDay, match="is no day"):
        days_in(text)


def test_an_m_that_may_be_mardi_or_mercredi_is_not_taken_for_monday():
    with pytest.raises(InputError, match=r"row 3.*may be Tue or Wed"):
        column_days(["L", "M", "J", "V"])
