import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import write_po
from matplotlib.colors import to_rgb

from tests.flows.report.browser import browser  # noqa: F401
from tests.flows.studies.allocation.countries import NAMES, write_country
from vrflows import report
from vrflows.report import locale as locales
from vrflows.report.locale import ENGLISH, Locale
from vrflows.studies import allocation
from vrflows.studies.allocation.answer import decide
from vrflows.studies.allocation.decision import parse_decision
from vrflows.studies.allocation.inputs import load_inputs
from vrflows.studies.allocation.options import run_options
from vrflows.studies.allocation.present import files, findings, maps, tables
from vrflows.studies.allocation.present.cautions import cautions
from vrflows.studies.allocation.present.findings import next_money
from vrflows.studies.allocation.present.page import page_html, write_page
from vrflows.studies.allocation.present.workbook import write_workbook
from vrmodels import InputError


def test_the_headline_compares_with_current_practice_in_rounded_numbers(answer_to):
    for budget, direction in (("99M", "fewer"), (0, "more")):
        answer = answer_to(budget=budget)
        change = abs((answer.current.burden("cases") - answer.best.burden("cases")).mean())
        [said] = re.findall(
            rf"it gives ([\d,]+) {direction} cases \(\d+%; 95% of draws", findings.findings(answer, ENGLISH)[0]
        )
        assert float(said.replace(",", "")) == float(f"{change:.2g}")


def test_conflicts_with_whos_advice_stand_beside_the_finding(answer_to):
    said = " ".join(cautions(answer_to(budget="99M", pin={"Sèmè": "none"}), ENGLISH))
    assert "In 1 district (Sèmè): This goes against WHO's advice, which is that everybody" in said
    assert "Spraying may do much less" in said
    assert "keeps seasonal chemoprevention for places" in said
    assert "gives no new nets to Sèmè" in said
    assert "stops chemoprevention in Sèmè" in said


def test_a_district_that_goes_without_only_for_its_rebound_is_named(options):
    later = options.later["cases"].copy()
    later[3] += 2 * options.averted("cases")[3]
    rebounding = replace(options, later=options.later | {"cases": later})
    answer, shorter = (
        decide(rebounding, parse_decision(options.inputs, {"budget": "99M", "plan_years_only": is_short}))
        for is_short in (False, True)
    )
    assert answer.best.choice[3] == 0 < shorter.best.choice[3]
    assert any(each.startswith("Lakeside would be protected if only") for each in cautions(answer, ENGLISH))
    assert not any("would be protected" in each for each in cautions(shorter, ENGLISH))


def test_districts_whose_survey_is_read_lower_are_named_but_an_undated_figure_is_no_survey(answer_to, tmp_path):
    assert "fall back" not in " ".join(cautions(answer_to(), ENGLISH))
    plan = write_country(tmp_path, tables=[{"file": "districts.csv", "values": {"survey_date": 2026}}])
    dated = run_options(load_inputs(plan), tmp_path / "store")
    answer = decide(dated, parse_decision(dated.inputs, {}))
    [said] = [each for each in cautions(answer, ENGLISH) if "fall back" in each]
    assert said.startswith("In 2 districts (Lakeside and Sèmè): A survey above 30%")
    assert "41% for a survey's 45%" in said
    sheet = tables.by_district(answer, ENGLISH, in_full=True)
    usual = [column.label for column in sheet.columns].index("Usual prevalence")
    assert [round(row[usual], 2) for row in sheet.rows[:4]] == [0.34, 0.12, 0.25, 0.41]


def test_a_prevalence_dated_after_the_start_is_not_said_to_be_read_lower(tmp_path):
    header = "district,population,prevalence (%),resistance (%)"
    parameters = {"prevalence_year": 1, "prevalence_policy": "none", "duration": 2}
    experiment = {"model": "programme", "policies": ["none", "pbo_nets"], "parameters": parameters}
    plan = write_country(tmp_path, choose=[], boundaries=None, experiment=experiment)
    (tmp_path / "districts.csv").write_text(f"{header}\nLakeside,1000,50,40\n")
    assert load_inputs(plan).usual_prevalence.tolist() == [0.5]


@pytest.mark.parametrize(("lead", "words"), [(0, "more budget, as far as 200 draws"), (3, "cannot show")])
def test_an_unknown_is_priced_only_if_the_draws_show_its_worth(lead, words):
    efficacy, idle, noise = np.random.default_rng(0).normal(size=(3, 200))
    samples = SimpleNamespace(take=lambda _: {"retention": idle, "spray_efficacy": efficacy})
    answer = SimpleNamespace(
        inputs=SimpleNamespace(draws=200, experiment=SimpleNamespace(samples=samples)),
        worth=[np.array([np.zeros(200), lead + efficacy + noise])] * 3,
        allowed=np.ones((3, 2), bool),
        marginal_price=1000,
    )
    [said] = findings._most_worth_measuring(answer, ENGLISH)
    assert "is how well spraying works" in said
    assert words in said


def test_unscaled_cases_are_said_to_exceed_whos(answer_to):
    assert any("1.4 times WHO's" in each for each in cautions(answer_to(), ENGLISH))
    scaled = " ".join(cautions(answer_to(national={"cases": 1000}), ENGLISH))
    assert "WHO's estimates" not in scaled
    assert "far from the national total" in scaled
    assert "Deaths are scaled only as cases are" in scaled
    assert "Deaths are scaled only" not in " ".join(
        cautions(answer_to(national={"cases": 9000, "deaths": 30}), ENGLISH)
    )


def test_a_plan_against_deaths_is_doubted_where_transmission_is_intense(answer_to):
    doubt = "Where transmission is intense (Sèmè and Lakeside)"
    assert doubt in " ".join(cautions(answer_to(objective="deaths"), ENGLISH))
    assert doubt not in " ".join(cautions(answer_to(), ENGLISH))


def test_what_was_converted_or_borrowed_is_not_passed_off_as_measured(tmp_path):
    plan = write_country(
        tmp_path, choose=[], years=1, experiment={"model": "programme", "policies": ["none", "pbo_nets"]}
    )
    header = "district,population,prevalence (%),survey_test,resistance (%)"
    (tmp_path / "districts.csv").write_text(f"{header}\nSeme,9000,35,rapid test,50\nLakeside,9000,35,slide,")
    options = run_options(load_inputs(plan))
    for column, is_eligible in (("prevalence", False), ("measured_prevalence", True)):
        answer = decide(options, parse_decision(options.inputs, {"eligible": {"net": f"{column} >= 30%"}}))
        assert answer.allowed[:, 1].tolist() == [is_eligible, True]
        assert any("reads prevalence as a slide's" in each for each in cautions(answer, ENGLISH)) != is_eligible
    _, resistance = maps.situation(options.inputs, ENGLISH)
    assert [fill.label for fill in resistance.fills] == ["50%", "50% (not measured here)"]


@pytest.mark.slow
def test_with_enough_draws_the_unknown_that_decides_is_named(tmp_path):
    plan = write_country(tmp_path, choose=[], years=2, budget="1M")
    experiment = yaml.safe_load((tmp_path / "options.yaml").read_text())
    drawn = {"pyrrole_advantage": {"log_uniform": [0.1, 2]}, "mean_age": {"uniform": [20.9, 21.1]}}
    experiment["sample"] = {"n": 30, "published": [], "parameters": drawn}
    options = run_options(load_inputs(plan, {"experiment": experiment}))
    said = findings.findings(decide(options, parse_decision(options.inputs)), ENGLISH)[-1]
    assert "is how much better chlorfenapyr nets kill" in said


def test_the_csv_has_the_released_columns_first(answer_to, tmp_path):
    files.write_plan(answer_to(), tmp_path / "plan.csv")
    plan = pd.read_csv(tmp_path / "plan.csv")
    assert ",".join(plan.columns[:8]) == "district,policy,cost,cases,cases_averted,deaths_averted,chance_best,runner_up"
    assert plan.chance_best.isin([0, 0.25, 0.5, 0.75, 1]).all()
    assert (plan.runner_up != plan.policy).all()


def test_the_workbooks_sheets_add_up_in_any_currency_and_names_stay_text(answer_to, tmp_path):
    answer, path = answer_to(), tmp_path / "plan.xlsx"
    write_workbook(answer, path, Locale(currency="XOF", rate=600))
    plan, quantities = (pd.read_excel(path, sheet) for sheet in ("Plan", "Quantities"))
    assert plan["District"].tolist() == NAMES
    assert [each["Cost (XOF)"].sum() for each in (plan, quantities)] == pytest.approx([600 * answer.best.cost] * 2)
    rate = "Money is shown at 600 XOF to the US$."
    assert rate in pd.read_excel(path, "Summary").values and rate in page_html(answer, Locale("en", "XOF", 600))
    nets = quantities.query("District == 'Lakeside' and Unit == 'nets'")
    assert nets["Year"].tolist() == [2027, 2030]
    assert nets["Quantity"].tolist() == [round(120_000 * 1.07 / 1.8)] * 2
    assert not [
        cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row if cell.data_type == "f"
    ]


def test_the_next_million_is_what_a_larger_budget_buys_first(answer_to):
    answer = answer_to(budget=0)
    first = answer.upgrades[0]
    assert answer_to(budget=first.cost).best.choice[first.district] == first.after
    prices = [row[-1] for row in tables.upgrades(answer, ENGLISH).rows]
    assert prices == sorted(prices)


def test_a_workbook_has_room_for_long_headings_and_large_sums(answer_to, tmp_path):
    write_workbook(answer_to(), tmp_path / "plan.xlsx", Locale("fr", "GNF", 1e6))
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]
    (costs,) = (column for column in sheet.columns if column[0].value == "Coût (GNF)")
    longest = max(len(f"{cell.value:,.0f}") for cell in costs[1:])
    assert sheet.column_dimensions[costs[0].column_letter].width > longest > 14
    assert sheet.row_dimensions[1].height >= 30
    assert sheet.oddFooter.left.text.rstrip().endswith(".")


def test_the_map_shows_each_districts_net_and_what_is_added_to_it(answer_to):
    pins = dict(zip(NAMES, ["pyrrole_nets+smc", "none", "pyrrole_nets_and_spray", "standard_nets"], strict=True))
    answer = answer_to(budget="99M", pin=pins)
    fills = maps.of_plan(answer, answer.best, "Plan", ENGLISH).fills
    assert [fill.textures for fill in fills] == [("dots",), (), ("lines",), ("uprights",)]
    assert fills[0].colour == fills[2].colour
    assert len({fill.colour for fill in fills}) == 3


def test_nets_differ_in_grey_and_not_only_in_hue():
    greys = [np.dot(to_rgb(colour), (0.299, 0.587, 0.114)) for colour, _ in maps._NET_LOOKS.values()]
    assert np.diff(greys).max() < -0.1


def test_policies_that_buy_the_same_differ_in_texture():
    drawn = maps._by_policy(SimpleNamespace(choice=np.arange(40)), "", list(map(str, range(40))))
    assert len({fill.textures for fill in drawn.fills}) == 40


def test_the_page_keeps_its_order_and_users_text_stays_text(answer_to):
    page = page_html(answer_to(), ENGLISH)
    assert re.findall("<h2>(.*?)</h2>", page) == [
        *("Maps", "The plan", "What the next million would buy", "What to buy, and when"),
        *("Resistance at the end", "What this rests on"),
    ]
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page


def test_the_page_fits_a_phone_and_asks_for_nothing(answer_to, browser, tmp_path):  # noqa: F811
    write_page(answer_to(), tmp_path / "plan.html", ENGLISH)
    page, asked = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((tmp_path / "plan.html").as_uri())
    assert asked == [(tmp_path / "plan.html").as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    west, east = (page.locator(f'#plan-map [data-district="{row}"]').first.bounding_box() for row in (0, 3))
    assert 50 < west["width"] < east["x"] - west["x"]


def test_a_catalog_is_all_that_another_language_needs(answer_to, tmp_path, monkeypatch):
    catalog, methods = Catalog(locale="de"), [("**.py", "python"), ("**/plan.html.j2", "jinja2")]
    for package in (allocation, report):
        folder = Path(package.__file__).parent
        for _, _, message, *_ in extract_from_dir(folder, methods, keywords=DEFAULT_KEYWORDS | {"N_plural": (1, 2)}):
            catalog.add(message, f"«{message}»" if isinstance(message, str) else tuple(f"«{each}»" for each in message))
    (tmp_path / "de/LC_MESSAGES").mkdir(parents=True)
    with (tmp_path / "de/LC_MESSAGES/vrmodels.po").open("wb") as file:
        write_po(file, catalog)
    monkeypatch.setattr(locales, "CATALOGS", tmp_path)
    page = page_html(answer_to(), Locale("de"))
    labels = re.findall(r"<(?:h1|h2|h3|th)\b[^>]*>([^<]+)<", page) + re.findall(r'class="caption">([^<]+)<', page)
    assert len(labels) > 50
    assert [label for label in labels if not label.startswith("«") and not label.isdigit()] == []
    assert "«2,5 million»" in page


def test_the_next_money_buys_what_it_says(answer_to):
    answer = answer_to()
    step = answer.upgrades[0]
    lumpy = [step._replace(cost=3.7e6, gain=50_000.0), step]
    sentence = next_money(SimpleNamespace(decision=answer.decision, upgrades=lumpy, gain_from_next_money=7000), ENGLISH)
    assert ENGLISH.money(3.7e6) in sentence
    assert "50,000" in sentence
    assert sentence.endswith("chosen afresh, there would be about 7,000 fewer cases.")


def test_the_gain_from_the_next_million_is_that_of_the_plan_for_that_budget(answer_to):
    poorer, richer = answer_to(budget="1M"), answer_to(budget="2M")
    gained = richer.best.pick(richer.mean_gain).sum() - poorer.best.pick(poorer.mean_gain).sum()
    assert poorer.gain_from_next_money == pytest.approx(gained)
    assert gained > 0


def test_a_national_total_without_its_millions_is_refused(answer_to):
    with pytest.raises(InputError, match=r"too far from 2\.1;"):
        answer_to(national={"cases": 2.1})
