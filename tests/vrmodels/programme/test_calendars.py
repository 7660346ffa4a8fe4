"""The past, the background, medicines and the years of follow-up."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.vrmodels.programme.scenarios import calendar, run, slot, survival
from vrflows import InputError

PLACE = {"duration": 3, "prevalence": 0.3, "resistance": 0.4, "population": 1e6, "discount_rate": 0}


def test_use_decides_the_protection_and_coverage_the_cost():
    everybody, half = (run("standard_nets", PLACE | {"coverage": 0.8, "use_given_access": use}) for use in (1, 0.5))
    fewer = run("standard_nets", PLACE | {"coverage": 0.4, "use_given_access": 1})
    assert half.programme_cost == everybody.programme_cost == 2 * fewer.programme_cost
    assert_allclose([half.cases, *survival(half)], [fewer.cases, *survival(fewer)], rtol=1e-12)


def test_the_last_campaign_dates_the_earlier_nets():
    stated = {"campaigns": [{"years": [-4, -1], "product": "standard_net", "coverage": 0.7}], **slot("pbo_net")}
    assert run("pbo_nets", PLACE | {"earlier_coverage": 0.7, "last_campaign": -1}).cases == run(stated, PLACE).cases


def test_two_campaigns_come_before_an_old_survey():
    stated = {"campaigns": [{"years": [-9, -6, -3], "product": "standard_net", "coverage": 0.7}], **slot("pbo_net")}
    place = PLACE | {"prevalence_year": -4}
    assert run("pbo_nets", place | {"earlier_coverage": 0.7}).cases == run(stated, place).cases


def test_old_bioassays_are_carried_forward_under_the_earlier_nets():
    place = {"eir": 10, "resistance": 0.4, "coverage": 0.7}
    carried = run("standard_nets", place | {"duration": 3, "earlier_coverage": 0.7, "resistance_age": 3})
    from_then = run("standard_nets", place | {"duration": 6})
    assert survival(carried)[0] > 0.42
    assert_allclose(survival(carried), survival(from_then)[30:], rtol=1e-12)


def test_a_background_protects_like_a_policy_and_costs_nothing():
    deliveries = {"campaigns": [{"years": {"from": -2, "every": 1}, "product": "smc", "timing": "season"}]}
    place = PLACE | {"seasonality": "strongly_seasonal", "burn_in": 1}
    behind = run("standard_nets", place | {"background": deliveries})
    bought = run(deliveries | slot("standard_net"), place)
    assert behind.cases == bought.cases
    assert behind.programme_cost == run("standard_nets", place).programme_cost < bought.programme_cost


def test_a_policy_replaces_the_backgrounds_deliveries_of_its_own_kind():
    spraying = {"years": {"from": -2, "every": 1}, "product": "bendiocarb"}
    place = PLACE | {"follow_up": 0}
    behind = run(slot("clothianidin"), place | {"background": {"campaigns": spraying}})
    assert behind.cases == run({"campaigns": spraying | {"years": [-2, -1]}, **slot("clothianidin")}, place).cases


def test_chemoprevention_is_paid_by_the_course_for_the_children_of_its_ages():
    results = run(slot("smc"), PLACE, outputs=["units", "spending", "delivered"])
    courses = 4 * 0.8 * 1e6 * (np.exp(-0.25 / 21) - np.exp(-5 / 21))
    assert_allclose(results.units.sel(product="smc"), courses)
    assert_allclose(results.spending, 0.9075 * courses)


def test_a_vaccine_is_paid_by_the_dose_with_its_delivery():
    policy = {"continuous": [{"product": "r21", "coverage": 0.5, "start": 1.5}]}
    results = run(policy, PLACE, outputs=["spending_by_product"])
    doses = 0.5 * 1e6 / 21 * np.exp(-0.5 / 21) * 3.8
    assert_allclose(results.spending_by_product.sel(product="r21"), (4 + 3) * doses * np.array([0, 0.5, 1]))


def test_the_follow_up_is_the_rest_of_a_longer_run_under_the_common_nets():
    place = PLACE | {"discount_rate": 0.05, "duration": 4}
    own = [{"years": [0, 3], "product": "pbo_net"}, {"years": [0, 1, 2, 3], "product": "bendiocarb"}]
    followed = run({"slots": [{"products": ["pbo_net"]}, {"products": ["bendiocarb"]}]}, place | {"follow_up": 5})
    longer = run(
        {"campaigns": [*own, {"years": [6], "product": "standard_net"}]}, place | {"duration": 9, "follow_up": 0}
    )
    for name in ("cases", "deaths", "dalys"):
        assert_allclose(followed[name] + followed[f"later_{name}"], longer[name], rtol=1e-12)
    care = longer.cost - longer.programme_cost
    assert_allclose(followed.cost - followed.programme_cost + followed.later_cost, care, rtol=1e-9)
    assert max(calendar(followed)) == 3


def test_the_follow_up_changes_nothing_before_the_horizon():
    policy = {**slot("pbo_net"), "continuous": [{"product": "r21"}, {"product": "standard_net", "rate": 0.1}]}
    without, with_it = (run(policy, PLACE | {"follow_up": years}) for years in (0, 3))
    later = [name for name in without.data_vars if name.startswith("later_")]
    assert without.drop_vars(later).equals(with_it.drop_vars(later))
    assert without.later_cases == 0 < with_it.later_cases


def test_treatment_that_changes_is_costed_year_by_year():
    results = run("none", PLACE | {"treated": {0.999: 0.2, 1: 0.6}, "severe_case.price": 0})
    cases = 1e3 * results.clinical_incidence
    assert_allclose(results.cost, 4.34 * (0.2 * cases[0] + 0.6 * cases[1:].sum()), rtol=1e-9)


def test_a_net_that_has_lost_its_pbo_selects_as_a_standard_net():
    def path(product, **more):
        return survival(run(slot(product), PLACE | more)).values

    assert_allclose(path("pbo_net", pbo_half_life=0.01)[-1], path("standard_net")[-1], atol=1e-3)
    assert abs(path("pbo_net", pbo_half_life=1e9)[-1] - path("standard_net")[-1]) > 5e-3


def test_only_walls_that_work_and_are_rested_on_select():
    def path(**place):
        return survival(run(slot("bendiocarb"), PLACE | {"spray_coverage_loss": 0} | place), "bendiocarb")

    weak = path(spray_coverage=0.8, spray_efficacy=0.5, indoor_resting=0.5)
    assert_allclose(weak, path(spray_coverage=0.2, spray_efficacy=1, indoor_resting=1), rtol=1e-9)
    own_odds = {"bendiocarb.efficacy_odds": 1 / 4}
    assert_allclose(weak, path(spray_coverage=0.8, spray_efficacy=0.8, indoor_resting=0.5, **own_odds), rtol=1e-9)
    assert path(spray_coverage_loss=0.1)[-1] < path()[-1]


@pytest.mark.parametrize(
    ("policy", "parameters", "message"),
    [
        (slot("r21"), {}, "goes under `continuous`"),
        (slot("smc", rule="sequence"), {}, "takes one product and no rule"),
        (slot("smc", "pbo_net"), {}, "one kind of product"),
        ("none", {"background": {"campaigns": {"years": [0], "product": "pbo_nets"}}}, "did you mean 'pbo_net'"),
        (
            "none",
            {"background": {"campaigns": {"years": [-2], "product": "pbo_net"}}, "earlier_coverage": 0.5},
            "deliveries before year 0 already",
        ),
    ],
)
def test_what_cannot_be_delivered_is_refused(policy, parameters, message):
    with pytest.raises(InputError, match=message):
        run(policy, parameters)
