"""The scenarios and samples that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel holds configs/ inside the package; a checkout holds it beside the package.
CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def starters() -> dict[str, Path]:
    """Returns the starter scenarios, by name."""
    paths = sorted((CONFIGS / "starters").glob("*.yaml"), key=lambda path: path.stem)
    return {path.stem: path for path in paths}
