"""The parts of a page about one run."""

from collections.abc import Sequence

from callrm.output.pages.parts import Part, warnings_part
from callrm.output.pages.risk import risk_part, risk_sentences
from callrm.output.pages.sensitivity import sources_part, wrong_forecasts_part
from callrm.running.outcomes import Study
from callrm.words import Words


def one_run(study: Study, product: str, words: Words, cautions: Sequence[str] = ()) -> list[Part]:
    """Returns the parts of the page about one run, the recommendation first."""
    risks = risk_sentences(study.risk, product, f"single {study.unit}")
    advice = [text for each in study.chapters for text in each.lead]
    advice += [*study.advice, *(text for each in study.chapters for text in each.conclusions)]
    return [
        Part("Recommendation", [*advice, *risks], is_verdict=True),
        *warnings_part([*cautions, *study.cautions]),
        *(Part(each.heading, each.sentences, each.exhibits) for each in study.chapters),
        *sources_part(study.sensitivity, study.risk, product, words, study.beliefs),
        wrong_forecasts_part(study.sensitivity, study.risk, product, words),
        Part("Why this policy", exhibits=study.exhibits),
        risk_part(study.risk, f"Risk from {study.unit} to {study.unit}", f"single {study.unit}"),
    ]
