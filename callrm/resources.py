"""The scenarios and samples that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel holds configs/ inside the package; a checkout holds it beside the package.
CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def starters() -> dict[str, Path]:
    """Returns the starter scenarios and those on the papers' open questions, by name."""
    paths = (path for part in ("starters", "questions") for path in (CONFIGS / part).glob("*.yaml"))
    return {path.stem: path for path in sorted(paths, key=lambda path: path.stem)}
