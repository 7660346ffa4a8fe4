"""A place's usual prevalence, from one survey. A high reading is partly a bad year or chance, and falls back."""

import numpy as np

from vrmodels.core.values import Values

# Between two national surveys, Nigeria's states drew towards 31%. Lower readings are left alone: in a country with
# little malaria they are the rule, and no sign of a good year.
HIGH_SURVEY = 0.3
READ_LOWER = (
    "A survey above 30% tends to fall back, so the usual prevalence is taken to be lower: by default 44% for a "
    "survey's 50%."
)


def usual_prevalence(values: Values) -> np.ndarray:
    """That to which each run is calibrated. Only a prevalence that is dated in the past is taken for a survey."""
    stated = values.numbers("prevalence")
    if not values.given("prevalence_year"):
        return stated
    passing = values.numbers("regression_to_mean")
    falls_back = (values.numbers("prevalence_year") <= 0) & (stated > HIGH_SURVEY) & (passing > 0)
    # The usual odds are a weighted geometric mean of the survey's and those of the threshold.
    positive = stated ** (1 - passing) * HIGH_SURVEY**passing
    negative = (1 - stated) ** (1 - passing) * (1 - HIGH_SURVEY) ** passing
    return np.where(falls_back, positive / (positive + negative), stated)
