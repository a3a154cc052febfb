"""The scenarios that ship with the package, as dicts."""

from pathlib import Path
from typing import Any

from callrm.api.arguments import expect
from callrm.errors import Fault, InputError, unknown
from callrm.resources import starters


def example(name: str) -> dict[str, Any]:
    """The scenario that `callrm init NAME` prints, as a new dict to change and to run.

    Any spreadsheet that it names is given by its full path.
    """
    from callrm.scenario.opening import read_scenario

    expect("name", name, str, "the name of an example")
    if name not in (paths := starters()):
        raise InputError(Fault.of("", name, unknown("scenario", name, paths)))
    scenario: dict[str, Any] = _with_paths(read_scenario(paths[name]).tree, paths[name].parent)
    return scenario


def _with_paths(tree: Any, folder: Path) -> Any:
    """Returns the tree with full paths, since a dict has no folder that others could start from."""
    if isinstance(tree, dict):
        return {key: _with_paths(value, folder) for key, value in tree.items()}
    if isinstance(tree, list):
        return [_with_paths(item, folder) for item in tree]
    is_sheet = isinstance(tree, str) and tree.partition("#")[0].endswith((".csv", ".xlsx"))
    return str(folder / tree) if is_sheet else tree
