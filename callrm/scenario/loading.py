"""Putting a scenario together from its file, its cases and the settings that override them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from callrm import models
from callrm.errors import Fault, InputError, nearest, unknown
from callrm.scenario import keys, limits
from callrm.scenario.checking import check
from callrm.scenario.document import Document, plain
from callrm.scenario.overrides import Target
from callrm.scenario.runs import SETTING, Scenario, Template, Variant
from callrm.scenario.settings import ENVELOPE, chosen_labels, set_envelope
from callrm.scenario.sweep import labelled, read_axes
from callrm.scenario.text import decode, read_bytes
from callrm.scenario.yaml_reader import read_yaml
from callrm.schema.wording import shown

FORMAT_VERSION = 1

Source = str | os.PathLike[str] | Mapping[str, Any]


def load(
    source: Source,
    overrides: Mapping[str, Any] | None = None,
    cases: str | os.PathLike[str] | None = None,
    every_run: bool = False,
) -> Scenario:
    """The checked scenario, or an `InputError` with all its faults.

    A fault of only some cases is left for their rows, unless `every_run` must be valid.
    """
    document, files = _read(source)
    settings = plain(overrides or {})
    set_axes = {key.removeprefix("sweep.") for key in settings if key.startswith("sweep.")}
    set_envelope(document, settings)
    model = _model_name(document)
    problem = models.find(model).problem
    tree = keys.without_nulls(_problem_tree(document, problem.model_fields), problem)
    target = Target(problem, tree)
    axes = read_axes(document, target, settings, set_axes)
    sheet = Path(cases) if cases is not None else _cases_file(document, files)
    variants = _cases(document, target, sheet, settings)
    layer = target.layer(settings, lambda _: SETTING, document.faults)
    lines = {path: line for path, line in document.lines.items() if not {*path[:1]} & {*ENVELOPE}}
    template = Template(model, Document(document.name, tree, lines), layer)
    description = str(document.tree.get("description") or "")
    scenario = Scenario(template, description, axes, variants, files + ([sheet] if sheet else []))
    try:
        check(scenario, document, every_run)
    except InputError as error:
        if cases is None or not document.tree.get("cases") or "missing" not in str(error):
            raise
        hint = document.fault(("cases",), f"replaced by {cases}, so what they set is not used")
        raise InputError(*error.faults, hint) from None
    return scenario


def _read(source: Source) -> tuple[Document, list[Path]]:
    if isinstance(source, Mapping):
        return Document("scenario", plain(source)), []
    path = Path(source)
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        message = "is a spreadsheet, not a YAML scenario; pass it to --cases or to callrm fit"
        raise InputError(Fault(str(path), "", message))
    document = read_yaml(decode(read_bytes(path, limits.YAML_BYTES), str(path)), str(path))
    if not isinstance(document.tree, dict):
        message = 'must be a mapping of keys to values; "callrm init callable" prints an example'
        raise InputError(document.fault((), message))
    if "callrm_version" in document.tree and isinstance(document.tree.get("scenario"), dict):
        # The record of an earlier run holds its scenario.
        lines = {key[1:]: line for key, line in document.lines.items() if key[:1] == ("scenario",)}
        document = Document(document.name, document.tree["scenario"], lines)
    return document, [path]


def _model_name(document: Document) -> str:
    model, version = document.tree.get("model"), document.tree.get("version")
    if version not in (None, FORMAT_VERSION, str(FORMAT_VERSION)) or version is True:
        message = f"this callrm reads version {FORMAT_VERSION}, got {shown(version)}"
        document.faults.append(document.fault(("version",), message))
    if model in models.NAMES:
        return str(model)
    if model is not None:
        fault = document.fault(("model",), unknown("model", str(model), models.NAMES))
    elif (stray := nearest("model", document.tree)) not in (None, "model"):
        fault = document.fault((str(stray),), unknown("key", str(stray), ["model"]))
    else:
        fault = document.fault(("model",), f"missing; use one of {', '.join(models.NAMES)}")
    raise InputError(fault, *document.faults)


def _problem_tree(document: Document, fields: Iterable[str]) -> dict[str, Any]:
    tree = {}
    for key, value in document.tree.items():
        if (meant := nearest(key, [*fields, *ENVELOPE])) not in ENVELOPE:
            tree[key] = value
        elif meant != key:
            document.faults.append(document.fault((key,), unknown("key", key, ENVELOPE)))
    return tree


def _cases_file(document: Document, files: list[Path]) -> Path | None:
    cases = document.tree.get("cases")
    return (files[0].parent if files else Path()) / cases if isinstance(cases, str) else None


def _cases(
    document: Document, target: Target, sheet: Path | None, settings: dict[str, Any]
) -> list[Variant]:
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
