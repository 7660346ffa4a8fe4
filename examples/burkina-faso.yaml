# Burkina Faso's 13 regions, from Imperial College's site files. The data are not part of this project.
# They are modelled estimates that end in 2020 and repeat that year afterwards: an example, too old for a real plan.
country: Burkina Faso
start_year: 2025
tables:
  - ../../shared/data/countries/burkina-faso/site_population.csv
  - file: ../../shared/data/countries/burkina-faso/site_prevalence.csv
    where: {year: 2020}
    values: {survey_test: modelled}
  - ../../shared/data/countries/burkina-faso/site_pyrethroid_resistance.csv
  - ../../shared/data/countries/burkina-faso/site_interventions.csv
  - ../../shared/data/countries/burkina-faso/site_vectors.csv
  - ../../shared/data/countries/burkina-faso/site_monthly_rainfall.csv
  # These two feed no parameter, but rules of eligibility can use their columns.
  - ../../shared/data/countries/burkina-faso/Burkina_Mortality_Subnational.csv
  - ../../shared/data/countries/burkina-faso/dhs_fever_treatment.csv
boundaries: ../../shared/data/countries/burkina-faso/provinces.geojson
names:
  Hauts-Bassins: Haut-Bassins
# The terms of the plan. The budget is an illustration; the totals are WHO's estimates for 2020.
budget: 65M
keep_nets: true
national: {cases: 8122685, deaths: 18937}
