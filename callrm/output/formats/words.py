"""A hotel's words for the airline's, in which callrm's sentences are written."""

import re
from collections.abc import Iterable, Mapping

_SHARED = {
    "seat": "room",
    "fare": "rate",
    "departure": "night",
    "ticket": "room",
    "customer": "guest",
    "passenger": "guest",
    "buyer": "guest",
}
OF_A_HISTORY = _SHARED | {"flight": "property", "operate": "open", "operated": "been open"}
OF_A_SCENARIO = _SHARED | {"flight": "night", "schedule": "period"}
"""There each case is one night of one property."""

# Keys, columns, paths and quoted text are the user's or the program's, and stay as they are.
_KEPT = r'"[^"]*"|\S*\w[_./=]\w\S*|\bcolumn \w+'


class Words:
    """Rewords text by a glossary, but leaves the user's own `names` alone."""

    def __init__(self, glossary: Mapping[str, str] = {}, names: Iterable[object] = ()) -> None:
        plurals = {f"{word}s": re.sub("y$", "ie", other) + "s" for word, other in glossary.items()}
        self._glossary = {**glossary, **plurals}
        words = rf"\b(?P<word>{'|'.join(self._glossary)})\b"
        texts = set(map(str, names)) if glossary else ()
        risky = sorted((t for t in texts if re.search(words, t, re.IGNORECASE)), key=len)
        kept = "|".join([*map(re.escape, reversed(risky)), _KEPT])
        self._pattern = re.compile(rf"{kept}|(?i:{words})")

    def __bool__(self) -> bool:
        return bool(self._glossary)

    def __call__(self, text: str) -> str:
        return self._pattern.sub(self._reworded, text) if self else text

    def _reworded(self, match: re.Match[str]) -> str:
        if not (word := match["word"]):
            return match[0]
        other = self._glossary[word.lower()]
        return other.capitalize() if word[0].isupper() else other
