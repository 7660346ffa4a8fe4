"""A high survey is read as a lower usual prevalence, and every summary says so."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit, logit
from scipy.stats import linregress

import vrflows
from vrflows.report.locale import Locale
from vrflows.report.stories import programme, transmission
from vrflows.report.study import Study
from vrflows.store.results import model_of
from vrflows.web.app.place_ranking import Ranking
from vrmodels.transmission.usual_level import HIGH_SURVEY
from vrmodels.trials.places import PRIORS

READ_LOWER = "tends to fall back"
FIELD = {"assumptions": "field", "precision": "fast", "duration": 2}


def steady_level(**parameters):
    results = vrflows.simulate("transmission", "no_control", parameters=FIELD | {"imported_share": 0} | parameters)
    return results.prevalence_2_10.values.ravel()[0]


def experiment(model, **parameters):
    return {"model": model, "policies": ["standard_nets", "pbo_nets"], "parameters": FIELD | parameters}


def told(results):
    """What the terminal says, and what the report does."""
    story = {"programme": programme, "transmission": transmission}[model_of(results).name].tell(Study(results))
    return " ".join(model_of(results).summarise(results)[0].notes), " ".join(story.findings)


@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_a_share_of_the_excess_over_30_percent_passes_as_a_logit(share):
    expected = expit(logit(0.6) - share * (logit(0.6) - logit(0.3)))
    assert_allclose(steady_level(prevalence=0.6, prevalence_year=-1, regression_to_mean=share), expected, atol=1e-3)


@pytest.mark.parametrize("chosen", [{}, {"regression_to_mean": 0.6}])
def test_the_sentence_gives_the_level_that_was_used(chosen):
    place = {"prevalence": 0.8, "prevalence_year": 0} | chosen
    results = vrflows.compute(experiment("transmission", **place))
    assert all(f"{steady_level(**place):.0%} for a survey's 80%" in text for text in told(results))


def test_in_a_grid_it_stands_under_the_table_that_it_concerns():
    results = vrflows.compute(experiment("programme", prevalence_year=-1) | {"grid": {"prevalence": [0.05, 0.55]}})
    [title] = [table.title for table in model_of(results).summarise(results) if READ_LOWER in " ".join(table.notes)]
    assert title.endswith("(prevalence 0.55)")


def test_a_share_that_is_set_for_an_undated_prevalence_is_said_to_be_idle():
    results = vrflows.compute(experiment("programme", prevalence=0.6, regression_to_mean=0.5))
    assert all("`regression_to_mean` had no effect" in text for text in told(results))


@pytest.mark.parametrize(
    "place",
    [
        {"prevalence": 0.6},
        {"prevalence": 0.6, "prevalence_year": 1, "prevalence_policy": "standard_nets"},
        {"prevalence": 0.6, "prevalence_year": -1, "regression_to_mean": 0},
        {"prevalence": 0.6, "prevalence_year": -1, "assumptions": "paper"},
        {"prevalence": 0.3, "prevalence_year": -1},
        {"prevalence": 0.05, "prevalence_year": -1},
    ],
)
def test_all_else_is_met_as_it_is_given(place):
    level = steady_level(**{name: value for name, value in place.items() if name != "prevalence_policy"})
    assert_allclose(level, place["prevalence"], atol=1e-3)
    assert not any(READ_LOWER in text for text in told(vrflows.compute(experiment("transmission", **place))))


@pytest.mark.parametrize("policies", [["standard_nets"], ["standard_nets", "pbo_nets"]])
@pytest.mark.parametrize("model", ["transmission", "programme"])
def test_the_terminal_and_the_report_say_that_a_survey_was_read_lower(model, policies):
    results = vrflows.compute(experiment(model, prevalence=0.5, prevalence_year=-1) | {"policies": policies})
    assert all(READ_LOWER in text for text in told(results))


@pytest.mark.parametrize("model", ["transmission", "programme"])
def test_new_places_that_cannot_reach_the_prevalence_are_kept_and_counted(model):
    results = vrflows.compute(experiment(model, prevalence=0.85) | {"sample": {"n": 20, "published": ["field"]}})
    share = float(np.isclose(results.starting_eir.isel(policy=0), 2000).mean())
    assert 0 < share < 1
    assert np.isfinite(results.clinical_incidence).all()
    assert all(f"{share:.0%} of the runs the model cannot reach" in text for text in told(results))


@pytest.mark.parametrize(("prevalence", "is_reached"), [(0.002, True), (0.97, False)])
def test_results_are_disowned_only_if_most_places_cannot_have_the_prevalence(prevalence, is_reached):
    results = vrflows.compute(experiment("programme", prevalence=prevalence) | {"sample": {"n": 10}})
    for text in told(results):
        assert ("cannot reach" not in text, "Do not use these results" not in text) == (is_reached, is_reached)


def test_the_app_says_both_in_french():
    surveyed = experiment("programme", prevalence=0.95, prevalence_year=-1) | {"sample": {"n": 20}}
    cautions = " ".join(Ranking(vrflows.compute(surveyed)).cautions(Locale("fr")))
    assert "tend à redescendre" in cautions
    assert "le modèle n’atteint pas la prévalence" in cautions


def test_the_threshold_and_the_prior_are_those_of_nigerias_two_surveys(shared_data):
    table = pd.read_csv(shared_data / "countries" / "nigeria" / "prevalence_data.csv")
    by_state = logit(table.pivot_table("prev_u5_state", "state", "year") / 100)
    line, prior = linregress(by_state[2018], by_state[2021]), PRIORS["regression_to_mean"]
    assert_allclose(expit(line.intercept / (1 - line.slope)), HIGH_SURVEY, atol=0.01)
    assert_allclose(1 - line.slope + 1.96 * line.stderr * np.array([-1, 1]), [prior.low, prior.high], atol=0.01)
