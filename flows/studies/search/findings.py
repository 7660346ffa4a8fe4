"""A search's result in sentences, and all that its report shows."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np

from vrflows.experiment.loading import Document, Experiment
from vrflows.report.phrases import counted, listed, quoted
from vrflows.studies.search import rounds
from vrflows.studies.search.answer import Answer
from vrflows.studies.search.calendars import calendar_caption, calendar_of
from vrflows.studies.search.finals import Finals, Gain
from vrflows.studies.search.goals import Measure, Objective
from vrflows.studies.search.question import BEST, FRONTIER, SIMPLEST, Question
from vrflows.studies.search.space import Policy
from vrflows.studies.search.tables import finalists_table, gain_tables, settings_table, span
from vrmodels.analysis import number_text, share_text
from vrmodels.programme.caveats import caveats
from vrmodels.programme.model import Programme
from vrmodels.programme.wording import rough
from vrmodels.transmission.model import Transmission
from vrmodels.transmission.stated import StatedInputs

if TYPE_CHECKING:
    import xarray as xr

_CAUSES_SHOWN = 3
_ENDINGS = {
    rounds.OUT_OF_RUNS: "reached its limit on runs",
    rounds.OUT_OF_TIME: "reached its limit on time",
    rounds.SETTLED: "stopped when further rounds found nothing better",
    rounds.EXHAUSTED: "found no further candidate",
}


def found_policies(record: rounds.Record, finals: Finals) -> dict[str, Policy]:
    """The winner and, where they differ from it, the simplest or the rest of the frontier."""
    names = [name for name in finals.rows if name == SIMPLEST or name.startswith(FRONTIER)]
    names = [BEST, *(name for name in names if finals.rows[name] != finals.rows[BEST])]
    return {name: record.policy(finals.candidates[finals.rows[name]]) for name in names}


@dataclass(frozen=True)
class Findings:
    question: Question
    record: rounds.Record
    finals: Finals
    experiment: Experiment  # of the last comparison
    results: "xr.Dataset"

    def answer(self, content: Document) -> Answer:
        goals, rows, searched = self.question.goals, self.finals.rows, self.record.figures()
        candidates = [
            {"policy": self.record.policy(place), "figures": self._by_label(figures), "meets_limits": bool(met)}
            | {"fault": "" if np.isfinite(figures).all() else self.record.faults[place]}
            for place, (figures, met) in enumerate(zip(searched, goals.are_met(searched), strict=True))
        ]
        return Answer(
            best=self._policy(BEST),
            simplest=self._policy(SIMPLEST if SIMPLEST in rows else BEST),
            frontier={name: self._policy(name) for name in rows if name.startswith(FRONTIER)},
            figures={name: self._by_label(self.finals.figures_of(name)) for name in rows},
            is_exact=self.record.ending == rounds.ENUMERATED,
            runs=self.record.runs,
            candidates=candidates,
            experiment=content,
            findings=[*self._findings(), *self._caveats()],
            warnings=list(self._warnings()),
            notes=list(self._notes()),
            shown=self._shown(),
        )

    def _policy(self, name: str) -> Policy:
        return self.record.policy(self.finals.candidates[self.finals.rows[name]])

    def _figure(self, name: str, measure: Measure) -> float:
        return self.finals.figures_of(name)[self.finals.goals.measures.index(measure)]

    def _by_label(self, figures: np.ndarray) -> dict[str, float | None]:
        pairs = zip(self.finals.goals.measures, figures, strict=True)
        return {measure.label: float(figure) if np.isfinite(figure) else None for measure, figure in pairs}

    @property
    def _rivals(self) -> list[str]:
        """The listed policies that ran."""
        return [name for name in self.question.listed if np.isfinite(self.finals.figures_of(name)).all()]

    @property
    def _is_sampled(self) -> bool:
        return self.finals.draws.shape[-1] > 1

    def _findings(self) -> Iterator[str]:
        goals = self.finals.goals
        has = self._in_words(BEST, goals.measures)
        if len(goals.objectives) == 2:
            yield self._of_frontier()
            yield f"{quoted(BEST)} is the policy at its bend, with {has}. Which point is worth it is for you to judge."
            yield from self._of_listed_behind_frontier()
            return
        which = "best candidate" if self.record.ending == rounds.ENUMERATED else "best candidate found"
        within = " within the limits" if goals.limits else ""
        yield f"The {which}{within} has {has}.{self._against_best_listed()}"
        if self.finals.rows[SIMPLEST] == self.finals.rows[BEST]:
            yield f"No simpler candidate that was tried comes within {share_text(self.question.tolerance)} of it."
        else:
            [objective] = goals.objectives
            lead = self._gain_text(objective, self.finals.gain(objective, BEST, SIMPLEST), SIMPLEST)
            yield f"A simpler policy, {quoted(SIMPLEST)}, is nearly as good: the winner is {lead}."

    def _in_words(self, name: str, measures: list[Measure]) -> str:
        return listed(f"{each.words} of {_amount(self._figure(name, each), each)}" for each in measures)

    def _against_best_listed(self) -> str:
        [objective] = self.finals.goals.objectives
        if not (rivals := [name for name in self._rivals if self.finals.meets_limits(name)]):
            return " No listed policy keeps the limits." if self._rivals else ""
        rival = min(rivals, key=lambda name: objective.sign * self._figure(name, objective.measure))
        gain = self.finals.gain(objective, BEST, rival)
        role = ", the best listed policy that keeps the limits" if self.finals.goals.limits else ", the best one listed"
        text = f" Against {quoted(rival)}{role}, it is {self._gain_text(objective, gain, rival)}."
        if limited := list(dict.fromkeys(limit.measure for limit in self.finals.goals.limits)):
            text += f" That policy has {self._in_words(rival, limited)}."
        if gain.interval[1] < 0:
            text += f" So prefer {quoted(rival)}."
        elif gain.interval[0] <= 0:
            text += " So the search has not shown a gain on that policy."
        return text

    def _gain_text(self, objective: Objective, gain: Gain, rival: str) -> str:
        if gain.spread == (0, 0) and not gain.value:
            return "just as good"
        measure, base = objective.measure, abs(self._figure(rival, objective.measure))
        text = f"{'better' if gain.value >= 0 else 'worse'} by {_amount(abs(gain.value), measure)}"
        # Net benefit is known only up to a constant, so a share of it means nothing.
        if base and not any(term.weight for term in measure.terms):
            text += f", or {number_text(100 * abs(gain.value) / base, 2)}%"
        if not self._is_sampled:
            return text
        return f"{text} (its gain is {span(gain.spread)} in 95% of the draws)"

    def _of_frontier(self) -> str:
        names = [name for name in self.finals.rows if name.startswith(FRONTIER)]
        measures = [objective.measure for objective in self.finals.goals.objectives]
        if len(names) == 1:
            return f"There is no trade-off: one policy is best in both {listed(each.words for each in measures)}."
        spans = [
            f"{each.words} goes from {_amount(self._figure(names[0], each), each)} to "
            f"{_amount(self._figure(names[-1], each), each)}"
            for each in measures
        ]
        return f"Along the frontier, {' while '.join(spans)}."

    def _of_listed_behind_frontier(self) -> Iterator[str]:
        losses = self.finals.goals.losses(self.finals.figures)
        front = losses[[row for name, row in self.finals.rows.items() if name.startswith(FRONTIER)]]
        own = {name: losses[self.finals.rows[name]] for name in self._rivals}
        if beaten := [
            name for name, its in own.items() if ((front <= its).all(axis=1) & (front < its).any(axis=1)).any()
        ]:
            yield f"The frontier has a policy that does better at no sacrifice than {listed(map(quoted, beaten))}."

    def _caveats(self) -> Iterator[str]:
        """What could overturn the winner."""
        goals, model = self.finals.goals, self.experiment.model
        aimed_at = {term.output for objective in goals.objectives for term in objective.measure.terms}
        blind = [name for name in ("cases", "deaths", "dalys") if name in aimed_at and f"later_{name}" in model.outputs]
        if blind and not any(name.startswith(("later_", "final_")) for name in goals.outputs):
            yield (
                "The objective counts nothing after the horizon, so the winner may leave worn nets, resistance or a "
                f"rebound behind. To count that, aim at `{blind[0]} + later_{blind[0]}`."
            )
        if isinstance(model, Programme):
            stated = model.stated(self.results)
            yield from caveats(stated.choice(BEST))
            yield from stated.on_the_prevalence()
        if isinstance(model, Programme | Transmission):
            yield from StatedInputs(self.results, model.parameters).on_the_field_draws(BEST)
        if "lifespan" in aimed_at and "failed" in self.results:
            lasting = 1 - float(self.results["failed"].sel(policy=BEST).mean())
            if lasting > 0:
                yield (
                    f"The winner outlasts the horizon in {share_text(lasting)} of its runs, where its lifespan is only "
                    "a lower bound and policies tie; lengthen the horizon to tell them apart."
                )

    def _warnings(self) -> Iterator[str]:
        goals, finals = self.finals.goals, self.finals
        for limit, excess in zip(goals.limits, goals.excesses(self.finals.figures_of(BEST)[None])[0], strict=True):
            if excess > 0:
                figure = _amount(self._figure(BEST, limit.measure), limit.measure)
                yield f"On fresh draws no finalist keeps all limits. The winner has {figure}, against {limit}."
        if dropped := self.question.draws - self.record.draws().shape[-1]:
            yield f"Every candidate failed in {counted(dropped, 'draw')} of the search, which did not count."
        if finals.dropped_draws:
            cause = finals.faults[finals.rows[BEST]]
            left_out = counted(finals.dropped_draws, "draw")
            yield f"The figures leave out {left_out} in which every policy failed: {cause}."
        for name in self.question.listed:
            if name not in self._rivals:
                cause = finals.faults[finals.rows[name]]
                yield f"The listed policy {quoted(name)} is not compared, as it failed: {cause}."
        if self._is_sampled and "table" in (self.question.outline.get("sample") or {}):
            yield "A table's rows cannot be drawn afresh, so the figures may flatter a winner that was chosen on them."
        is_out = ~np.isfinite(self.record.figures()).all(axis=1)
        causes = Counter(fault for fault, out in zip(self.record.faults, is_out, strict=True) if out)
        for cause, count in causes.most_common(_CAUSES_SHOWN):
            yield f"Left out, {count:,} of {counted(len(is_out), 'candidate')}: {cause}."
        if others := sum(count for _, count in causes.most_common()[_CAUSES_SHOWN:]):
            yield f"Left out for other causes: {counted(others, 'candidate')}."

    def _notes(self) -> Iterator[str]:
        record, question = self.record, self.question
        work = f"{counted(record.valid, 'candidate')} in {counted(record.runs, 'run')}"
        if record.ending == rounds.ENUMERATED:
            scope = " for the search's draws" if self._is_sampled else ""
            yield f"The whole space was tried: {work}. The answer is exact{scope}."
        else:
            yield f"The search tried {work}, and {_ENDINGS[record.ending]}. A better policy may exist."
        if question.has_fresh_draws:
            draws = self.finals.draws.shape[-1]
            yield f"All candidates saw the same {question.draws:,} draws. The figures are from {draws:,} fresh ones."
        elif not self._is_sampled:
            yield "There is no `sample`, so the figures hold for one set of parameters, and have no interval."
        if self.finals.leader_lost:
            yield "The leader on the search's draws broke a limit, failed or was clearly beaten on the fresh ones."
        yield from question.plan.experiment.samples.notes

    def _shown(self) -> Document:
        goals, names = self.finals.goals, list(found_policies(self.record, self.finals))
        drawn = [name for name in names if not name.startswith(FRONTIER)]
        points = {name: self.record.points[self.finals.candidates[self.finals.rows[name]]] for name in drawn}
        tables = {
            "winner": [settings_table(self.question.space, points)],
            "gains": list(gain_tables(self.finals, self._rivals)),
            "finalists": [finalists_table(self.question, self.finals)],
        }
        best_so_far = goals.objectives[0].sign * self.record.best_losses()
        return {
            "name": self.question.name,
            "description": self.experiment.document["description"],
            "file": self.question.file.text,
            "objectives": [
                {"label": each.measure.label, "words": each.measure.words, "unit": each.measure.unit}
                for each in goals.objectives
            ],
            "calendars": {name: calendar_of(name, self.experiment, self.results) for name in drawn},
            "calendar_caption": calendar_caption(self.experiment.model),
            "gains": [
                {name: asdict(self.finals.gain(objective, BEST, name)) for name in self._rivals}
                for objective in goals.objectives
            ],
            "listed": {name: self.finals.meets_limits(name) for name in self._rivals},
            "progress": [
                pair for pair in zip(self.record.round_ends, best_so_far.tolist(), strict=True) if np.isfinite(pair[1])
            ],
            "tables": {part: [asdict(table) for table in each] for part, each in tables.items()},
            "assumptions": list(self.experiment.model.assumptions),
        }


def _amount(value: float, measure: Measure) -> str:
    if measure.unit == "US$":
        return f"{'-' if value < 0 else ''}US${rough(abs(value))}"
    is_implied = measure.unit == "1" or measure.unit.lower() in measure.name
    return rough(value) if is_implied else f"{rough(value)} {measure.unit}"
