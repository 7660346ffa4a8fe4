import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from vrmodels.trials import emulator, places, posterior, widening

RANDOM = np.random.default_rng(0)


def evidence(outcomes, tested=2000, sprays=0):
    """Two arms, surveyed in turn; the first is the control."""
    count = len(outcomes)
    return posterior.Evidence(
        prevalence=stats.logistic.cdf(outcomes),
        tested=np.full(count, tested),
        arms=np.arange(count) % 2,
        months=np.arange(count) // 2,
        controls=np.where(np.arange(count) % 2, np.arange(count) - 1, -1),
        ratios=np.zeros(0),
        sprays=np.zeros(count, int) + sprays,
    )


def test_the_emulator_recovers_a_cubic_and_knows_its_error_on_noise():
    design, elsewhere = emulator.design(600, seed=1), emulator.design(50, seed=2)

    def cubic(inputs):
        return inputs["permanent_habitat"] ** 2 * np.log(inputs["net_mortality_odds"]) + inputs["spray_efficacy"] ** 3

    found = emulator.Emulator.through(design, np.column_stack([cubic(design), RANDOM.normal(size=600)]))
    assert_allclose(found(elsewhere)[:, 0], cubic(elsewhere), atol=1e-4)
    assert found.error[0] < 1e-5
    assert found.error[1] > 1  # a fit to noise predicts worse than the noise's mean


def test_a_trials_likelihood_is_a_multivariate_t():
    trial, predicted = evidence(RANDOM.normal(size=6)), RANDOM.normal(size=(3, 1, 6))
    expected = [
        [stats.multivariate_t(mean, trial.covariance(noise), df=4).logpdf(trial.outcomes) for noise in posterior.NOISES]
        for mean in predicted[:, 0]
    ]
    gap = posterior._log_likelihoods(trial, predicted) - expected
    assert np.ptp(gap) < 1e-4  # they differ by a constant


@pytest.fixture(scope="module")
def fitted():
    """Six trials see `permanent_habitat` at 0.3 in their arms' gap. Only the last sees `season_lag`, at 50."""

    def truth(inputs):
        signs, habitat = np.array([1, -1] * 4), 3 * (inputs["permanent_habitat"][:, None] - 0.5)
        by_date = np.array([0, 0, 1, -1, -1, 1, 0, 0]) * (inputs["season_lag"][:, None] - 30) / 10
        return np.hstack([*[habitat * signs] * 5, habitat * signs + by_date])

    design = emulator.design(600, seed=1)
    seen = truth({"permanent_habitat": np.array([0.3]), "season_lag": np.array([50.0])})[0]
    trials = [evidence(part) for part in np.split(seen, 6)]
    return posterior.fit(trials, emulator.Emulator.through(design, truth(design)), prior_draws=2048, seed=1)


def test_the_fit_finds_what_the_trials_show_and_leaves_the_rest_at_its_prior(fitted):
    draws = fitted.draws(1000)
    assert_allclose(np.median(draws["permanent_habitat"]), 0.3, atol=0.03)
    assert_allclose(np.median(draws["season_lag"]), 50, atol=3)


def test_a_trial_that_is_left_out_teaches_nothing(fitted):
    draws = fitted.draws(1000, without=5)
    assert_allclose(np.median(draws["permanent_habitat"]), 0.3, atol=0.03)
    assert_allclose(np.quantile(draws["season_lag"], [0.25, 0.75]), [15, 45], atol=6)


def test_new_places_keep_each_draw_whole_and_stay_within_the_sweep():
    shares = RANDOM.uniform(size=50)
    new = places.new_places({name: prior.at(shares) for name, prior in places.PRIORS.items()}, n=5000, seed=3)
    assert_allclose(new["season_lag"], 60 * new["permanent_habitat"])
    assert all(limits.low <= new[name].min() < new[name].max() <= limits.high for name, limits in places.LIMITS.items())
    indoors = 0.864 / (0.864 + 0.136 * new["outdoor_biting_odds"])  # around the middle of 244 surveyed sites
    assert_allclose(np.quantile(indoors, [0.05, 0.95]), [0.628, 0.974], atol=0.06)


def test_two_sprays_differ_in_a_place_and_each_varies_by_the_fitted_spread():
    draws = {name: prior.at(np.full(1, 0.5)) for name, prior in places.PRIORS.items()} | {
        places.SPREAD: np.full(1, 0.8)
    }
    new = places.new_places(draws, n=20_000, seed=3, sprays=["one", "other"])
    logits = [stats.logistic.ppf(new["spray_efficacy"]) + np.log(new[f"{s}.efficacy_odds"]) for s in ("one", "other")]
    assert_allclose(np.cov(logits), 0.8**2 * np.array([[1, 0.5], [0.5, 1]]), atol=0.02)


def test_simulated_surveys_scatter_as_the_likelihood_says_and_ignore_what_was_observed():
    noise, modelled = posterior.Noise(by_date=0.3, by_arm=0.1), np.full((40_000, 2), 0.5)
    found = evidence(np.zeros(2)).surveyed(modelled, noise, seed=1)
    gaps = stats.logistic.ppf(found) @ [1, -1]  # two arms on one date, whose shared miss cancels
    scale = np.sqrt(2 * (2 * 0.1**2 + 1 / (2000 * 0.25)))
    assert_allclose(np.quantile(gaps, 0.9), stats.t(4).ppf(0.9) * scale, rtol=0.03)
    assert (evidence(np.ones(2)).surveyed(modelled, noise, seed=1) == found).all()


def through(outcomes):
    design = emulator.design(600, seed=1)
    return emulator.Emulator.through(design, np.column_stack(outcomes(design)))


def draws_with(spread):
    middle = {name: prior.at(np.full(1000, 0.5)) for name, prior in places.PRIORS.items()}
    return middle | {places.SPREAD: np.full(1000, spread)}


@pytest.mark.parametrize(("sprays", "correlation"), [([0, 0], 1), ([0, 1], 0.5)])
def test_the_fit_lets_two_sprays_of_a_trial_differ_as_new_places_do(sprays, correlation):
    efficacy = through(lambda inputs: [inputs["spray_efficacy"]] * 2)
    [found] = posterior.in_places(draws_with(0.5), 1000, [evidence(np.zeros(2), sprays=sprays)], efficacy, seed=1)
    expected = 0.5**2 * np.array([[1, correlation], [correlation, 1]])
    assert_allclose(np.cov(stats.logistic.ppf(found).T), expected, atol=0.01)


def test_the_interval_score_is_least_at_the_true_quantiles():
    observed, halves = stats.norm.ppf((np.arange(10_000) + 0.5) / 10_000), np.linspace(1, 3, 101)
    scores = [widening.interval_score(-half, half, observed).mean() for half in halves]
    assert_allclose(halves[np.argmin(scores)], 1.96)


def test_the_spread_is_widened_until_it_holds_the_trials_but_not_for_one_that_is_left_out():
    stand_in = through(lambda inputs: [np.zeros(600), -np.log(inputs["net_mortality_odds"])] * 4)
    # The last arm's gap needs a spread of 1.1 to lie within 95% of the places.
    trials = [evidence(np.array([0, gap])) for gap in (0, 0.1, -0.1, 1.1 * 1.96)]
    assert_allclose(widening.widened(draws_with(0.3), trials, stand_in, seed=1)[places.SPREAD], 1.2)
    assert_allclose(widening.widened(draws_with(0.3), trials, stand_in, seed=1, without=3)[places.SPREAD], 0.3)
