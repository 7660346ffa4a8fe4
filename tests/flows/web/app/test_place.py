import pytest

import vrflows
from vrflows.report.locale import ENGLISH, Locale
from vrflows.report.study import Study
from vrflows.web.app.place_form import EXAMPLE, POLICIES, PRICES, experiment_of
from vrflows.web.app.place_ranking import Ranking
from vrflows.web.markup import render


@pytest.fixture(scope="module")
def results():
    answers = EXAMPLE | {"policies": POLICIES, "duration": 3, "seasonality": "strongly_seasonal"}
    return vrflows.compute(experiment_of(answers | dict.fromkeys(PRICES, 3), with_range=False))


def test_the_ranking_and_its_caveats_are_the_commands(results):
    commanded, *_ = Study(results).model.summarise(results)
    ranking = Ranking(results)
    assert [ranking.policies[row] for row in ranking.order] == [policy for _, policy, *_ in commanded.rows]
    assert commanded.notes[0] in ranking.cautions(ENGLISH)


def test_a_local_currency_is_shown_with_its_rate(results):
    shown = render("place", Locale("fr", "<b>", 600), ranking=Ranking(results), is_page=False)
    assert "150\u202f000\u00a0&lt;b&gt;" in shown and "taux de 600 &lt;b&gt;" in shown


@pytest.mark.parametrize("policy", POLICIES[1:])
def test_no_ticked_policy_leaves_an_input_that_the_model_refuses(policy):
    from vrflows.engine.plan import make_plan
    from vrflows.experiment.loading import load_experiment

    answers = EXAMPLE | {"policies": ["none", policy]} | dict.fromkeys(PRICES, 3)
    assert make_plan(load_experiment(experiment_of(answers, with_range=False))).layout.runs == 2


@pytest.mark.parametrize(("source", "is_lowered"), [("survey", True), ("modelled", False)])
def test_only_one_survey_is_read_lower(source, is_lowered):
    answers = EXAMPLE | {"prevalence": 50, "prevalence_source": source, "earlier_coverage": 0, "duration": 1}
    results = vrflows.compute(experiment_of(answers | {"policies": ["none", "pbo_nets"]}, with_range=False))
    without_nets = results["prevalence_2_10"].sel(policy="none").mean().item()
    assert without_nets == pytest.approx(0.44 if is_lowered else 0.5, abs=0.005)
    assert any("fall back" in each for each in Ranking(results).cautions(ENGLISH)) == is_lowered


@pytest.mark.parametrize(("prevalence", "is_close"), [(25, False), (80, True)])
def test_a_close_call_is_named_with_what_would_be_worth_measuring(prevalence, is_close):
    answers = EXAMPLE | {"prevalence": prevalence, "policies": ["standard_nets", "pyrrole_nets"]}
    ranking = Ranking(vrflows.compute(experiment_of(answers)))
    headline, *_, unknown = ranking.findings(ENGLISH)
    assert ("too close to call" in headline) == is_close
    assert unknown.startswith("The unknown that matters most")
    assert ranking.findings(Locale("fr"))[-1].startswith("L’inconnue qui pèse le plus")
    assert "Of it, left behind" in [column.label for column in ranking.sheet(ENGLISH).columns]
