"""From a model's advice and its reservations to what the user is told, alike for every model."""

from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any

from callrm.errors import listed
from callrm.models.advice import Advice, Belief, Source, with_share
from callrm.models.cautions import Caution, cut_off_normals, like_names
from callrm.models.protocol import Model, Problem, Result
from callrm.probability.search import improves
from callrm.running.outcomes import GainWithout, share_words

_ENOUGH_LEFT = 0.15
"""The share of a gain that must be left without a source for the product to pay anyway."""
_NOTABLE = 0.01
"""The share of the free gain that fixed decisions must forgo to be mentioned."""
_NEGLIGIBLE = 1e-6
"""The share of the revenue below which a gain counts as none."""


def input_cautions(problem: Problem) -> list[Caution]:
    """Returns the warnings about a problem that need no solving."""
    return [*problem.cautions(), *cut_off_normals(problem), *like_names(problem)]


class Adviser:
    """The advice on one solved run. Each part is worked out when it is first asked for."""

    def __init__(self, model: Model[Any, Any], problem: Problem, result: Result) -> None:
        self._model, self.problem, self.result = model, problem, result
        self._base = getattr(result, "base_revenue", None)
        self._product = model.product_name(problem)
        self._kept: dict[str, float] = {}

    @cached_property
    def gain(self) -> float:
        """The product's gain, or 0 where it has none to explain."""
        gain = getattr(self.result, "gain", None)
        if isinstance(gain, float) and isinstance(self._base, float):
            noise = max(2 * getattr(self.result, "gain_error", 0.0), _NEGLIGIBLE * abs(self._base))
            return gain if improves(self._base + gain - noise, self._base) else 0.0
        return 0.0

    @cached_property
    def _cut_gain(self) -> float:
        return getattr(self.result, "fare_cut_gain", None) or 0.0

    @cached_property
    def cut_wins(self) -> bool:
        """Whether a plain fare cut gains as much as the product. It is simpler to sell."""
        return self._cut_gain > 0 and self._cut_gain >= self.gain * (1 - 1e-6)

    @cached_property
    def beliefs(self) -> list[Belief]:
        return self._model.beliefs(self.problem, self.result)

    @cached_property
    def _sources(self) -> list[Source]:
        """The possible sources of the gain, and last, if there are several, all together."""
        each = self._model.sources(self.problem, self.result) if self.gain else []
        if len(each) < 2:
            return each
        together = Source(
            " and ".join(source.name for source in each),
            "",
            lambda problem: reduce(lambda so_far, source: source.remove(so_far), each, problem),
            " and ".join(source.condition for source in each if source.condition) or None,
        )
        return [*each, together]

    def _gain_without(self, source: Source, at_least: bool = False) -> float:
        """Returns the gain without a source. If `at_least`, a lower bound will do."""
        if source.name in self._kept:
            return self._kept[source.name]
        gain = self._gain_of(source.remove(self.problem), at_least)
        if not (self._model.gain_again and at_least):
            self._kept[source.name] = gain
        return gain

    def _gain_of(self, problem: Problem, at_least: bool = False) -> float:
        """Returns the gain of a changed problem. If `at_least`, a lower bound will do."""
        again = self._model.gain_again
        return again(problem, self.result, at_least) if again else self._model.solve(problem).gain

    def withouts(self) -> list[GainWithout]:
        """Returns the gain that is left without each of its possible sources."""
        return [
            GainWithout(each.name, each.without, self._gain_without(each)) for each in self._sources
        ]

    @cached_property
    def _carriers(self) -> list[Source]:
        """The sources that carry more than half of the gain, the largest first."""

        def carries(source: Source) -> bool:
            return all(self._gain_without(source, flag) < self.gain / 2 for flag in (True, False))

        several = len(self._sources) > 1
        alone = list(filter(carries, self._sources[: -1 if several else None]))
        found = alone or list(filter(carries, self._sources[-1:] if several else []))
        return sorted(found, key=self._gain_without)

    def _lesser_sources(self) -> list[Source]:
        """Returns the sources that must be named, though they carry less than half of the gain."""
        named = (e for e in self._sources if e.is_always_named and e not in self._carriers)
        return [each for each in named if self._gain_without(each) < (1 - _NOTABLE) * self.gain]

    @cached_property
    def cautions(self) -> list[Caution]:
        far_off = [Caution(each.clause, "beliefs") for each in self.beliefs if each.is_far_off]
        own = self._model.cautions(self.problem, self.result)
        return [*input_cautions(self.problem), *own, *far_off]

    def reservations(self) -> list[str]:
        """Returns the reservations that the advice would lead with, for a batch to count."""
        reservations = [
            f"more than half of the gain comes from {each.name}" for each in self._carriers
        ]
        if self.cut_wins:
            reservations.append(
                f"a plain {self.problem.words.fare} cut gains at least as much as {self._product}"
            )
        return reservations

    def advice(self) -> Advice:
        """Returns the advice, which is to drop any fixed decisions that forgo most of the gain."""
        held = self._model.held and self._model.held(self.problem)
        if not (held and held.keys and isinstance(self._base, float)):
            return self._as_given()
        fixed, product = "the decisions that the scenario fixes", self._product
        hint = f"To free those decisions, remove {listed(held.keys, 3)}."
        reached, free = max(self.gain, self._cut_gain), self._gain_of(held.freed)
        if not improves(self._base + (1 - _NOTABLE) * free, self._base + reached):
            return self._as_given()
        if reached >= free / 2:
            remark = f"Without {fixed}, {product} would gain about {self._amount(free)}."
            advice = self._as_given()
            sentences = [*advice.sentences, remark]
            return advice._replace(sentences=sentences, hints=[*advice.hints, hint])
        own = self.result.columns(["gain"])["gain"]
        assert isinstance(own, float)
        outcome = f"gains only {self._amount(own)}" if self.gain else "gains nothing"
        outcome = f"loses {self._amount(-own)}" if own < 0 else outcome
        lead = (
            f"Drop {fixed}: with them, it {outcome}. "
            "This advice assumes that you drop them, but the results still include them."
        )
        advice = Adviser(self._model, held.freed, self._model.solve(held.freed))._as_given(lead)
        return advice._replace(hints=[hint, *advice.hints])

    def _as_given(self, *first: str) -> Advice:
        """Returns the advice for the problem as it stands, led by the sentences `first`."""
        leads = [*first, *(c.lead for c in self.cautions if c.lead)]
        if self.cut_wins:
            advice = self._for_the_cut()
        else:
            advice = self._model.advice(self.problem, self.result)
            advice = advice._replace(sentences=self._with_reservations(advice.sentences))
        beliefs = [f"With {self._product}, {each.clause}." for each in self.beliefs]
        # A source must stand within the first two lines, so then a lead comes third.
        at = 2 if self._carriers else 0
        sentences = [*advice.sentences[:at], *leads, *advice.sentences[at:], *beliefs]
        return advice._replace(sentences=sentences)

    def _amount(self, gain: float) -> str:
        return with_share(gain, self._base or 0.0)

    def _cut(self) -> Advice:
        assert self._model.fare_cut is not None
        return self._model.fare_cut(self.problem, self.result)

    def _origin(self, source: Source) -> str:
        """Returns the sentence that says how much of the gain comes from a source."""
        return GainWithout(source.name, source.without, self._gain_without(source)).origin(
            self.gain
        )

    def _for_the_cut(self) -> Advice:
        """Returns the advice to cut the low fare instead of offering the product."""
        cut, product = self._cut(), self._product
        action, policy, as_today = cut.sentences
        verdict = f"Do not offer {product}: {action} instead."
        gains = f"The cut gains {self._amount(self._cut_gain)}, while {product} would gain"
        if not self.gain:
            return cut._replace(sentences=[verdict, policy, as_today, f"{gains} nothing."])
        comparison = f"{gains} {self._amount(self.gain)}"
        # The cut itself is the first thing to name.
        carriers = sorted(self._carriers, key=lambda source: source.condition is not None)
        for first in carriers[:1]:
            share = share_words(self.gain, self._gain_without(first))
            comparison += f", and {share} of that comes from {first.name}"
        others = map(self._origin, carriers[1:])
        return cut._replace(sentences=[verdict, f"{comparison}.", policy, as_today, *others])

    def _with_reservations(self, sentences: Sequence[str]) -> list[str]:
        """Returns the model's sentences with the gain's sources and conditions added."""
        verdict, *rest = sentences
        cut = []
        if self._cut_gain:
            action, gain = self._cut().sentences[0], self._amount(self._cut_gain)
            cut = [f"If you do not offer {self._product}, {action}: that gains {gain}."]
        origins = map(self._origin, [*self._carriers, *self._lesser_sources()])
        # Where enough is left without the source, the product pays all the same.
        enough = max(_ENOUGH_LEFT * self.gain, self._cut_gain)
        vital = (each for each in self._carriers if self._gain_without(each) < enough)
        condition = next((each.condition for each in vital if each.condition), None)
        if not condition:
            return [verdict, *origins, *rest, *cut]
        warning = f"Use {self._product} only if {condition}."
        verdict = f"If that condition holds, {verdict[:1].lower()}{verdict[1:]}"
        return [warning, *origins, *cut, verdict, *rest]
