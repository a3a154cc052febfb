"""Texts that a notebook displays for reading. In every other respect they are plain `str`."""

from html import escape
from typing import Any


class Prose(str):
    """Sentences, which a notebook prints without quotes or escapes."""

    __slots__ = ()

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        from callrm.output.formats.terminal import paragraphs

        printer.text(paragraphs(self.splitlines()).rstrip())


class Page(str):
    """The HTML of a whole page."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        # In a frame of its own, the page's styles leave the notebook's alone.
        style = "width: 100%; height: 45rem; border: 1px solid #ddd"
        return f'<iframe title="Report" sandbox style="{style}" srcdoc="{escape(self)}"></iframe>'

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        printer.text(f"<HTML page of {len(self):,} characters>")
