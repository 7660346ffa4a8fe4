"""A place's usual prevalence, from one survey. A high reading is partly a bad year or chance, and falls back."""

import numpy as np

from vrmodels.core.values import Values

# Between two national surveys, Nigeria's states drew towards 31%. Lower readings are left alone: in a country with
# little malaria they are the rule, and no sign of a good year.
HIGH_SURVEY = 0.3
OLD_SURVEY = 5  # years, beyond which its age is worth a warning
READ_LOWER = (
    "A survey above 30% tends to fall back, so the usual prevalence is taken to be lower: {low} for a survey's {high}."
)


def usual_prevalence(values: Values) -> np.ndarray:
    """That to which each run is calibrated."""
    stated = values.numbers("prevalence")
    if not values.given("prevalence_year"):
        return stated
    return usual_level(stated, values.numbers("prevalence_year"), values.numbers("regression_to_mean"))


def usual_level(stated: np.ndarray, year: np.ndarray, passing: np.ndarray) -> np.ndarray:
    """Only a prevalence that is dated in the past is taken for a survey. One without a date has the year NaN."""
    return np.where(year <= 0, fallen_back(stated, passing), stated)


def fallen_back(surveyed: np.ndarray, passing: np.ndarray) -> np.ndarray:
    """The usual odds are a geometric mean of the survey's and the threshold's, which has the weight `passing`."""
    positive = surveyed ** (1 - passing) * HIGH_SURVEY**passing
    negative = (1 - surveyed) ** (1 - passing) * (1 - HIGH_SURVEY) ** passing
    return np.where((surveyed > HIGH_SURVEY) & (passing > 0), positive / (positive + negative), surveyed)
