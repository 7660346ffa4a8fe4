import pytest

from vrflows.report.locale import ENGLISH
from vrflows.studies.allocation.decision import parse_decision
from vrflows.web.app import country_reading
from vrflows.web.app.country_plan import ROLES, CountryPlan
from vrflows.web.markup import render
from vrmodels import InputError

TABLE = b"district,population,prevalence (%),other (%)\nA,1000,20,5\nB,2000,30,6\n"


@pytest.fixture
def plan(tmp_path):
    plan = CountryPlan(tmp_path / "country")
    plan.open()
    plan.add({"mine.csv": TABLE}, ENGLISH)
    return plan


def test_a_first_upload_replaces_the_example_and_later_ones_join_it(plan):
    plan.add({"Bioessais.xlsx": b"", "map.shp": b"", "map.dbf": b""}, ENGLISH)
    roles = {"mine.csv": "districts", "Bioessais.xlsx": "bioassays", "map.shp": "boundaries", "map.dbf": ""}
    assert plan.files() == roles
    assert "made_up" not in plan.content


def test_starting_again_deletes_nothing_of_the_users(plan, tmp_path):
    plan.start_again()
    assert plan.is_example
    assert (tmp_path / "country-1" / "mine.csv").read_bytes() == TABLE


@pytest.mark.parametrize("key", ["tables", "boundaries", "bioassays", "names", "experiment", "own_plan"])
@pytest.mark.parametrize("is_absolute", [True, False])
def test_an_uploaded_plan_reads_nothing_outside_its_folder(plan, tmp_path, key, is_absolute):
    (tmp_path / "outside.csv").write_bytes(TABLE)
    keys = {"tables": "mine.csv", "budget": 5, key: tmp_path / "outside.csv" if is_absolute else "../outside.csv"}
    with pytest.raises(InputError, match="outside the plan's folder"):
        plan.add({"plan.yaml": "\n".join(f"{name}: {value}" for name, value in keys.items()).encode()}, ENGLISH)
        parse_decision(plan.load(), plan.terms())


def test_a_bad_plan_file_loses_nothing(plan):
    with pytest.raises(InputError, match=r"plan\.yaml"):
        plan.add({"plan.yaml": b"tables: [", "mine.csv": b""}, ENGLISH)
    assert plan.load().districts == ["A", "B"]


def test_a_column_can_be_corrected_and_left_to_the_reader_again(plan):
    plan.name_column(0, "other (%)", "prevalence")
    assert plan.load().of_districts("prevalence") == pytest.approx([0.05, 0.06])
    plan.name_column(0, "other (%)", "last_campaign")
    reading = country_reading.read(plan)
    assert reading.error and "other (%)" in [column.header for column in reading.files[0].columns]
    plan.name_column(0, "other (%)", "")
    assert plan.load().of_districts("prevalence") == pytest.approx([0.2, 0.3])


def test_a_new_budget_keeps_the_shares_of_grant_cycles(plan):
    plan.set("budget", {"2027-2029": "1M", "2030-2032": "3M"})
    plan.set_budget(2e6)
    assert [cycle.amount for cycle in parse_decision(plan.load()).budgets] == [0.5e6, 1.5e6]


def test_new_grant_cycles_share_the_budget_by_their_years_and_bad_ones_change_nothing(plan):
    plan.set("budget", "4M")
    plan.set_cycles(["2030", "2027-29"])
    assert plan.cycles == {"2027-2029": 3e6, "2030-2030": 1e6}
    with pytest.raises(InputError, match="overlap"):
        plan.set_cycles(["2027-2029", "2029-2031"])
    plan.set_budget(0)
    plan.set_budget(8e6)
    assert [cycle.amount for cycle in parse_decision(plan.load()).budgets] == [6e6, 2e6]
    plan.set_cycles([])
    assert plan.content["budget"] == 8e6


def test_a_file_whose_name_differs_only_in_case_takes_the_place_of_the_first(plan):
    plan.add({"MINE.CSV": b"district,population,prevalence\nB,1000,30%\n"}, ENGLISH)
    assert plan.files() == {"mine.csv": "districts"} and b"B,1000" in (plan.folder / "mine.csv").read_bytes()


def test_a_yaml_file_that_is_no_plan_is_said_to_be_unused_until_the_plan_names_it(plan):
    plan.add({"one-place.yaml": b"model: programme", "country.yml": b"tables: mine.csv"}, ENGLISH)
    shown = render("country_files", ENGLISH, plan=plan, roles=ROLES)
    assert "one-place.yaml is not used" in shown and "country.yml is not used" not in shown
    plan.set("experiment", "one-place.yaml")
    assert plan.unused_yaml() == []


def test_a_price_reaches_the_experiment(plan):
    plan.set_prices({"pbo_net": 1.25})
    assert plan.prices == {"pbo_net": 1.25}
    assert plan.load().setting("pbo_net.price") == 1.25


@pytest.mark.parametrize(
    ("header", "treated", "advice"),
    [
        ("Nb", [], "choose it under “How the files were read”"),
        ("Nb", ["Banfora", "Koudougou"], "choose it under “How the files were read”"),
        ("population", ["Elsewhere"], "choose it under “How the files were read”"),
        ("population", ["Banfora", "Koudougu"], "reject each under “Names”"),
    ],
)
def test_a_refusal_points_to_the_screen_and_not_to_a_flag_or_yaml(tmp_path, header, treated, advice):
    plan = CountryPlan(tmp_path / "country")
    plan.open()
    plan.add({"mine.csv": f"district,{header},prevalence (%)\nBanfora,800,30\nKoudougou,900,20".encode()}, ENGLISH)
    if treated:
        rows = "".join(f"{name},40\n" for name in treated)
        plan.add({"care.csv": f"district,treated (%)\n{rows}".encode()}, ENGLISH)
    assert country_reading.naming_lists(str(country_reading.read(plan).error)).endswith(advice)
