"""The mechanisms of the field, each against a closed form or a plain case that it must reduce to."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.vrmodels.transmission.scenarios import USUAL, nets, run
from vrflows import simulate
from vrflows.experiment.loading import load_experiment
from vrmodels.core.values import Values
from vrmodels.transmission.courses import Courses
from vrmodels.transmission.mosquitoes import IN_USE, LETS_THROUGH, REPELS
from vrmodels.transmission.seasons import Season, habitat_under


def assert_same(first, second, rtol=1e-9):
    xr.testing.assert_allclose(first[USUAL], second[USUAL], rtol=rtol, atol=0)


def cover(policy, **chosen):
    """What the first stratum's nets and walls do, on each day of three years."""
    model = load_experiment({"model": "transmission", "policies": {"one": policy}}).model
    values = Values(model.parameters, 1, chosen | {"duration": 3})
    found = Courses(model.setup, model.plan("one", values)).course(0, []).stretches[-1].cover
    return found.nets[0, :, 0], found.walls[0, :, 0]


YEARS = (np.arange(3 * 365) + 0.5) / 365


def test_outdoor_biting_scales_every_species():
    indoors = 0.97 / (0.97 + 4 * 0.03)
    lower = {"gambiae.in_bed": 0.89 / 0.97 * indoors, "gambiae.indoors": indoors}
    policy = nets([0]), nets([1], "bendiocarb")
    assert_same(run(*policy, outdoor_biting_odds=4), run(*policy, parameters=lower))


def test_only_those_who_use_their_nets_are_protected():
    supply = {"product": "pbo_net", "rate": 0.2}
    half_use = run(nets([0, 3], coverage=0.9), continuous=[supply], use_given_access=0.5)
    assert_same(half_use, run(nets([0, 3], coverage=0.45), continuous=[supply | {"coverage": 0.5}]))


def test_surveyed_use_is_taken_as_it_is():
    surveyed = nets([0], use_by_month={6: 0.8, 18: 0.6})
    assert_same(run(surveyed, use_given_access=0.5), run(surveyed))


@pytest.mark.parametrize("net_model", ["churcher_2016", "churcher_2024"])
def test_a_pbo_net_is_a_standard_one_plus_its_fading_advantage(net_model):
    place = {"resistance": 0.7, "net_model": net_model}
    standard, lasting = (cover({"campaigns": nets([0], name)}, **place)[0] for name in ("standard_net", "pbo_net"))
    losing, _ = cover({"campaigns": nets([0], "pbo_net")}, pbo_half_life=1.5, **place)
    assert_allclose(losing, standard + (lasting - standard) * 2 ** (-YEARS[:, None] / 1.5), atol=1e-12)


def test_supplied_nets_lose_their_pbo_too():
    def supplied(product, **more):
        return cover({"continuous": {"product": product, "rate": 0.5}}, resistance=0.7, **more)[0]

    assert_allclose(supplied("pbo_net", pbo_half_life=1e9), supplied("pbo_net"), atol=1e-8)
    assert_allclose(supplied("pbo_net", pbo_half_life=0.01)[-1], supplied("standard_net")[-1], atol=0.01)
    assert_allclose(supplied("pbo_net", pbo_half_life=1)[:, IN_USE], supplied("pbo_net")[:, IN_USE], atol=1e-12)


def test_a_spray_spares_those_that_rest_outdoors():
    spray = {"campaigns": nets([0], "pirimiphos_methyl")}
    (_, full), (_, half) = cover(spray), cover(spray, indoor_resting=0.5)
    assert_allclose(1 - half[:, LETS_THROUGH], 0.5 * (1 - full[:, LETS_THROUGH]))
    assert_allclose(half[:, REPELS], full[:, REPELS])
    assert_allclose(cover(spray, indoor_resting=0.9, **{"gambiae.indoor_resting": 0.5})[1], half)


def test_houses_that_lose_their_spray_are_as_if_unsprayed():
    spray = {"campaigns": nets([0], "clothianidin")}
    (_, full), (_, less) = cover(spray), cover(spray, spray_efficacy=0.7, spray_coverage_loss=0.04)
    working = 0.7 * 0.96 ** (12 * YEARS)
    fed = [(1 - walls[:, REPELS]) * walls[:, LETS_THROUGH] for walls in (full, less)]
    assert_allclose(less[:, REPELS], working * full[:, REPELS])
    assert_allclose(fed[1], 1 - working + working * fed[0])


def test_a_sprays_own_odds_act_on_it_alone():
    campaigns = {"campaigns": [nets([0], "clothianidin"), nets([1], "bendiocarb")]}
    (_, own), (_, half), (_, more) = (
        cover(campaigns, spray_efficacy=efficacy, **{"bendiocarb.efficacy_odds": odds})
        for efficacy, odds in ((0.5, 3), (0.5, 1), (0.75, 1))
    )
    assert_allclose(own, np.where(YEARS[:, None] < 1, half, more))


def test_imported_infection_keeps_the_equilibrium_and_outlasts_any_control():
    assert_allclose(run(eir=20, imported_share=0.1).eir, 20, rtol=1e-10)
    perfect = {"perfect": {"kind": "net", "repelled": 0, "killed": 1, "half_life": 1e12}}
    housebound = {"gambiae": {"human_blood_index": 1, "in_bed": 1, "indoors": 1}}
    place = {"products": perfect, "vectors": housebound, "nets_lost": False}
    assert_allclose(run(nets([0], "perfect", coverage=1), eir=20, imported_share=0.1, **place).eir[-1], 2, rtol=1e-6)
    capped = run(nets([0], "perfect", coverage=1), eir=20, imported_share=0.1, imported_ceiling=0.5, **place)
    assert_allclose(capped.eir[-1], 1 / (1 / 2 + 1 / 0.5), rtol=1e-5)


def test_the_imported_share_is_of_the_eir_under_the_nets_that_were_there():
    def place(shift):
        campaigns = nets([shift - 6, shift - 3], coverage=0.6), nets([shift], "perfect", coverage=1)
        perfect = {"perfect": {"kind": "net", "repelled": 0, "killed": 1, "half_life": 1e12, "retention": 1e12}}
        housebound = {"gambiae": {"human_blood_index": 1, "in_bed": 1, "indoors": 1}}
        return run(*campaigns, products=perfect, vectors=housebound, imported_share=1e-4).eir

    assert_allclose(place(0)[-1], 1e-4 * place(6)[3:].mean(), rtol=0.01)


def test_permanent_habitat_damps_the_season_and_the_lag_moves_it():
    season = Season(mean=1, cos=(0.8,))
    rain_fed = habitat_under(season, 365, permanent=0, lag=0)
    assert_allclose(habitat_under(season, 365, permanent=0.25, lag=0), 0.25 + 0.75 * rain_fed)
    assert_allclose(habitat_under(season, 365, permanent=0, lag=30), np.roll(rain_fed, 30))


@pytest.mark.parametrize(("amplitude", "kept"), [(0.8, 1), (1, (0.6 - 0.25 - np.sqrt(0.5) / np.pi) / 0.15)])
def test_a_short_rainy_season_takes_permanent_habitat_away(amplitude, kept):
    season = Season(mean=1, cos=(amplitude,))  # its wettest quarter gets 1/4 + amplitude √½ / π of the rain
    found = habitat_under(season, 365, permanent=0.6, lag=0, dries_up=True)
    assert_allclose(found, habitat_under(season, 365, permanent=0.6 * kept, lag=0), atol=0.01)


def test_under_field_assumptions_a_short_rainy_season_keeps_its_peak_of_cases():
    """WHO advises chemoprevention where 60% of cases fall in four months, as in the Sahel."""
    place = {"assumptions": "field", "precision": "fast", "seasonality": "strongly_seasonal", "prevalence": 0.3}
    cases = simulate("transmission", "no_control", period="month", duration=1, **place).clinical_incidence.values
    assert max(np.roll(cases, shift)[:4].sum() for shift in range(12)) > 0.6 * cases.sum()


@pytest.mark.parametrize("net_model", ["churcher_2016", "churcher_2024"])
def test_a_place_changes_hut_mortality_by_its_odds_and_a_new_nets_advantage_in_proportion(net_model):
    def mortality(product, **place):
        return float(simulate("nets", product, resistance=0.8, net_model=net_model, **place).hut_mortality)

    standard, pbo, doubled = (
        mortality("standard_net"),
        mortality("pbo_net"),
        mortality("standard_net", net_mortality_odds=2),
    )
    assert_allclose(doubled / (1 - doubled), 2 * standard / (1 - standard))
    assert_allclose(mortality("pbo_net", pbo_advantage=0.5), (standard + pbo) / 2)


def test_the_field_takes_the_current_biting_shares_unless_the_user_changed_them():
    policy, field = (nets([0]), nets([1], "bendiocarb")), {"assumptions": "field"}
    assert_same(run(*policy, species="funestus", **field), run(*policy, species="funestus_current", **field))
    own = {"in_bed": 0.5, "indoors": 0.97}
    assert_same(
        run(*policy, vectors={"gambiae": {"in_bed": 0.5}}, **field),
        run(*policy, vectors={"gambiae_current": own}, species="gambiae_current", **field),
    )
