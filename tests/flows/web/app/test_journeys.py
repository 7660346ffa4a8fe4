"""From upload to download in a browser, with the numbers checked against the commands'."""

import csv
import json
import zipfile

import openpyxl
import pytest

import vrflows
from tests.flows.report.browser import assert_drawn, browser  # noqa: F401
from tests.flows.web.app.serving import downloaded, enter, fits_a_phone, served, visited
from vrflows.cli import execute

BIOASSAYS = """site,year,species,insecticide,concentration,tested,dead
Lakeside,2025,An. gambiae s.l.,deltamethrin,0.05%,100,41
Hilltop,2025,An. gambiae s.l.,deltamethrin,0.05%,100,55
"""
MARKUP = "<img src=x onerror=alert(1)>"
DISTRICTS = f"""District sanitaire;Nb;Prévalence (%);Mortalité (%);Utilisation des MII (%)
Banfora;120 000;35,5;40;70
Dédougou;250 000;22,1;55,5;65
Koudougou;90 000;12,4;20;80
{MARKUP};60 000;41;35;60
"""
TREATMENT = f"district;treated (%)\nBanfora;40\nDedougou;45\nKoudougu;30\n{MARKUP};35\n"


def boundaries():
    def square(at, name):
        ring = [[at, 0], [at + 1, 0], [at + 1, 1], [at, 1], [at, 0]]
        return {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    shapes = [square(at, name) for at, name in enumerate(["Banfora", "Dédougou", "Koudougou", MARKUP])]
    return json.dumps({"type": "FeatureCollection", "features": shapes})


def upload(page, **files):
    sent = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in files.items()]
    page.locator("input[type=file]").set_input_files(sent)


def rows_of(workbook, sheet):
    header, *rows = openpyxl.load_workbook(workbook)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_one_place_from_a_file_of_bioassays_and_then_its_results(browser, tmp_path):  # noqa: F811
    with served(tmp_path / "work") as (_, address), visited(browser, address) as page:
        page.get_by_text("is the best value for money").wait_for()
        enter(page, "Prevalence at ages", "2,5")
        page.get_by_role("alert").filter(has_text="Write a number").wait_for()
        page.get_by_text("is the best value for money").wait_for(state="hidden")
        assert page.get_by_label("Prevalence at ages").input_value() == "2,5"
        survey = page.get_by_label("Year of that prevalence").input_value()
        enter(page, "Year of that prevalence", str(int(survey) + 1))
        page.get_by_role("region", name="Inputs").get_by_text("The survey must be from before").wait_for()
        enter(page, "Year of that prevalence", survey)
        upload(page, **{"tests.csv": BIOASSAYS.replace("dead", "remark").encode()})
        page.get_by_label("PBO nets", exact=True).press("Space")
        enter(page, "Prevalence at ages", "31.5")
        page.get_by_role("alert").filter(has_text="tests.csv").filter(has_text="dead").wait_for()
        upload(page, **{"tests.csv": BIOASSAYS.encode()})
        page.get_by_role("button", name="Prices").press("Enter")
        assert page.get_by_role("button", name="Prices").evaluate("it => getComputedStyle(it).outlineStyle") == "solid"
        enter(page, "A chlorfenapyr net", "3.1")
        page.get_by_text("Means of 100 draws").wait_for()
        on_screen = page.get_by_role("row").filter(has_text="Chlorfenapyr nets").get_by_role("cell").all_inner_texts()
        saved_page, workbook, experiment = (
            downloaded(page, f"Download the {what}", tmp_path) for what in ("page", "workbook", "experiment file")
        )
        assert fits_a_phone(page)

        page.get_by_role("link", name="Results").press("Enter")
        page.get_by_label("Results", exact=True).select_option(label="The last run for one place")
        page.get_by_text("“pyrrole_nets” is the best value").wait_for()
        enter(page, "Chlorfenapyr nets: unit price", "500")
        page.get_by_text("The dimmed answer is out of date").wait_for(timeout=20_000)
        page.get_by_text("“standard_nets” is the best value").wait_for()
        page.get_by_text("The dimmed answer is out of date").wait_for(state="hidden")
        assert_drawn(page)
        assert fits_a_phone(page)
        assert "pyrrole_net US$ 500" in downloaded(page, "Download the page", tmp_path).read_text(encoding="utf-8")
        page.get_by_role("link", name="Français").press("Enter")
        page.get_by_text("Ce que chaque stratégie apporte").wait_for()
        assert_drawn(page)

    (tmp_path / "tests.csv").write_text(BIOASSAYS)
    assert execute(["run", str(experiment), "--out", str(tmp_path / "store"), "--direct"]) == 0
    results = vrflows.open_results(tmp_path / "store").load()
    stated = json.loads(results.attrs["experiment"])["parameters"]
    assert (stated["prevalence"], results.policy.values.tolist()) == (0.315, ["standard_nets", "pyrrole_nets"])
    assert (results.purchase_cost / results.units_bought).sel(product="pyrrole_net").max() == pytest.approx(3.1)
    change = (results.sel(policy="standard_nets") - results.sel(policy="pyrrole_nets")).mean("sample")
    benefit = float(250 * (change.dalys + change.later_dalys) + change.cost + change.later_cost)
    best, _ = rows_of(workbook, "Policies")
    assert best["Net benefit (US$)"] == pytest.approx(benefit, abs=0.01)
    assert best["Cases averted"] == float(f"{float(change.cases):.3g}")
    assert f"{float(f'{benefit:.3g}'):,.0f}" in on_screen
    assert f"{float(f'{benefit:.3g}'):,.0f}" in saved_page.read_text(encoding="utf-8")


def test_a_country_in_french_from_semicolon_files(browser, tmp_path):  # noqa: F811
    with served(tmp_path / "work", "--language", "fr") as (app, address), visited(browser, address, "country") as page:
        page.get_by_text("boundaries.geojson").first.wait_for()
        files = {"districts.csv": DISTRICTS, "soins.csv": TREATMENT, "carte.geojson": boundaries()}
        upload(page, **{name: text.encode("cp1252") for name, text in files.items()})
        page.get_by_role("alert").filter(has_text="aucun tableau n’a de colonne").wait_for()
        page.get_by_label("Contenu de la colonne « Nb »").select_option("population")
        page.get_by_role("button", name="Confirmer « Koudougu »").press("Enter")
        page.locator("[data-district='3']").wait_for()
        page.get_by_text("(voir « Avec intervalles »)").wait_for()
        assert page.get_by_text("(--").count() == 0
        enter(page, "Budget pour toute la période", "900 000,5")
        page.get_by_text("sur 900 000 US$").wait_for()
        keep = page.get_by_role("button", name="Garder ce plan")
        assert keep.evaluate("it => getComputedStyle(it).borderColor") == "rgb(118, 124, 135)"
        keep.press("Enter")
        page.get_by_text("Districts où les deux plans diffèrent : 0").wait_for()
        page.get_by_label("Faire varier le budget").press("ArrowLeft")
        page.get_by_text("sur 890 000 US$").wait_for()
        page.locator("[data-district='3']").first.click()
        page.get_by_role("status").filter(has_text=MARKUP).wait_for()
        page.get_by_label("Fixer un choix").select_option("pbo_nets")
        page.get_by_text("cas de plus que le meilleur plan sans eux. Ce chiffre compte aussi les années").wait_for()
        assert page.locator("img").count() == 0
        page.get_by_role("button", name="Monnaie locale").press("Enter")
        enter(page, "Monnaie, par exemple", "XOF")
        enter(page, "Montant pour un dollar", "600")
        page.get_by_text("sur 534 millions XOF").wait_for()
        lost = page.get_by_text("La connexion à l’application est perdue")
        assert lost.is_hidden()
        app.kill()
        lost.wait_for(timeout=20_000)

    # The server was killed, and the next one takes up the work.
    with served(tmp_path / "work") as (_, address), visited(browser, address, "country") as page:
        page.get_by_text("sur 534 millions XOF").wait_for()
        saved_page, workbook, bundle = (
            downloaded(page, f"Télécharger {what}", tmp_path)
            for what in ("la page", "le classeur", "le fichier du plan")
        )
        assert fits_a_phone(page)

    zipfile.ZipFile(bundle).extractall(own := tmp_path / "unpacked")
    flags = [
        "--language",
        "fr",
        "--currency",
        "XOF=600",
        "--report",
        str(own / "plan.html"),
        "--out",
        str(own / "p.csv"),
    ]
    assert execute(["allocate", str(own / "plan.yaml"), *flags]) == 0
    assert saved_page.read_text(encoding="utf-8").count("<td") > 100
    assert saved_page.read_text(encoding="utf-8") == (own / "plan.html").read_text(encoding="utf-8")
    commanded = list(csv.DictReader((own / "p.csv").read_text(encoding="utf-8").splitlines()))
    assert commanded[3]["policy"] == "pbo_nets"
    costs = [row["Coût (XOF)"] for row in rows_of(workbook, "Plan")]
    assert costs == pytest.approx([600 * float(row["cost"]) for row in commanded])
    assert 0 < sum(costs) <= 534e6


def test_cycles_rules_and_supply_have_fields_that_give_the_commands_plan(browser, tmp_path):  # noqa: F811
    (country := tmp_path / "country").mkdir()
    (country / "districts.csv").write_text(DISTRICTS.replace("Nb", "Population"), encoding="utf-8")
    (country / "plan.yaml").write_text("tables: districts.csv\nbudget: 4M\nstart_year: 2027")
    with served(tmp_path) as (_, address), visited(browser, address, "country") as page:
        page.get_by_text("of US$ 4 million").wait_for()
        for card in ("Grant cycles", "Eligibility", "Limits of supply"):
            page.get_by_role("button", name=card).press("Enter")
        enter(page, "Years of each cycle", "2027-2029; 2030")
        page.get_by_text("Over 4 years").wait_for()
        enter(page, "Budget for 2030", "1,200,000")
        page.get_by_text("of US$ 4.2 million").wait_for()
        assert page.get_by_label("Budget for all years").input_value() == "4,200,000"
        enter(page, "PBO nets: only where", "prevalance >= 30%")
        page.get_by_role("alert").filter(has_text="did you mean 'prevalence'").wait_for()
        page.get_by_text("of US$ 4.2 million").wait_for(state="hidden")
        enter(page, "Chlorfenapyr nets: most nets", "150,000")
        page.get_by_label("No district loses its nets").press("Space")
        page.get_by_label("Count only the plan's own years").press("Space")
        enter(page, "PBO nets: only where", "prevalence >= 30%; population > 70000")
        page.get_by_text("of US$ 4.2 million").wait_for()
        enter(page, "National deaths", "many")
        page.get_by_text("of US$ 4.2 million").wait_for(state="hidden")
        enter(page, "National deaths", "400")
        page.get_by_text("of US$ 4.2 million").wait_for()
        saved_page = downloaded(page, "Download the page", tmp_path)
    flags = ["--budget", "2027-2029=3M", "--budget", "2030=1.2M", "--supply", "pyrrole_net=150k", "--keep-nets"]
    flags += ["--eligible", "pbo_net: prevalence >= 30%", "--eligible", "pbo_net: population > 70000"]
    flags += ["--plan-years-only", "--national", "deaths=400"]
    (country / "plan.yaml").write_text("tables: districts.csv\nstart_year: 2027")
    assert execute(["allocate", str(country / "plan.yaml"), *flags, "--report", str(tmp_path / "own.html")]) == 0
    assert saved_page.read_bytes() == (tmp_path / "own.html").read_bytes()


def test_a_run_can_be_cancelled_and_resumes_after_a_kill(browser, tmp_path):  # noqa: F811
    (tmp_path / "country").mkdir()
    (tmp_path / "country" / "districts.csv").write_text(DISTRICTS.replace("Nb", "Population"), encoding="utf-8")
    (tmp_path / "country" / "plan.yaml").write_text("tables: districts.csv\ndraws: 50")
    with served(tmp_path) as (_, address), visited(browser, address, "country") as page:
        page.get_by_text("needs 1,400 runs").wait_for()
        page.get_by_role("button", name="Run", exact=True).press("Enter")
        page.get_by_role("button", name="Cancel").press("Enter")
        page.get_by_text("What is done is kept").wait_for()
        page.get_by_role("button", name="Run", exact=True).press("Enter")
        page.get_by_role("progressbar").wait_for()
    with served(tmp_path) as (_, address), visited(browser, address, "country") as page:
        page.get_by_text("95% of draws").first.wait_for()
