import io
from dataclasses import replace

from pypdf import PdfReader

from hgap.reporting import Report, report_html
from tests.reporting.lane import RATES, comparison, lane


def test_the_first_sheet_stands_alone_on_both_papers_however_long_the_words(browser):
    rules = RATES | {"shift": 3000, "objective": "longest", "currency": "Swiss francs"}
    town = lane(rates=rules, yard="The old gasworks " * 9, credit="Mapped by the county " * 9)
    town = replace(town, streets=[replace(street, priority=1) for street in town.streets])
    compared = comparison(town, runs=365, name="One more yard, " * 5)
    wordy = replace(compared.cases[2], changes=("Open a depot on the far side of town.",) * 20)
    report = Report.of(replace(compared, cases=(*compared.cases[:2], wordy)), None, "Why? " * 48)
    with browser.new_context(java_script_enabled=False) as context:
        page, asked = context.new_page(), []
        page.on("request", asked.append)
        page.set_content(report_html(report))
        printed = [PdfReader(io.BytesIO(page.pdf(format=f))).pages for f in ("A4", "Letter")]
    assert not asked
    for first, second, *_ in printed:
        text = " ".join(first.extract_text().split())
        for part in ("would shorten the longest route by 40 min", "Could it be luck?", "NEW: The"):
            assert part in text
        assert "Cost in all (Swiss francs) 238.64 95.67 −142.96 87,102 34,921 −52,181" in text
        assert "so this is a sketch" in text
        assert "1. All the options" in second.extract_text().splitlines()[:2]
