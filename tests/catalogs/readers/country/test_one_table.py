import pytest

from tests.catalogs.readers.country.plans import defaults, each, write
from vrcatalogs.readers.country.reading import TEN_DISTRICTS, read_country
from vrmodels import InputError

HEADER = "district,population,prevalence,resistance,net use"
NUMBERS = ("population", "prevalence", "resistance", "net_use")


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "districts.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        districts = read_country(tmp_path / "districts.csv", **options).districts
        return {name: [district.facts[name] for district in districts] for name in NUMBERS}

    return call


@pytest.mark.parametrize(
    "text",
    [
        "District sanitaire;Population;Prévalence (%);Résistance (%);Utilisation des MILDA (%)|A;420 500;42,5;75;70",
        "Distrito;População;Prevalência;Mortalidade;Uso de redes|A;420.500;42,5;25;70",
        "district,population (thousands),prevalence,resistance,net use|A,420.5,42.5,75,70",
        "district,population ('000),prevalence,resistance,net use|A,420.5,42.5,75,70",
        "district,population (millions),prevalence,resistance,net use|A,0.4205,42.5,75,70",
        "district,population (2000),prevalence,resistance (% mortality),net use|A,420500,42.5,25,70",
    ],
)
def test_units_and_languages_give_the_same_district(read, text):
    assert read(text) == {"population": [420_500], "prevalence": [0.425], "resistance": [0.75], "net_use": [0.7]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER.replace("prevalence", "prevalence (per 1000)") + "|A,5000,42,75,70", "this is a rate"),
        (f"region,{HEADER}|N,A,5000,42,75,70|N,Total,5000,42,75,70", "line 3: 'Total' looks like a total"),
        (HEADER + "".join(f"|{name},5000,42,75,70" for name in "ABCD") + "|Mali,26000,42,75,70", "'Mali' looks like"),
        (f"region,{HEADER}|N,A,5000,40,75,70|N,B,3000,20,75,70|,N,8000,30,70,70|S,C,900,9,75,70", "'N' looks like"),
        (f"{HEADER}|A,1.42,42,75,70|B,2.31,42,75,70", "thousands or millions"),
    ],
)
def test_rates_totals_and_unstated_units_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


THREE = "|A,100000,10,40,50|B,200000,40,70,80|C,300000,20,50,60"


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}{THREE}|Benin,600000,35,80,40",
        f"{HEADER}|République du Bénin,601000,25,55,65{THREE}",
        f"{HEADER}{THREE}|Northland,600000,25,55,65",
        f"{HEADER}{THREE}|Northland,600000,,,",
    ],
)
def test_the_total_of_the_districts_is_skipped(read, text):
    assert read(text)["population"] == [100_000, 200_000, 300_000]


def test_a_real_district_may_hold_half_the_people(read):
    assert sum(read(HEADER + THREE)["population"]) == 600_000
    assert sum(read(f"{HEADER}{THREE}|D,50000,30,50,60|Capital,650000,3,50,60")["population"]) == 1_300_000
    in_doubt = f"{HEADER}{THREE}|D,50000,30,50,60|Capital,650000,15,50,60"
    with pytest.raises(InputError, match='--keep "Capital"'):
        read(in_doubt)
    assert sum(read(in_doubt, keep=["capital"])["population"]) == 1_300_000


def with_second_count(first, second, values=(5000, 1000)):
    return (
        f"district,{first},{second},prevalence,resistance,net use"
        f"|A,5000,{values[0]},42,75,70|B,8000,{values[1]},42,75,70"
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Population", "Population à risque"),
        ("População", "Pop. em risco"),
        ("Habitants", "at_risk_2024"),
        ("Total", "Pop exposée"),
    ],
)
def test_the_people_at_risk_win_over_all_the_people(read, first, second):
    assert read(with_second_count(first, second))["population"] == [5000, 1000]


@pytest.mark.parametrize(
    ("second", "values"), [("Cible", (5000, 1000)), ("% at risk", (100, 20)), ("PAR", (9000, 1000))]
)
def test_a_column_that_may_be_the_people_at_risk_is_named(read, second, values):
    text = with_second_count("Pop", second, values)
    with pytest.raises(InputError, match=f"'{second}'.*Pop=population"):
        read(text)
    assert read(text, columns={"Pop": "population"})["population"] == [5000, 8000]


@pytest.mark.parametrize(
    ("second", "values"), [("Children at risk", (900, 1500)), ("cases", (2000, 900)), ("risk stratum", (1, 3))]
)
def test_other_counts_are_passed_over(read, second, values):
    assert read(with_second_count("Pop", second, values))["population"] == [5000, 8000]


def test_percent_or_fraction_is_decided_for_each_column_and_mortality_gives_resistance(read):
    text = "Zone;Pop;PfPR;Bioassay mortality;ITN use (%)|A;1 200 000;0,8;0,25;60|B;5000;12;1;0,9|C;800;30;0;45"
    assert read(text, columns={"Zone": "district"}) == {
        "population": [1_200_000, 5000, 800],
        "prevalence": [0.008, 0.12, 0.3],
        "resistance": [0.75, 0, 1],
        "net_use": [0.6, 0.009, 0.45],
    }


def test_a_column_can_be_passed_over_and_populations_may_be_estimates(tmp_path):
    write(tmp_path, districts=f"{HEADER},Mortality,Notes|A,1234.56,30,50,60,0.002,x")
    with pytest.raises(InputError, match="must add up to 100%"):
        read_country(tmp_path / "districts.csv")
    country = read_country(tmp_path / "districts.csv", columns={"mortality": "ignore"})
    assert (each(country, "population"), each(country, "resistance")) == ([1234.56], [0.5])
    assert "Columns not used: 'Mortality', 'Notes'." in country.notes


def test_the_five_plain_columns_set_nothing_else():
    country = read_country(TEN_DISTRICTS)
    assert country.start_year is None
    assert country.districts[0].parameters == {
        "population": 420_000,
        "prevalence": 0.42,
        "resistance": 0.75,
        "use_given_access": 0.7,
        "earlier_coverage": 1,
    }


def test_three_columns_are_enough_and_each_default_is_listed(tmp_path):
    write(tmp_path, districts="district,population,prevalence|A,5000,30|B,4000,20")
    country = read_country(tmp_path / "districts.csv")
    for name in ("resistance", "net_use", "species", "rainfall", "treated", "survey_date", "last_campaign"):
        assert list(defaults(country, name).values()) == [["A", "B"]]
    assert "Nothing says how resistant" in country.warnings[0]


def test_a_column_that_has_our_name_by_chance_gives_a_warning(tmp_path):
    write(tmp_path, districts=f"{HEADER},IRS,Year|A,5000,30,50,60,planned,2021/22")
    country = read_country(tmp_path / "districts.csv")
    assert sum("is not used as" in each for each in country.warnings) == 2
    assert country.districts[0].columns["IRS"] == "planned"


@pytest.mark.parametrize(
    ("column", "cell", "words", "is_said"),
    [
        ("resistance_date", 2016, "bioassays are more than 3 years old in 'A'", True),
        ("resistance_date", 2025, "bioassays are more than", False),
        ("treated", 40, "is taken as use just after a campaign in 'A'", True),
        ("last_campaign", 2024, "is taken as use just after a campaign", False),
    ],
)
def test_old_bioassays_and_a_net_use_of_no_known_time_give_a_warning(tmp_path, column, cell, words, is_said):
    write(tmp_path, districts=f"{HEADER},{column}|A,5000,30,50,60,{cell}")
    warnings = read_country(tmp_path / "districts.csv", start_year=2027).warnings
    assert any(words in each for each in warnings) == is_said


def test_a_year_dates_the_survey_and_leaves_net_use_alone(tmp_path):
    write(tmp_path, districts=f"{HEADER},Year|A,5000,30,50,60,2021")
    country = read_country(tmp_path / "districts.csv", start_year=2024)
    assert (each(country, "prevalence_year"), each(country, "use_given_access")) == ([-2], [0.6])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,5000,30,50,60|a,4000,20,50,60", "line 3, column 'district': 'a' is also on line 2"),
        ("A,5000,30,50,60|B,4000,,50,60", "line 3: B: it lacks a prevalence"),
        ("A,5000,30,50,60|B,0,20,50,60", "line 3: B: it lacks a population"),
        ("A,5000,30,50,60|,4000,20,50,60", "line 3, column 'district': the district has no name"),
    ],
)
def test_a_district_needs_a_name_of_its_own_people_and_a_prevalence(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"{HEADER}|{rows}")
