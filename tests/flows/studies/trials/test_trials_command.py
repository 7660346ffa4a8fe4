import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from vrcatalogs.readers.trials import read_trials
from vrflows import compute
from vrflows.studies.trials import scores
from vrflows.studies.trials.arms import evidence_of, experiment_of, predictions
from vrflows.studies.trials.fitting import LeftOut

RAIN = "rain_mean,rain_cos1,rain_cos2,rain_cos3,rain_sin1,rain_sin2,rain_sin3"
MADE_UP = {
    "trials": "trial,start_month,age_from,age_to,baseline_month,baseline_window,"
    f"baseline_age_from,baseline_age_to,treated,{RAIN}\n"
    "north,3,0,5,0,0,0,5,30,1,0.5,0,0,0,0,0\nsouth,0,2,10,-2,0,2,10,40,1,0,0,0,0,0,0\n",
    "arms": "trial,arm,control,baseline_prevalence,resistance,earlier_net,earlier_use\n"
    "north,none,,30,50,,0\nnorth,nets,none,30,50,,0\nsouth,nets,,20,50,,0\nsouth,sprayed,nets,20,50,,0\n",
    "vectors": "trial,arm,species,share,human_blood_index,indoors,in_bed\n"
    + "".join(f"{arm},gambiae,100,92,90,85\n" for arm in ("north,none", "north,nets", "south,nets", "south,sprayed")),
    "deliveries": "trial,arm,month,product,coverage\nnorth,nets,0,pbo_net,80\nsouth,nets,0,standard_net,70\n"
    "south,sprayed,0,standard_net,70\nsouth,sprayed,0,clothianidin,80\n",
    "net_use": "trial,arm,month,trial_net_use,any_net_use\nnorth,nets,6,80,85\n",
    "observations": "trial,arm,month,prevalence,tested,imperial\nnorth,none,9,30,900,31\nnorth,nets,9,15,900,12\n"
    "south,nets,9,12,,\nsouth,sprayed,9,9,,\n",
    "incidence": "trial,arm,month_from,month_to,age_from,age_to,rate_ratio,imperial\nsouth,sprayed,0,12,0,5,0.7,\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in MADE_UP.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


@pytest.mark.slow
def test_the_command_fits_scores_and_resumes_and_no_trial_sees_its_own_surveys(vr, folder):
    def fit():
        ended = vr(
            "trials", folder, "--out", folder / "fit", "--direct", "--sweep", 550, "--prior", 256, "--places", 20
        )
        assert ended.status == 0, ended.err
        return ended.out, pd.read_csv(folder / "fit" / "comparisons.csv", index_col="trial")

    printed, compared = fit()
    assert compared.observed.tolist() == [50, 25]
    assert ((compared.low < compared.ours) & (compared.ours < compared.high)).all()
    assert fit()[0] == printed
    (folder / "observations.csv").write_text(MADE_UP["observations"].replace("nets,9,15", "nets,9,28"))
    shutil.rmtree(folder / "fit" / "left-out")
    _, changed = fit()
    assert changed.ours["north"] == compared.ours["north"]
    assert changed.ours["south"] != compared.ours["south"]


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("arms", ("nets,none", "nets,nobody"), "arms.csv, line 3, column 'control': 'north' has no arm 'nobody'"),
        ("deliveries", ("north,nets", "north,net"), "deliveries.csv, line 2, column 'arm': arms.csv has no arm 'net'"),
        ("observations", (",30,900", ",130,900"), "observations.csv, line 2, column 'prevalence': 130 is out of range"),
    ],
)
def test_bad_tables_are_refused_with_their_place(vr, folder, table, change, message):
    (folder / f"{table}.csv").write_text(MADE_UP[table].replace(*change))
    ended = vr("trials", folder, "--out", folder / "fit", "--direct")
    assert ended.status == 2
    assert message in ended.err


def test_headers_may_be_spelt_as_words(folder):
    clean = read_trials(folder)[0].arms
    header, rows = MADE_UP["arms"].split("\n", 1)
    (folder / "arms.csv").write_text(f"{header.replace('_', ' ').title()}\n{rows}")
    pd.testing.assert_frame_equal(read_trials(folder)[0].arms, clean)


def test_a_survey_is_compared_with_its_controls_and_knows_its_spray(folder):
    (folder / "deliveries.csv").write_text(MADE_UP["deliveries"] + "south,nets,0,bendiocarb,80\n")
    south = evidence_of(read_trials(folder)[1])
    assert south.mean_effects(south.prevalence) == {"sprayed": 25}
    assert south.sprays.tolist() == [1, 0, 0]  # two surveys, and the sprayed arm's ratio of cases


def test_rainfall_is_turned_to_the_trials_first_month(folder):
    rain = experiment_of(read_trials(folder)[0])["parameters"]["seasonality"]
    assert_allclose([rain["cos"][0], rain["sin"][0]], [0, -0.5], atol=1e-12)  # three months after the peak, it falls


@pytest.mark.parametrize(("assumptions", "errors"), [("paper", [9.8, 12.8]), ("field", [5.3, 11.9])])
def test_the_ten_trials_give_the_errors_of_a_separate_scorer(shared_data, assumptions, errors):
    predicted = []
    for trial in read_trials(shared_data / "trials"):
        experiment = experiment_of(trial)
        experiment["parameters"] |= {"assumptions": assumptions, "net_model": "churcher_2024"}
        del experiment["parameters"]["use_given_access"]  # that scorer takes a delivery's coverage for access
        prevalence, ratios = predictions(trial, compute(experiment))
        predicted.append(LeftOut(trial, prevalence, ratios, surveyed=prevalence))
    rows = scores.surveys(predicted)
    matched, effects = rows.dropna(subset="imperial"), rows.dropna(subset="imperial_effect")
    assert len(matched) == 57
    found = np.mean(abs(matched.ours - matched.observed)), np.mean(abs(effects.ours_effect - effects.observed_effect))
    assert_allclose(found, errors, atol=0.15)
