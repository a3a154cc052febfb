"""The scenarios and samples that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel holds configs/ inside the package; a checkout holds it beside the package.
CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def starters() -> dict[str, Path]:
    """Returns the starters, the papers' open questions and the papers' experiments, by name."""
    prefixes = {"starters": "", "questions": "", "papers": "paper-"}
    return {
        prefix + path.stem: path
        for folder, prefix in prefixes.items()
        for path in sorted((CONFIGS / folder).glob("*.yaml"))
    }
