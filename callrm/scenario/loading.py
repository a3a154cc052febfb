"""Putting a scenario together from its file, its cases and the settings that override them."""

import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from callrm import models
from callrm.errors import (
    Fault,
    InputError,
    holding_warnings,
    missing,
    nearest,
    noting_warnings,
    unknown,
    warn,
)
from callrm.reading.document import Document, KeyPath, plain
from callrm.scenario import keys
from callrm.scenario.checking import check
from callrm.scenario.frozen import without_scipy
from callrm.scenario.opening import Record, read_scenario
from callrm.scenario.overrides import Collection, Layer, Target, apply
from callrm.scenario.runs import SETTING, Scenario, Template, Variant
from callrm.scenario.settings import ENVELOPE, chosen_labels, set_envelope
from callrm.scenario.sweep import labelled, read_axes
from callrm.schema.wording import shown
from callrm.words import AIRLINE, HOTEL, Words

FORMAT_VERSION = 1

Source = str | os.PathLike[str] | Mapping[str, Any]


def load(
    source: Source,
    overrides: Mapping[str, Any] | None = None,
    cases: str | os.PathLike[str] | None = None,
    every_run: bool = False,
) -> Scenario:
    """Returns the checked scenario, or raises an `InputError` with all its faults.

    A fault of only some cases is left for their rows, unless `every_run` must be valid.
    """
    with noting_warnings() as cautions:
        return _load(source, _from_python(overrides or {}, SETTING), cases, every_run, cautions)


def _from_python(values: Mapping[str, Any], place: str) -> dict[str, Any]:
    """Returns a program's keys and values as they would be written in a file."""
    written: dict[str, Any] = without_scipy(plain(values), place)
    return written


def _load(
    source: Source,
    settings: dict[str, Any],
    cases: str | os.PathLike[str] | None,
    every_run: bool,
    cautions: list[str],
) -> Scenario:
    if isinstance(source, Mapping):
        document, files = Document("scenario", _from_python(source, "scenario")), _Files(None)
    else:
        document, files = read_scenario(Path(source)), _Files(Path(source))
    is_repeat = isinstance(document, Record) and not settings and cases is None
    set_axes = {key.removeprefix("sweep.") for key in settings if key.startswith("sweep.")}
    set_envelope(document, settings)
    model = _model_name(document)
    problem = models.find(model).problem
    tree = keys.without_nulls(_problem_tree(document, problem.model_fields), problem)
    sheets = _sheets(document, Target(problem, tree, files.collection), settings)
    target = Target(problem, apply(tree, sheets), files.collection)
    axes = read_axes(document, target, settings, set_axes)
    variants = _cases(document, target, files.cases(document, cases), settings)
    layer = target.layer(settings, lambda _: SETTING, document.faults)
    lines = {path: line for path, line in document.lines.items() if not {*path[:1]} & {*ENVELOPE}}
    words = _words(document)
    template = Template(model, Document(document.name, target.tree, lines), layer, sheets, words)
    description = str(document.tree.get("description") or "")
    _warn_of_carried_cautions(document)
    scenario = Scenario(template, description, axes, variants, files.paths, cautions)
    try:
        check(scenario, document, every_run, is_repeat)
    except InputError as error:
        lacks_keys = any(fault.kind == "missing" for fault in error.faults)
        if cases is None or not document.tree.get("cases") or not lacks_keys:
            raise
        message = f"replaced by {cases}, so the keys that these cases set must be given elsewhere"
        hint = document.fault(("cases",), message)
        raise InputError(*error.faults, hint) from None
    return scenario


def _words(document: Document) -> Words:
    """Returns the nouns that the key `words` chooses."""
    if (name := document.tree.get("words")) not in (None, "airline", "hotel"):
        document.faults.append(document.fault(("words",), "must be airline or hotel"))
    return HOTEL if name == "hotel" else AIRLINE


class _Files:
    """A scenario's files. A path is relative to the scenario, unless it comes from an option."""

    def __init__(self, scenario: Path | None) -> None:
        self.paths = [scenario] if scenario else []
        self._folder = scenario.parent if scenario else Path()
        self._collections: dict[tuple[Path, int], Collection] = {}

    def _note(self, source: Path) -> Path:
        """Adds a sheet's file to `paths`, and returns the path as it was given."""
        from callrm.reading.sheets import locate

        self.paths += {locate(source)[0]} - set(self.paths)
        return source

    def cases(self, document: Document, option: str | os.PathLike[str] | None) -> Path | None:
        """Returns the path of the sheet of cases, from the option or else the scenario."""
        if option is not None:
            return self._note(Path(option))
        written = document.tree.get("cases")
        return self._note(self._folder / written) if isinstance(written, str) else None

    def collection(self, written: str, kind: Any, place: str) -> Collection:
        """Reads the sheet of a collection, once for each path and kind."""
        from callrm.scenario.collections import read_collection

        source = self._note((Path() if place == SETTING else self._folder) / written)
        if (source, id(kind)) not in self._collections:
            self._collections[source, id(kind)] = read_collection(source, kind)
        return self._collections[source, id(kind)]


def _sheets(document: Document, target: Target, settings: dict[str, Any]) -> Layer:
    """Returns overrides that fill in the collections which the scenario gives as sheets."""

    def place(key: KeyPath) -> str:
        return document.place(target.resolve(str(key[0]))[0])

    faults: list[Fault] = []
    sheets: Layer = ()
    for key, path in keys.collection_paths(target.problem, target.tree):
        # A replaced sheet is still read, for the names that sweeps and cases may use.
        setting = settings.get(key, path)
        is_replaced = setting != path and not isinstance(setting, dict)
        with holding_warnings() if is_replaced else nullcontext():
            sheets += target.layer({key: path}, place, faults)
    if faults:
        raise InputError(*document.faults, *faults)
    return sheets


def _warn_of_carried_cautions(document: Document) -> None:
    """Issues the warnings under the key `cautions`, which `fit` or the author wrote."""
    given = document.tree.get("cautions") or []
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        document.faults.append(document.fault(("cautions",), "must be a list of sentences"))
        return
    for text in texts:
        warn(text)


def _model_name(document: Document) -> str:
    """Returns the scenario's model, and checks the version of its format."""
    model, version = document.tree.get("model"), document.tree.get("version")
    if version not in (None, FORMAT_VERSION, str(FORMAT_VERSION)) or version is True:
        message = f"this callrm reads version {FORMAT_VERSION}, got {shown(version)}"
        document.faults.append(document.fault(("version",), message))
    if model in models.NAMES:
        return str(model)
    if model is not None:
        fault = document.fault(("model",), unknown("model", str(model), models.NAMES))
    elif "history" in document.tree:
        fault = document.fault(
            ("model",),
            missing("this file describes a booking history, not a scenario; give it to callrm fit"),
        )
    elif (stray := nearest("model", document.tree)) not in (None, "model"):
        fault = document.fault((str(stray),), unknown("key", str(stray), ["model"]))
    else:
        fault = document.fault(("model",), missing(f"use one of {', '.join(models.NAMES)}"))
    raise InputError(fault, *document.faults)


def _problem_tree(document: Document, fields: Iterable[str]) -> dict[str, Any]:
    """Returns the scenario's keys without those that every model takes, such as `sweep`."""
    tree = {}
    for key, value in document.tree.items():
        if (meant := nearest(key, [*fields, *ENVELOPE])) not in ENVELOPE:
            tree[key] = value
        elif meant != key:
            document.faults.append(document.fault((key,), unknown("key", key, ENVELOPE)))
    return tree


def _cases(
    document: Document, target: Target, sheet: Path | None, settings: dict[str, Any]
) -> list[Variant]:
    """Returns the cases from the sheet if there is one, or else from the scenario."""
    cases = document.tree.get("cases")
    if sheet:
        from callrm.scenario.cases import read_cases

        try:
            return read_cases(sheet, target, document.faults)
        except InputError as error:
            raise InputError(*document.faults, *error.faults) from None
    if isinstance(cases, dict):
        return labelled(
            document, ("cases",), chosen_labels(document, "case", cases, settings), "case", target
        )
    if cases is not None:
        message = "must be a mapping of labels to overrides, or the path of a CSV or xlsx file"
        document.faults.append(document.fault(("cases",), message))
    return []
