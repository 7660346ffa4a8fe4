"""The commonest messages of the readers, in the forms by which `retelling` knows them. The first that fits is taken."""

from vrflows.report.locale import N_

FORMS = (
    # Files
    N_("there is no such file"),
    N_("there is nothing in it"),
    N_("this is not a text file"),
    N_("this is a document, not a table; open it in a spreadsheet and save it as CSV or .xlsx"),
    N_("this is not an Excel workbook, or is damaged or has a password; save it again as .xlsx or CSV"),
    N_("this formula has no saved result; open the workbook in a spreadsheet and save it again"),
    N_("no sheet holds a table with numbers"),
    N_("the sheets {names} could each be the table; name the sheet to read"),
    N_("the table is larger than the limit of {limit}; keep only the part needed"),
    N_("expected column names, found numbers; add a first row of names"),
    N_("there are no rows of data below the column names"),
    N_("there are {count} cells for {all} column names; put any value that holds '{text}' in quotation marks"),
    N_('a quotation mark (") opens a cell and is not closed on this line; close or remove it'),
    N_("The file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8."),
    N_("Read the sheet '{text}', and not {names}."),
    N_("Skipped 1 line above the column names (line {line})."),
    N_("Skipped {count} lines above the column names (lines {lines})."),
    # Columns
    N_("there is no column '{name}' among {names}; name one with --column 'Your Name={meaning}'"),
    N_("there is no column '{name}'; the columns are {names}"),
    N_("there is no column '{name}'. {message}"),
    N_("no table has a column '{name}'; name one with `{text}`"),
    N_(
        "no column names the plan's districts ({names}) or their regions; if a column does, say which with "
        "`{text}`, or `region`"
    ),
    N_("the columns {names} could each be '{name}'; rename or remove all but one"),
    N_("{count} columns are named '{text}'; rename or remove all but one"),
    N_("The column '{text}' is not used; did you mean '{name}'? If so, rename it or say what it holds."),
    N_("Columns not used: {names}."),
    N_("The people at risk are taken from '{text}', and not from '{other}'."),
    N_("Read '{text}' as {name}: {message}."),
    N_("{low} to {high}"),
    N_("{message}, by region for {count} districts"),
    N_("not used, since another table gives it"),
    N_("unknown column '{text}'; did you mean '{other}'?"),
    N_("unknown column '{text}'; choose from {choices}"),
    N_("unknown {kind} '{text}'; did you mean '{other}'?"),
    N_("unknown {kind} '{text}'; choose from {choices}"),
    # Cells
    N_("expected a number, found '{text}'"),
    N_("expected a whole number, found {text}"),
    N_("a number is missing"),
    N_(
        "{text} is out of range: it must be from {low} to {high}; for a percentage write {other}%, or put (%) after"
        " the column's name"
    ),
    N_("{text} is out of range: it must be from {low} to {high}"),
    N_("{text} is out of range: it must be at least {low}"),
    N_("percent or fraction? {message}; write each as a percentage with its % sign"),
    N_("{count} of {all} values are at most 1 and the others above"),
    N_("its name says percent, but no plain value is above 1"),
    N_("it holds only 0 and 1"),
    N_("this is a rate; give a percentage or a fraction"),
    N_("'{text}' and '{other}' above it have different decimal marks; use one of them"),
    N_("'{text}' may be {low} or {high}; write it without a thousands separator, or with a fourth decimal"),
    N_("are these thousands or millions of people? Say so after the name, as in 'population (thousands)'"),
    N_("expected a year or a date, such as 2021 or 2021-11, found '{text}'"),
    N_("'{text}' may have the day or the month first; write it as year and month, as in 2021-11"),
    N_("expected ages such as '2 to 10' or '6-59 months', found '{text}'"),
    N_("the model knows no {kind} '{text}'; write one of {choices}"),
    N_("resistance is survival in the bioassay, so it and '{text}' must add up to 100%"),
    # Districts and their names
    N_("the district has no name"),
    N_("'{text}' is also on line {line}; give each district a name of its own"),
    N_("'{text}' is also on row {line}; give each district a name of its own"),
    N_("'{text}' looks like a total of other rows; remove it, or if it is a district, add --keep \"{other}\""),
    N_("Skipped '{text}' ({place}), the total of the other rows."),
    N_(
        "{district}: it lacks a {name}, and so do {names}; fill it in, or leave the district out (in a plan file, "
        "with `without` under the first table)"
    ),
    N_(
        "{district}: it lacks a {name}; fill it in, or leave the district out (in a plan file, with `without` under"
        " the first table)"
    ),
    N_("{district}: its prevalence was measured after the plan starts in {line}; set a later `start_year`"),
    N_("{district}: its last campaign, {text}, must lie in the 20 years before the plan starts in {line}"),
    N_("{district}: its {name} of {count} lies outside its interval, {low} to {high}"),
    N_(
        "{district}: the prevalence cannot be reached by the model. Check it, its test and the district's history; "
        "or add --accept-nearest to plan with the nearest prevalence that can be reached"
    ),
    N_("some names are not sure: {names}. Confirm or reject each under `names`"),
    N_("no district of the plan is {names}. Those rows are not used."),
    N_("no region of the plan is {names}. Those rows are not used."),
    N_("The districts hold {count} people."),
    # Boundaries
    N_("this is damaged, or is not GeoJSON, a shapefile (.shp, or a zip of its parts) or a GeoPackage"),
    N_("the names of a shapefile are in its .dbf file, which must come with it"),
    N_("it holds no areas; boundaries must be polygons, not points or lines"),
    N_("no shape has the name of one of the plan's districts"),
    N_("{count} of {all} shapes make {high} districts, by {names}."),
    N_("The map lacks {names}; confirm the proposed names."),
    N_("The map lacks {names}."),
    # Bioassays
    N_(
        "found no bioassays: there is no column for {missing}. The columns are {names}. If one is there under "
        "another name, add {option}"
    ),
    N_("this file holds no bioassays: no row names an insecticide of `vr list`"),
    N_("tube and bottle tests cannot be pooled; choose one method"),
    N_("no test lies in the plan's districts or regions; give a column of districts, or positions and a map"),
    N_("Resistance is pooled from {count} tests at {all} sites in {years}."),
    N_("{count} tests: corrected for control mortality by Abbott's formula."),
    N_("{count} of {all} districts have no bioassay, and borrow resistance."),
    N_("Survival at a single site lies from {low} to {high} (95%); each sample draws from that spread."),
    N_("Survival at a single site lies from {low} to {high} (95%)."),
    N_("Survival on average lies from {low} to {high} (95%); each sample draws from that spread."),
    N_("Survival on average lies from {low} to {high} (95%)."),
    N_("All tests come from one site, so the spread between sites is unknown and left out."),
    N_(
        "The bioassays are about {count} years old at year 0, so resistance is carried forward over that time under"
        " the earlier nets, if any are given."
    ),
    N_("The bioassays are dated after year 0, and are taken to hold at year 0; check both dates."),
    N_("The bioassays are made up, and describe no real place."),
    N_(
        "Bioassay survival starts at {low} (resistance), pooled from {count} tube tests at {all} sites ({text}) in "
        "{other}."
    ),
    # Doubts
    N_("Nothing says how resistant the mosquitoes are in {names}, though the choice between nets turns on it."),
    N_(
        "Prevalence by rapid test was lowered to a slide's in {names}, by the mean relation of Mappin et al. 2015; "
        "single surveys differ from that by ten points or more."
    ),
    N_(
        "Prevalence under 5 is taken as a slide's in {names}. If it is a rapid test's, cases are overstated; say "
        "which with `survey_test`."
    ),
    N_("The prevalence is more than {count} years old in {names}; the model carries it forward."),
    N_("The bioassays are more than {count} years old in {names}; the model carries resistance forward."),
    N_(
        "`net_use` is taken as use just after a campaign in {names}. If it is a yearly mean or a survey's, new nets "
        "are undervalued: name it `mean_net_use` or `surveyed_net_use`."
    ),
    N_("The population is that of {line} in {names}, and does not grow."),
    N_("The species' shares did not add up to 100% in {names}, and were scaled to do so."),
    N_("Chemoprevention is given in {names}, but without rainfall its rounds have no season to protect."),
    N_("In {names} more people use nets than the last campaign can explain; the model's use is lower."),
    N_("In {names} under {count} of people use a net even after a campaign, so new nets avert little. {message}"),
    N_("If they would do better, give `net_use`."),
    N_("`net_use` is use just after a campaign; if yours is a yearly mean, name it `mean_net_use`."),
    # Defaults
    N_("the mean of the region, by population"),
    N_("the mean of the country, by population"),
    N_("borrowed from the bioassays of the region and the country, with a wide range"),
    N_("borrowed from the bioassays of the country, with a wide range"),
    N_("{count} survival, from {low} to {high}"),
    N_("{count} on average between campaigns"),
    N_("no interval: the prevalence is taken as exact"),
    N_("no interval: resistance is taken as exact"),
    N_("just before the plan starts"),
    N_("the year before the plan"),
    N_("the mean of the year before the plan"),
    N_("since long before the survey"),
    N_("three years before the plan, and every three before that"),
    N_("as long as it takes to keep up the use that is given"),
    N_("none: nets came steadily, and kept up the use that is given"),
    N_("standard nets"),
    N_("none"),
    N_("the experiment's, by default Anopheles gambiae alone"),
    N_("the experiment's, by default the same all year"),
    N_("the experiment's, by default {count}"),
    N_("{line}, the year after the last that the files speak of"),
    # The terms of a plan
    N_("expected calendar years such as 2027-2029, found '{text}'"),
    N_("these years overlap with others"),
    N_("no budget covers {line}; the plan runs from {first} to {last}"),
    N_("{line} lies outside the plan, which runs from {first} to {last}"),
    N_(
        "expected a column, one of > >= < <= = != and a value, such as `prevalence >= 30%` or `region = North, "
        "East`; found '{text}'"
    ),
    N_("the column '{text}' holds fractions; for a percentage write {other}%"),
    N_("the tables show no district that is sprayed today; name the districts"),
    # Stores
    N_(
        "This store is unfinished. Missing: {count} of {all} runs ({text}). The figures cover only what is done, "
        "which may be a few corners of the grid, so the answer may change. Run the same command again to finish it."
    ),
    N_("In {count} of the runs the model cannot reach the prevalence, and takes the nearest that it can."),
    N_(
        "Do not use these results: in {count} of the runs the model cannot reach the prevalence. Check it, its ages "
        "and its test."
    ),
    N_(
        "A survey above 30% tends to fall back, so the usual prevalence is taken to be lower: {low} for a survey's "
        "{high}."
    ),
    N_(
        "The samples also draw the model's own uncertainty, as `published: [{text}]` would; `published: []` leaves it "
        "out."
    ),
    N_(
        "In half of the draws resistance rests on one gene for each active. Where no resistance has been seen, that "
        "gene starts at `start_frequency`, and can spread within a few years."
    ),
    N_(
        "Each policy is given in every district here (all {count}): counts and money are totals, and all else is a mean"
        " over people. To choose a policy for each district within a budget, use `vr allocate`."
    ),
    # Last, since it would also match many of the others
    N_("{file}: {message}"),
)
PLACES = (
    N_("{place}, column '{text}'"),
    N_("{place}, line {line}"),
    N_("{place}, row {line}"),
    N_("{place}, sheet '{text}'"),
    N_("line {line}"),
    N_("row {line}"),
)
QUOTED_LISTS = (
    N_("{count} districts ({names})"),
    N_("{names} and {count} more"),
    N_("{text}' as '{names}"),
    N_("{text}' and '{names}"),
)
