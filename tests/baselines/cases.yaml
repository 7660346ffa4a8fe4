# For each model, small experiments that between them reach its main mechanisms. Their results are in pinned/.
# Add a case for each new mechanism, then run scripts/renew-baseline MODEL. An edited case needs a new name.
resistance:
  defaults:
    policies: [sequence, rotation, mixture, micro_mosaic, combination]
    parameters: {generations: 120}
    grid: {selection: [smooth, truncation]}
  refugia_costs_decay_and_cycles:
    policies: [adaptive_rotation, half_dose_mixture, micro_mosaic]
    parameters: {generations: 60, coverage: 0.7, dispersal: 0.3, female_cost: 0.1, male_cost: 0.05, base_decay: 0.02,
                 rapid_decay: 0.08, decay_threshold: 5, cross_resistance: 0.2, trait_sd_slope: 0.3, cycle_survival: 0.8}
    grid: {cycles: [1, 4]}
  major_genes:
    policies: [sequence, mixture]
    parameters: {genetics: major_genes, generations: 60, coverage: 0.7, dispersal: 0.3, cycles: 2, base_decay: 0.02,
                 fitness_cost: 0.01, recombination: 0.1, cross_resistance: 0.1}
    grid: {match_pace: [none, initial, withdrawal]}
nets:
  nets:
    policies: [standard_net, pbo_net]
    grid: {net_model: [churcher_2016, churcher_2024], resistance: [0.1, 0.7], species: [gambiae, funestus]}
  other_products:
    policies: [pyrrole_net, pirimiphos_methyl, pyrethroid_spray]
    parameters: {net_model: churcher_2024, resistance: 0.5}
transmission:
  defaults:
    policies: [no_control, standard_nets, pbo_switch, standard_nets_topped_up, standard_nets_and_spraying]
    parameters: {resistance: 0.5}
  calibrated_and_seasonal:
    policies: [standard_nets]
    parameters: {prevalence: 0.3, seasonality: strongly_seasonal, species: {gambiae: 0.6, funestus: 0.4}, duration: 3,
                 resistance: 0.4, delayed_mortality: true, step: 5, biting_classes: 5}
  field_and_fast:
    policies: [standard_nets, pbo_switch, standard_nets_and_spraying]
    parameters: {assumptions: field, precision: fast, prevalence: 0.3, seasonality: strongly_seasonal, duration: 4,
                 resistance: 0.5,
                 # Stated, so that a new fit to the trials is not taken for a change in the equations.
                 permanent_habitat: 0.793, season_lag: 42.4, imported_share: 0.0684, imported_ceiling: 4.02,
                 pbo_half_life: 1.64, spray_efficacy: 0.686, net_mortality_odds: 1.45, incubation_delay: 10}
programme:
  defaults:
    policies: [standard_nets, pbo_nets, pyrrole_nets_and_spray]
    parameters: {resistance: 0.3, duration: 6}
  switching:
    policies: [switch_to_pbo, net_rotation, net_mosaic, spray_rotation]
    parameters: {prevalence: 0.25, resistance: 0.3, earlier_coverage: 0.6, switch_below: 0.6, duration: 7, step: 5,
                 biting_classes: 5}
  high_survey:
    policies: [standard_nets]
    parameters: {prevalence: 0.5, prevalence_year: -1, resistance: 0.3, duration: 3, precision: fast}
  paper:
    policies: [standard_nets, pyrrole_nets_and_spray]
    parameters: {assumptions: paper, resistance: 0.3, duration: 6}
  fast_and_followed_up:
    policies: [pbo_nets, standard_nets_and_spray]
    parameters: {precision: fast, prevalence: 0.3, resistance: 0.5, resistance_age: 2, duration: 3, follow_up: 3}
    grid: {genetics: [polygenic, major_genes]}
delayed_mortality:
  defaults: {}
vectorial_capacity:
  defaults: {}
late_life_acting:
  defaults: {}
