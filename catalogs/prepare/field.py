"""The group `field`: a new place from the fit to trials and, in a programme, a pace and a kind of evolution."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ndtri

from vrcatalogs.prepare import Document
from vrcatalogs.prepare.stated import as_list
from vrmodels.core.declaration import JointDraws, Model
from vrmodels.nets.products import PYRETHROID
from vrmodels.programme.model import Programme
from vrmodels.programme.parameters import FIELD_PACE
from vrmodels.resistance.major_genes.layout import MOST_LOCI
from vrmodels.trials.places import Range, new_places, stratified

DRAWS = Path(__file__).parents[1] / "data" / "field_draws.csv"

# Countries together give a pace of 18 to 32, and single ones up to 100. This spread of its log gives 7 to 78 (95%).
_PACE_SPREAD = 0.6
# Nothing is known of the other actives, so theirs runs from a fifth to five times the pyrethroid's.
_OTHER_HERITABILITY = Range(0.04, 1, logarithmic=True)
_GENE_PACE = Range(0.1, 1, logarithmic=True)
_SHARE_WITH_GENES = 0.5
_OF_POLYGENIC_RESISTANCE = ("exposure_scaling", "match_generations")


@cache
def fitted_draws() -> dict[str, np.ndarray]:
    """The posterior that `vr trials` gave for ten trials, by parameter."""
    names, *rows = (line.split(",") for line in DRAWS.read_text(encoding="utf-8-sig").splitlines())
    return dict(zip(names, np.array(rows, np.float64).T, strict=True))


def draw_field(model: Model, experiment: Document, n: int, seed: int) -> JointDraws:
    drawn = _draws(model, experiment, n, seed)
    return JointDraws(drawn.columns, [*drawn.notes, *_on_uneven_retention(experiment)])


def _on_uneven_retention(experiment: Document) -> Iterator[str]:
    own = dict.fromkeys(name for layer in _layers(experiment) for name in layer if name.endswith(".retention"))
    if own and not _is_stated(experiment, "retention"):
        yield (
            f"`{'`, `'.join(own)}` is as you gave it, while the retention of other nets is drawn for each place. That "
            "widens the gaps between nets; to compare them alike, set `retention` too."
        )


def _draws(model: Model, experiment: Document, n: int, seed: int) -> JointDraws:
    columns = new_places(fitted_draws(), n, seed, _sprays_that_vary(model, experiment))
    # A few new places cannot have so high a prevalence. They are kept, and the summary says how many there are.
    columns["unreachable"] = np.full(n, "nearest")
    if not isinstance(model, Programme):
        return JointDraws(columns)
    actives = model.genetics.insecticides
    columns |= _polygenic_pace(actives, experiment, n, seed)
    if _is_stated(experiment, "genetics"):
        return JointDraws(columns | _gene_pace(actives, experiment, n, seed))
    if cause := next(_obstacles_to_genes(actives, experiment), None):
        return JointDraws(columns, [f"All draws have polygenic resistance, and none a major gene, because {cause}."])
    columns |= _gene_pace(actives, experiment, n, seed)
    columns["genetics"] = np.where(stratified("genetics", n, seed) < _SHARE_WITH_GENES, "major_genes", "polygenic")
    note = (
        "In half of the draws resistance rests on one gene for each active. Where no resistance has been seen, that "
        "gene starts at `start_frequency`, and can spread within a few years."
    )
    return JointDraws(columns, [note])


GROUPS = {"field": draw_field}


def _sprays_that_vary(model: Model, experiment: Document) -> list[str]:
    if _is_stated(experiment, "spray_efficacy"):
        return []
    return [name.removesuffix(".efficacy_odds") for name in model.parameters if name.endswith(".efficacy_odds")]


def _polygenic_pace(actives: tuple[str, ...], experiment: Document, n: int, seed: int) -> dict[str, np.ndarray]:
    columns = {"exposure_scaling": FIELD_PACE * np.exp(_PACE_SPREAD * ndtri(stratified("exposure_scaling", n, seed)))}
    if not _is_stated(experiment, "heritability"):
        for name in (f"{active}.heritability" for active in actives if active != PYRETHROID):
            columns[name] = _OTHER_HERITABILITY.at(stratified(name, n, seed))
    return columns


def _gene_pace(actives: tuple[str, ...], experiment: Document, n: int, seed: int) -> dict[str, np.ndarray]:
    columns = {"dominance": stratified("dominance", n, seed)}
    if not _is_stated(experiment, "match_generations") and not _is_stated(experiment, "gene_scaling"):
        for name in ("gene_scaling", *(f"{active}.gene_scaling" for active in actives if active != PYRETHROID)):
            columns[name] = _GENE_PACE.at(stratified(name, n, seed))
    return columns


def _obstacles_to_genes(actives: tuple[str, ...], experiment: Document) -> Iterator[str]:
    if len(actives) > MOST_LOCI:
        yield f"genes allow at most {MOST_LOCI} active ingredients, and there are {len(actives)}"
    if "mean_score" in as_list(experiment.get("outputs")):
        yield "the output `mean_score` has no meaning for a gene"
    for layer in _layers(experiment):
        for name, value in layer.items():
            if "cross_resistance" in name and _may_be_negative(value):
                yield f"`{name}` may be negative, which a gene cannot be"
            if name.rpartition(".")[2] in ("resistant_survival", "susceptible_survival"):
                yield f"`{name}` may rule out the starting resistance; set `genetics` to choose"
    if "table" in experiment["sample"]:
        yield "a table of samples may hold values that rule genes out; set `genetics` to choose"
    for name in _OF_POLYGENIC_RESISTANCE:
        if _is_stated(experiment, name):
            yield f"the experiment sets the pace of polygenic resistance (`{name}`)"


def _layers(experiment: Document) -> list[Mapping[str, Any]]:
    """Everywhere that an experiment gives parameters values."""
    of_policies = [policy["parameters"] for policy in experiment["policies"].values()]
    return [experiment["parameters"], experiment["grid"], experiment["sample"].get("parameters") or {}, *of_policies]


def _is_stated(experiment: Document, name: str) -> bool:
    return any(name in layer for layer in _layers(experiment))


def _may_be_negative(value: Any) -> bool:
    """Of a number, a grid's list or a distribution. Only a uniform one is known to keep within its numbers."""
    if isinstance(value, Mapping):
        return set(value) != {"uniform"} or _may_be_negative(value["uniform"])
    return any(str(each).strip().startswith(("-", "−")) for each in as_list(value))
