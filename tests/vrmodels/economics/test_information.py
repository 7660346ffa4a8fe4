import numpy as np
from numpy.testing import assert_allclose

from vrmodels.economics.information import value_of_knowing, value_of_knowing_all

FIRST, SECOND, IDLE = np.random.default_rng(0).normal(size=(3, 20_000))
BENEFIT = np.array([np.zeros(20_000), 3 * FIRST + 4 * SECOND])


def test_a_normal_gain_with_a_mean_of_zero_is_worth_its_known_spread_over_root_two_pi():
    worth = [
        value_of_knowing(BENEFIT, FIRST).worth,
        value_of_knowing(BENEFIT, SECOND).worth,
        value_of_knowing_all(BENEFIT).worth,
    ]
    assert_allclose(worth, np.array([3, 4, 5]) / np.sqrt(2 * np.pi), rtol=0.05)
    assert_allclose(value_of_knowing(BENEFIT, FIRST).explains, 9 / 25, atol=0.03)


def test_an_input_that_does_not_matter_is_worth_next_to_nothing():
    assert value_of_knowing(BENEFIT, IDLE).worth < 0.05


def test_nothing_is_worth_knowing_if_one_policy_always_wins():
    sure = BENEFIT + np.array([[0], [100]])
    assert value_of_knowing(sure, SECOND).worth == value_of_knowing_all(sure).worth == 0


def test_the_luckiest_of_thirty_idle_inputs_is_seldom_clearly_worth_knowing():
    random, seems, is_clear = np.random.default_rng(1), 0, 0
    for _ in range(40):
        benefit = np.array([np.zeros(100), random.normal(0.5, 1, 100)])
        found = [value_of_knowing(benefit, values) for values in random.normal(size=(30, 100))]
        luckiest = max(found, key=lambda each: each.worth)
        seems += luckiest.worth > 0.05 * value_of_knowing_all(benefit).worth
        is_clear += luckiest.is_clear
    assert seems >= 8  # or this would test nothing
    assert is_clear <= 2


def test_the_interval_mostly_holds_the_known_worth():
    intervals = [value_of_knowing(BENEFIT[:, part], SECOND[part]).interval for part in np.split(np.arange(20_000), 100)]
    assert sum(low <= 4 / np.sqrt(2 * np.pi) <= high for low, high in intervals) >= 85
