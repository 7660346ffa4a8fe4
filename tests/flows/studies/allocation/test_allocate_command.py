import itertools

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.vrmodels.programme.scenarios import COARSE, run
from vrflows.cli import execute

HEADER = "district,population,prevalence,resistance,net use\n"
ROWS = "Sèmè,200000,35,80,70\n=1+1,50000,12,20,60\nHills,90000,0.5,50,40\nIsland,10000,0,10,50\n"
POLICIES = ["none", "standard_nets", "pbo_nets", "pyrrole_nets_and_spray"]


@pytest.fixture
def allocate(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)

    def command(*flags, rows=ROWS, header=HEADER, budget="700000", **changes):
        experiment = {"model": "programme", "policies": POLICIES, "parameters": COARSE | {"duration": 3}} | changes
        (tmp_path / "options.yaml").write_text(yaml.safe_dump(experiment, sort_keys=False))
        (tmp_path / "districts.csv").write_text(header + rows, encoding="utf-8")
        status = execute(["allocate", "districts.csv", "--budget", budget, "--experiment", "options.yaml", *flags])
        return status, *capfd.readouterr()

    return command


def test_the_plan_is_the_best_of_all_plans_of_separately_run_districts(allocate):
    status, out, _ = allocate("--out", "plan.csv", "--curve", "curve.csv", "--options", "options.csv")
    cost, averted = np.zeros((2, 3, len(POLICIES)))
    for row, (people, prevalence, resistance, use) in enumerate(
        [(200_000, 0.35, 0.8, 0.7), (50_000, 0.12, 0.2, 0.6), (90_000, 0.005, 0.5, 0.4)]
    ):
        place = {"population": people, "prevalence": prevalence, "resistance": resistance, "least_eir": 1e-3}
        runs = [
            run(policy, place, duration=3, coverage=1, earlier_coverage=1, use_given_access=use) for policy in POLICIES
        ]
        cost[row], averted[row] = [r.spending.sum() for r in runs], [runs[0].cases - r.cases for r in runs]
    plans = [plan for plan in itertools.product(range(4), repeat=3) if cost[range(3), plan].sum() <= 700_000]
    best = max(plans, key=lambda plan: averted[range(3), plan].sum())

    plan, curve = pd.read_csv("plan.csv"), pd.read_csv("curve.csv")
    assert status == 0
    assert plan.district.tolist() == ["Sèmè", "'=1+1", "Hills", "Island"]
    assert plan.policy.tolist() == [*(POLICIES[index] for index in best), "none"]
    assert plan.cases_averted.sum() == pytest.approx(averted[range(3), best].sum())
    assert f"spends US$ {round(cost[range(3), best].sum(), -3):,.0f} of US$ 700,000" in out
    assert "Highs" not in out
    np.testing.assert_allclose(pd.read_csv("options.csv").cases_averted, [*averted.ravel(), 0, 0, 0, 0])
    assert curve.cases_averted.is_monotonic_increasing
    assert curve.cases_averted.iloc[[0, -1]].tolist() == pytest.approx([0, averted.max(axis=1).sum()])


def test_nets_are_bought_for_everybody_targeted_however_few_use_them(allocate):
    allocate("--options", "options.csv", rows="High,400000,30,50,70\nLow,400000,30,50,30\n")
    whole = pd.read_csv("options.csv").query("policy == 'standard_nets'")
    assert whole.cost.tolist() == pytest.approx([400_000 * 1.07 / 1.8 * (2.02 + 1.50)] * 2)
    assert whole.cases_averted.is_monotonic_decreasing
    allocate("--options", "options.csv", rows="Part,400000,30,50,30,50\n", header=HEADER.replace("\n", ",coverage\n"))
    part = pd.read_csv("options.csv").query("policy == 'standard_nets'")
    assert part.cost.item() == pytest.approx(whole.cost.iloc[0] / 2)


def test_draws_give_a_range_and_the_table_replaces_what_the_experiment_says_of_the_place(allocate):
    sample = {"n": 5, "parameters": {"retention": {"uniform": [2, 6]}, "prevalence": {"uniform": [0.1, 0.2]}}}
    status, out, _ = allocate("--years", "1", "--report", "plan.html", sample=sample, budget="0.7M")
    assert status == 0
    assert all(words in out for words in ("Over 1 year ", "of US$ 700,000", "95% of draws", "experiment's prevalence"))


def test_a_net_use_that_is_not_found_is_said_beside_the_finding(allocate):
    _, out, _ = allocate(header=HEADER.replace("net use", "Hab."), rows="A,18000,30,50,60\n")
    assert "Most districts have no `net_use`" in out
    assert "Columns not used: 'Hab.'" in out


def test_a_misspelt_column_is_proposed_and_its_lack_is_told_once(allocate):
    _, out, _ = allocate(header=HEADER.replace("resistance", "resistence"), rows="A,18000,30,20,60\n")
    assert "'resistence' is not used; did you mean 'resistance'?" in out
    assert out.count("Nothing says how resistant") == 1 and "no `resistance`" not in out
    assert "55% survival" in out


def test_whos_preference_for_chlorfenapyr_is_told_only_where_such_a_net_is_offered(allocate):
    pinned = {"rows": "A,18000,30,50,60\n"}
    assert "chlorfenapyr nets over PBO" in allocate("--pin", "A=pbo_nets", **pinned)[1]
    status, out, _ = allocate("--pin", "A=pbo_nets", policies=POLICIES[:3], **pinned)
    assert status == 0 and "chlorfenapyr nets over" not in out


def test_an_experiment_in_the_place_of_a_plan_gets_a_hint(tmp_path, capsys):
    (tmp_path / "mine.yaml").write_text("name: mine\nmodel: programme\n")
    assert execute(["allocate", str(tmp_path / "mine.yaml"), "--budget", "1M"]) == 2
    assert "`vr allocate DISTRICTS --experiment mine.yaml`" in capsys.readouterr().err


def test_a_column_of_coverage_sets_what_new_nets_reach(allocate):
    allocate("--options", "all.csv", header=HEADER.replace("\n", ",coverage\n"), rows="A,18000,30%,50%,0%,90%\n")
    assert pd.read_csv("all.csv").cost[1] == pytest.approx(10_000 * 1.07 * 0.9 * 3.52)


@pytest.mark.parametrize(
    ("flags", "changes", "message"),
    [
        ((), {"budget": "-5"}, "--budget"),
        ((), {"policies": POLICIES[1:], "budget": "10"}, "--budget: the cheapest plan costs"),
        ((), {"grid": {"treated": [0, 0.5]}}, "one scenario"),
        ((), {"model": "transmission", "policies": ["pbo_nets"]}, "model 'programme'"),
        ((), {"rows": ROWS + "hills,5,10,10,10\n"}, "line 6, column 'district': 'hills' is also on line 4"),
        ((), {"rows": ROWS + "Swamp,5000,99.9,10,90\n"}, "line 6: Swamp: the prevalence cannot be reached"),
        ((), {"rows": ROWS + "Gap,5000,,10,90\n"}, "line 6: Gap: it lacks a prevalence"),
        ((), {"rows": "A,5000,0.3,0.5,0.5\nB,5000,30,0.5,0.5\n"}, "percent or fraction"),
        ((), {"header": HEADER.replace("prevalence", "taux")}, "--column 'Your Name=prevalence'"),
        (("--out", "districts.csv"), {}, "this is the table of districts"),
        (("--supply", "pbo_net"), {}, "--supply: expected PRODUCT[:YEARS]=N"),
        (("--pin", "Hils=none"), {}, "--pin Hils: unknown district"),
        (("--currency", "600"), {}, "such as XOF=600"),
        (("--scheduler", "127.0.0.1:1"), {}, "give --store"),
        (("--curve", "plan.csv"), {}, "same name"),
        (
            (),
            {"parameters": COARSE | {"duration": 3, "prevalence_year": 1}, "rows": "A,1000,20,50,60\n"},
            "different places",
        ),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(allocate, tmp_path, flags, changes, message):
    status, _, error = allocate("--out", "plan.csv", *flags, **changes)
    assert status == 2
    assert message in error
    assert sorted(path.name for path in tmp_path.iterdir()) == ["districts.csv", "options.yaml"]
