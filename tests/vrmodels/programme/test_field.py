"""`assumptions: field`: its defaults, what it draws, and what its pages must say."""

from datetime import date

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import vrflows
from tests.vrmodels.programme.scenarios import EVERLASTING, survival
from vrcatalogs.prepare.field import fitted_draws
from vrflows.experiment.loading import load_experiment
from vrflows.report.stories.programme import tell
from vrflows.report.study import Study
from vrflows.store.results import model_of
from vrmodels.core.values import Values
from vrmodels.trials.places import centre

PLACE = {"precision": "fast", "prevalence": 0.3, "resistance": 0.4, "earlier_coverage": 0.8, "duration": 6}


def experiment(policies=("standard_nets", "pyrrole_nets"), parameters=None, **sections):
    return {"model": "programme", "policies": list(policies), "parameters": PLACE | (parameters or {}), **sections}


def drawn(**changes):
    return load_experiment(experiment(**{"sample": {"n": 40}} | changes)).samples


def notes(results):
    return " ".join(note for table in model_of(results).summarise(results) for note in table.notes)


@pytest.mark.parametrize(("model", "chosen"), [("programme", {}), ("transmission", {"assumptions": "field"})])
def test_the_defaults_are_the_centre_of_the_fit(model, chosen):
    values = Values(load_experiment({"model": model}).model.parameters, 1, chosen)
    expected = centre(fitted_draws())
    assert_allclose([values.get(name) for name in expected], list(expected.values()), rtol=5e-3)


def test_paper_gives_the_check_of_the_specification_under_both_kinds_of_genetics():
    check = EVERLASTING | {
        "assumptions": "paper",
        "resistance": 0.5,
        "coverage": 0.5,
        "duration": 5,
        "precision": "fast",
    }
    polygenic = vrflows.simulate("programme", "standard_nets", parameters=check)
    genes = vrflows.simulate(
        "programme", "standard_nets", parameters=check, genetics="major_genes", match_generations=10
    )
    assert_allclose([survival(polygenic)[-1], survival(genes)[-1]], [0.6015, 0.6034], atol=1e-4)


def test_a_sample_draws_the_field_unless_it_opts_out_or_brings_its_own_design(tmp_path):
    own = {"n": 8, "parameters": {"treated": {"uniform": [0.2, 0.5]}}}
    assert {"spray_efficacy", "wash_rho", "exposure_scaling", "chlorfenapyr.heritability"} < set(
        drawn(sample=own).names
    )
    assert "published: []" in " ".join(drawn(sample=own).notes)
    (tmp_path / "table.csv").write_text("treated\n0.2\n0.3\n")
    for sample in (own | {"published": []}, own | {"method": "saltelli"}, {"table": str(tmp_path / "table.csv")}):
        assert drawn(sample=sample).names == ["treated"]
    assert drawn(sample=own, parameters={"assumptions": "paper"}).names == ["treated"]


def test_what_the_experiment_sets_is_not_drawn():
    policies = ["pyrrole_nets", "spray_rotation"]
    set_aside = {"spray_efficacy", "clothianidin.efficacy_odds", "chlorfenapyr.heritability"}
    assert set_aside < set(drawn(policies=policies).names)
    names = drawn(policies=policies, parameters={"spray_efficacy": 1, "heritability": 0.1}).names
    assert not set_aside & set(names)


def test_half_of_the_draws_have_major_genes_and_start_as_the_others_do():
    results = vrflows.compute(experiment(sample={"n": 20}, outputs=["bioassay_survival", "allele_frequency"]))
    has_genes = results.genetics == "major_genes"
    assert has_genes.sum() == 10
    assert (results.allele_frequency.notnull().all(["policy", "generation", "site", "insecticide"]) == has_genes).all()
    assert_allclose(survival(results).sel(generation=1), 0.4)
    assert np.isfinite(results.cases).all()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"policies": ["pyrrole_nets", "spray_sequence"]}, "at most 4 active ingredients, and there are 5"),
        ({"parameters": {"cross_resistance": -0.1}}, "may be negative"),
        ({"grid": {"cross_resistance": [0.1, -0.1]}}, "may be negative"),
        ({"sample": {"n": 9, "parameters": {"cross_resistance": {"uniform": [-0.1, 0.1]}}}}, "may be negative"),
        ({"outputs": ["mean_score"]}, "`mean_score` has no meaning"),
        ({"parameters": {"exposure_scaling": 5}}, "sets the pace"),
    ],
)
def test_the_draws_stay_polygenic_where_genes_cannot_apply(changes, cause):
    samples = drawn(**changes)
    assert "genetics" not in samples.names
    assert cause in " ".join(samples.notes)


def test_spraying_on_top_of_nets_is_not_a_near_certain_end_to_malaria():
    results = vrflows.compute(experiment(["standard_nets", "standard_nets_and_spray"], sample={"n": 200}))
    nets, sprayed = results.clinical_incidence.isel(year=[3, 4]).sum("year")
    cut = 1 - sprayed / nets
    assert cut.mean() < 0.8
    assert cut.quantile(0.025) < 0.5


@given(
    better=st.sampled_from(["coverage", "retention", "susceptible_half_life", "resistance"]),
    levels=st.lists(st.floats(0.02, 0.98), min_size=2, max_size=2).map(sorted),
    eir=st.floats(0.5, 300),
    resistance=st.floats(0, 0.98),
    policy=st.sampled_from(["standard_nets", "pbo_nets", "pyrrole_nets"]),
    season=st.sampled_from(["perennial", "strongly_seasonal"]),
    assumptions=st.sampled_from(["field", "paper"]),
    model=st.sampled_from(["transmission", "programme"]),
)
def test_a_better_net_never_gives_more_cases_in_its_first_cycle(
    better, levels, eir, resistance, policy, season, assumptions, model
):
    scale = {"retention": 8, "susceptible_half_life": 8}.get(better, 1)
    worse, improved = (scale * level for level in (levels[::-1] if better == "resistance" else levels))
    place = {"eir": eir, "resistance": resistance, "seasonality": season, "assumptions": assumptions}
    place |= {"duration": 3, "precision": "fast", "net_model": "churcher_2024"}
    before, after = (
        float(vrflows.simulate(model, policy, parameters=place | {better: level}).clinical_incidence.sum())
        for level in (worse, improved)
    )
    assert after <= before * (1 + 1e-5)  # single precision


@pytest.fixture(scope="module")
def spraying_wins():
    policies = ["standard_nets", "standard_nets_and_spray"]
    return vrflows.compute(
        experiment(policies, {"pirimiphos_methyl.price": 0, "clothianidin.price": 0}, sample={"n": 40})
    )


def test_the_headline_has_a_range_and_is_followed_by_its_caveats_and_whos_advice(spraying_wins):
    headline, doubts, chance, *rest = tell(Study(spraying_wins)).findings
    assert "“standard_nets_and_spray” is the best value" in headline
    assert "in 95% of the runs" in headline
    assert "nothing to 18%" in doubts
    assert "against WHO's advice, which is not to add spraying" in doubts
    assert "100%" not in chance
    assert "held the observed effect in 13 of 16" in chance
    assert any("leaves behind, over 3 further years" in sentence for sentence in rest)
    assert any(sentence.startswith("The unknown that matters most") for sentence in rest)


@pytest.mark.parametrize(("season", "warns"), [("perennial", True), ("strongly_seasonal", False)])
def test_chemoprevention_without_a_season_goes_against_whos_advice(season, warns):
    place = {"seasonality": season, "willingness_to_pay": 1e5}
    results = vrflows.compute(experiment(["pyrrole_nets", "pyrrole_nets_and_smc"], place))
    assert ("keeps seasonal chemoprevention" in notes(results)) == warns


@pytest.mark.parametrize(("prevalence", "warns"), [(0.3, False), (0.6, True)])
def test_deaths_are_doubted_where_transmission_is_intense(prevalence, warns):
    results = vrflows.compute(experiment(parameters={"prevalence": prevalence}))
    for text in (notes(results), " ".join(tell(Study(results)).findings)):
        assert ("save few lives or none" in text) == warns
        assert "times WHO's estimates" in text


def test_ranges_that_leave_the_field_out_say_so():
    sample = {"n": 8, "method": "saltelli", "parameters": {"treated": {"uniform": [0.2, 0.5]}}}
    results = vrflows.compute(experiment(sample=sample))
    for text in (notes(results), " ".join(tell(Study(results)).findings)):
        assert "leave out how well products work in the field" in text


def test_transmission_names_the_fields_net_model_and_how_its_ranges_held():
    sample = {"n": 4, "published": ["field"]}
    parameters = {"assumptions": "field", "precision": "fast", "duration": 2}
    said = notes(vrflows.compute({"model": "transmission", "parameters": parameters, "sample": sample}))
    assert "Net model: churcher_2024." in said
    assert "churcher_2016" not in said
    assert "13 of 16" in said


def test_the_terminal_says_the_same(spraying_wins):
    ranking = model_of(spraying_wins).summarise(spraying_wins)[0]
    assert "of it left behind" in ranking.header
    assert not any("100%" in cell for row in ranking.rows for cell in row[:3])
    assert all(words in " ".join(ranking.notes) for words in ("nothing to 18%", "WHO's advice", "matters most"))


def test_the_unknown_that_decides_the_choice_is_named_in_plain_words():
    sample = {
        "n": 60,
        "published": [],
        "parameters": {"pbo_advantage": {"uniform": [0, 1]}, "wash_rho": {"uniform": [-3.1, -3]}},
    }
    results = vrflows.compute(experiment(["standard_nets", "pbo_nets"], {"willingness_to_pay": 50}, sample=sample))
    assert "matters most to the choice is how much better PBO nets kill the local mosquitoes" in notes(results)


def test_what_is_left_behind_counts_in_the_ranking():
    late = {"late": {"campaigns": [{"years": [0, 3.9], "product": "pbo_net"}]}}
    once = {"once": {"campaigns": [{"years": [0], "product": "pbo_net"}]}}

    def best(follow_up):
        results = vrflows.compute(
            experiment(parameters={"duration": 4, "follow_up": follow_up}) | {"policies": once | late}
        )
        return model_of(results).summarise(results)[0].rows[0][1], notes(results)

    assert best(0)[0] == "once"
    assert best(3)[0] == "late"
    assert "Without it, 'once' would be best" in best(3)[1]


def test_levels_of_resistance_that_were_calibrated_apart_are_flagged():
    grid = experiment(grid={"resistance": [0.1, 0.8]})
    del grid["parameters"]["resistance"]
    assert "The levels are different places" in notes(vrflows.compute(grid))


@pytest.mark.parametrize(
    ("dates", "parameters"),
    [
        ({"start": 2027, "survey": "2025-07"}, {"prevalence_year": -2 + 6.5 / 12}),
        ({"start": 2027, "survey": 2025}, {"prevalence_year": -1, "prevalence_window": 1}),
        ({"start": 2027, "bioassays": 2022}, {"resistance_age": 4.5}),
    ],
)
def test_dates_give_the_years_before_the_start(dates, parameters):
    dated, stated = vrflows.compute(experiment(dates=dates)), vrflows.compute(experiment(parameters=parameters))
    xr.testing.assert_allclose(dated.cases, stated.cases, rtol=1e-3)


def test_a_file_of_bioassays_is_carried_forward_to_this_year_with_a_word_on_its_age():
    document = {"model": "programme", "bioassays": {"file": "example", "country": "Northland"}}
    prepared = load_experiment(document).document
    years = prepared["bioassays"]["starts"][0]["years"]
    assert_allclose(
        prepared["parameters"]["resistance_age"], max(date.today().year - np.mean(years) - 0.5, 0), atol=0.05
    )
    assert "years old at year 0" in load_experiment(document | {"dates": {"start": 2040}}).document["dates"]["notes"][0]
    as_published = load_experiment(document | {"parameters": {"assumptions": "paper"}}).document
    assert "resistance_age" not in as_published["parameters"]


@pytest.mark.parametrize(
    ("dates", "parameters", "message"),
    [
        ({"survey": "last May"}, {}, "dates.survey: expected a year such as 2024"),
        ({"survey": 2024}, {"prevalence_year": -1}, "also set in 'parameters'"),
        ({"start": 2027, "survey": "2028-10"}, {}, "must end before the plan starts in 2027"),
        ({"start": 27}, {}, "dates.start"),
    ],
)
def test_bad_dates_are_refused(dates, parameters, message):
    with pytest.raises(vrflows.InputError, match=message):
        load_experiment(experiment(parameters=parameters, dates=dates))


def test_paper_and_field_on_one_grid_are_told_apart():
    policies = ["standard_nets", "standard_nets_and_spray"]
    found = tell(Study(vrflows.compute(experiment(policies, grid={"assumptions": ["paper", "field"]})))).findings
    for name in ("paper", "field"):
        alone, *_ = tell(Study(vrflows.compute(experiment(policies, {"assumptions": name})))).findings
        assert f"With “{name}” assumptions: {alone}" in found
    assert not any("overstate what trials saw" in each for each in found if "“paper”" not in each)


def test_the_fields_draws_under_paper_do_not_claim_its_validation():
    sample = {"n": 4, "published": ["field"]}
    said = notes(vrflows.compute(experiment(parameters={"assumptions": "paper"}, sample=sample)))
    assert "no trial has tested" in said
    assert "13 of 16" not in said


@pytest.mark.parametrize(("others", "warns"), [({}, True), ({"retention": 2}, False)])
def test_one_nets_fixed_retention_among_drawn_ones_is_pointed_out(others, warns):
    said = " ".join(drawn(parameters={"pyrrole_net.retention": 2.4} | others).notes)
    assert ("`pyrrole_net.retention` is as you gave it" in said) == warns


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dates": {"start": 2027, "survey": 2010}}, "more than five years old"),
        ({"dates": {"start": 2027, "bioassays": 2030}}, "dated after year 0"),
        ({"parameters": {"eir": 20}}, "The date of the survey has no effect"),
        ({"parameters": PLACE | {"prevalence": 0.002}}, "cannot value elimination"),
    ],
)
def test_doubtful_inputs_get_a_word(changes, words):
    usual = experiment(dates={"start": 2027, "survey": 2025, "bioassays": 2027})
    assert words in notes(vrflows.compute(usual | changes))
    assert words not in notes(vrflows.compute(usual))


@pytest.mark.parametrize(("product", "warns"), [("clothianidin", True), ("pbo_net", False)])
def test_transmission_doubts_spraying_too(product, warns):
    policies = {"only": {"campaigns": [{"years": [0], "product": product}]}}
    results = vrflows.compute({"model": "transmission", "policies": policies, "parameters": {"duration": 1}})
    assert ("Spraying may do much less" in notes(results)) == warns
