import pytest

from tests.catalogs.readers.country.plans import FOUR, defaults, each, read, write
from vrmodels import InputError


def test_tables_join_on_district_or_on_region(tmp_path):
    country = read(
        tmp_path,
        districts=FOUR,
        by_district="Zone,treated|SEGOU,10|kita,20|Bla,30|San.,40",
        by_region="Zone,population,resistance|north,4000,0.2|South,6000,0.7",
    )
    assert each(country, "treated") == [0.1, 0.2, 0.3, 0.4]
    assert each(country, "resistance") == [0.2, 0.2, 0.7, 0.7]
    assert each(country, "population") == [1000, 3000, 2000, 4000]
    assert {match.status for match in country.name_matches} == {"spelling"}


def test_a_regions_people_are_never_given_to_each_of_its_districts(tmp_path):
    with pytest.raises(InputError, match="lacks a population"):
        read(tmp_path, districts=FOUR.replace("population", "size"), people="region,population|North,4000|South,6000")


def test_urban_and_rural_rows_merge_by_the_people_of_their_year(tmp_path):
    country = read(
        tmp_path,
        {"start_year": 2021},
        people="name_1,urban_rural,year,pop|A,urban,2020,1000|A,rural,2020,3000|A,urban,2021,3000|A,rural,2021,3000",
        surveys="name_1,milieu,year,pfpr,net type|A,Urbain,2020,0.1,PBO|A,Rural,2020,0.5,IG2|A,Rural,2019,0.9,",
    )
    (district,) = country.districts
    assert district.parameters["population"] == 6000
    assert district.parameters["prevalence"] == pytest.approx(0.4)
    assert district.facts["net_type"] == "pyrrole_net"


def test_a_row_for_the_whole_beats_its_parts_and_parts_without_people_are_warned_of(tmp_path):
    parts = "district,residence,treated|Kita,urban,60|Kita,rural,20|Kita,Total,25|Bla,urban,60|Bla,rural,20"
    country = read(tmp_path, districts=FOUR, parts=parts)
    assert each(country, "treated")[1:3] == pytest.approx([0.25, 0.4])
    assert "count alike" in country.warnings[0]


def test_smaller_places_merge_when_the_plan_says_so(tmp_path):
    write(tmp_path, districts=FOUR)
    country = read(tmp_path, {"tables": {"file": "districts.csv", "columns": {"region": "district"}, "merge": True}})
    assert each(country, "population") == [4000, 6000]
    assert each(country, "prevalence") == pytest.approx([0.175, 2600 / 6000])


@pytest.mark.parametrize(
    ("date", "test", "is_a_survey"),
    [("2022", "slide", True), ("2022", "Modelled", False), ("2022", "modélisée", False), ("", "slide", False)],
)
def test_only_a_dated_survey_may_fall_back(tmp_path, date, test, is_a_survey):
    table = f"district,population,prevalence (%),survey_date,survey_test|A,5000,50,{date},{test}"
    (district,) = read(tmp_path, {"start_year": 2023}, districts=table).districts
    assert district.parameters["prevalence"] == 0.5
    assert ("prevalence_year" in district.parameters and "regression_to_mean" not in district.parameters) == is_a_survey


def test_a_long_table_gives_each_metric_its_unit_and_year(tmp_path):
    long = (
        "Name,Metric,Units,Year,Value|A,Infection Prevalence,per 100 Children,2021,30|"
        "A,Infection Prevalence,per 100 Children,2022,25|A,Infection Prevalence,per 100 Children,2023,20|"
        "A,Mortality Rate,Deaths per 100 Thousand,2022,85|A,Population,people,2023,5000"
    )
    (district,) = read(tmp_path, {"start_year": 2023}, long=long).districts
    assert (district.parameters["prevalence"], district.parameters["population"]) == (0.25, 5000)
    assert (district.parameters["prevalence_year"], district.parameters["prevalence_window"]) == (0, 1)
    assert district.columns["Mortality Rate"] == 85


def test_species_and_months_may_be_rows(tmp_path):
    species = "district,species,prop|Kita,An. gambiae,0.2|Kita,An. coluzzii,0.3|Kita,An. funestus,0.5"
    rain = "district,month,rainfall" + "".join(f"|Kita,{month},{100 * (month == 8)}" for month in range(1, 13))
    kita = read(tmp_path, districts=FOUR, species=species, rain=rain).districts[1]
    assert kita.parameters["species"] == {"gambiae": 0.5, "funestus": 0.5}
    assert kita.facts["seasonal_share"] > 0.6


def test_a_gap_takes_the_regions_mean_and_then_the_countrys(tmp_path):
    country = read(tmp_path, districts=FOUR + "|Gao,East,500,0.1", known="district,treated|Kita,20|Bla,30|San,60")
    assert each(country, "treated") == pytest.approx([0.2, 0.2, 0.3, 0.6, 0.4])
    assert list(defaults(country, "treated").values()) == [["Ségou"], ["Gao"]]


def test_a_named_column_comes_first_and_an_interval_stays_with_its_value(tmp_path):
    write(tmp_path, old="district,pop,prevalence,prevalence low,prevalence high|A,900,30,20,40", new="district,x|A,12")
    (district,) = read(tmp_path, {"tables": ["old.csv", {"file": "new.csv", "columns": {"x": "prevalence"}}]}).districts
    assert (district.parameters["prevalence"], "prevalence" in district.quantiles) == (0.12, False)


def test_rows_can_be_chosen_and_left_out(tmp_path):
    write(tmp_path, districts=FOUR)
    table = {"file": "districts.csv", "where": {"region": "north"}, "without": {"district": ["Segou"]}}
    assert [district.name for district in read(tmp_path, {"tables": [table]}).districts] == ["Kita"]


def test_the_other_keys_of_a_plan_are_handed_back(tmp_path):
    country = read(tmp_path, {"budget": "5M"}, {"decision_keys": ["budget"]}, districts=FOUR)
    assert (country.decision, country.files) == ({"budget": "5M"}, [tmp_path / "districts.csv"])


@pytest.mark.parametrize(
    ("plan", "second", "message"),
    [
        ({}, "district,treated|Kita,20|Kita,30", "line 3, column 'treated': line 2 gives the same place another"),
        ({}, "town,treated|Paris,20|Lyon,30", "no column names the plan's districts"),
        ({}, "district,net type|Kita,Royal Guard", "line 2, column 'net type': the model knows no net"),
        ({}, "district,rain jan|Kita,20", "Kita: its rainfall lacks rain_feb"),
        ({}, "district,last campaign|Kita,03/04/2021", "may have the day or the month first"),
        ({}, "district,Metric,Units,Value|Kita,mortality,per 1000,3", "this is a rate"),
        ({"start_year": 2021}, "district,survey date|Kita,2021-06", "measured after the plan starts"),
        ({"start_year": 2021}, "district,last campaign|Kita,2021", "must lie in the 20 years before"),
        ({"budgte": 1}, "district,x|Kita,1", "unknown key 'budgte'"),
        ({"values": {"treated": 45}}, "district,x|Kita,1", "values.treated: .* write 45%"),
        ({"tables": [{"file": "first.csv", "where": {"region": "Nroth"}}]}, "a|1", "did you mean 'North'"),
    ],
)
def test_bad_input_is_named_with_its_place(tmp_path, plan, second, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, plan, first=FOUR, second=second)


@pytest.mark.parametrize("key", ["tables", "boundaries", "bioassays", "names"])
@pytest.mark.parametrize("name", ["../outside.csv", "..\\outside.csv", "{folder}/outside.csv", "link.csv"])
def test_a_confined_plan_reads_nothing_outside_its_folder(tmp_path, key, name):
    write(tmp_path, outside=FOUR)
    (inside := tmp_path / "work").mkdir()
    (inside / "link.csv").symlink_to(tmp_path / "outside.csv")
    with pytest.raises(InputError, match=f"^{key}.*outside the plan's folder"):
        read(inside, {key: name.format(folder=tmp_path)}, {"confined": True}, districts=FOUR)
    assert len(read(inside, options={"confined": True}, districts=FOUR).districts) == 4
