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
OF_A_SCENARIO |= {
    "flight, date": "property, date",
    "by flight": "by property",
    "by flight, date": "by property, date",
}
"""There each case is one night, but the label `flight` names a property."""

# Keys, columns, paths and quoted text are the user's or the program's, and stay as they are.
_KEPT = r'"[^"]*"|\S*\w[_./=]\w\S*|\bcolumn \w+'


class Words:
    """Rewords text by a glossary of words and phrases, but leaves the user's own `names` alone."""

    def __init__(self, glossary: Mapping[str, str] | None = None, names: Iterable[object] = ()):
        words = {word: other for word, other in (glossary or {}).items() if " " not in word}
        words |= {f"{word}s": re.sub("y$", "ie", other) + "s" for word, other in words.items()}
        pattern = rf"(?i:\b(?P<word>{'|'.join(words)})\b)"
        kept = {name: name for name in map(str, names) if words and re.search(pattern, name)}
        self._words = words
        self._phrases = kept | {
            text: other for text, other in (glossary or {}).items() if " " in text
        }
        phrases = map(re.escape, sorted(self._phrases, key=len, reverse=True))
        self._pattern = re.compile("|".join([*phrases, _KEPT, pattern]))

    def __bool__(self) -> bool:
        return bool(self._words)

    def __call__(self, text: str) -> str:
        return self._pattern.sub(self._reworded, text) if self else text

    def _reworded(self, match: re.Match[str]) -> str:
        if not (word := match["word"]):
            return self._phrases.get(match[0], match[0])
        other = self._words[word.lower()]
        return other.capitalize() if word[0].isupper() else other
