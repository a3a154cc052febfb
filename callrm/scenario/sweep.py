"""The axes of a sweep, and labelled overrides."""

import json
import math
from decimal import Decimal
from typing import Any

from callrm.errors import too_large, unknown
from callrm.reading.document import Document, KeyPath
from callrm.scenario import keys
from callrm.scenario.frozen import FromScipy
from callrm.scenario.overrides import Target
from callrm.scenario.runs import MOST_RUNS, SETTING, Axis, Variant
from callrm.scenario.settings import chosen_labels
from callrm.schema import shapes
from callrm.schema.wording import shown

_RANGE = ("from", "to", "step")


def labelled(
    document: Document, at: KeyPath, entries: dict[str, Any], column: str, target: Target
) -> list[Variant]:
    """Returns a variant for each label in `entries`, which stand at the document's path `at`."""

    def variant(label: str, overrides: Any) -> Variant:
        if not isinstance(overrides, dict | None):
            message = f"must be a mapping of dotted keys to values, got {shown(overrides)}"
            document.faults.append(document.fault((*at, label), message))
            overrides = None
        layer = target.layer(
            overrides or {}, lambda path: document.place((*at, label, *path)), document.faults
        )
        return Variant({column: label}, layer, document.place((*at, label)))

    return [variant(label, overrides) for label, overrides in entries.items()]


def read_axes(
    document: Document, target: Target, settings: dict[str, Any], set_axes: set[str]
) -> list[Axis]:
    """The sweep's axes. A setting that names one replaces it, and is taken out of `settings`.

    Like any setting, an axis that one replaced or added (`set_axes`) has the last word.
    """
    sweep = document.tree.get("sweep")
    if not isinstance(sweep, dict | None):
        document.faults.append(
            document.fault(
                ("sweep",),
                "must be a mapping of keys to lists of values, as in {capacity: [90, 110]}",
            )
        )
        return []
    axes = []
    for name, values in (sweep or {}).items():
        try:
            if _is_labelled(values):
                entries = chosen_labels(document, name, values, settings)
                variants = labelled(document, ("sweep", name), entries, name, target)
                axes.append(Axis(name, name, variants, is_key=False))
            else:
                axes.append(_key_axis(document, name, values, target, settings, name in set_axes))
        except ValueError as error:
            document.faults.append(document.fault(("sweep", name), error.args[0]))
    return axes


def _is_labelled(values: Any) -> bool:
    """Returns whether an axis maps labels to overrides, instead of listing a key's values."""
    return isinstance(values, dict) and any(isinstance(v, dict) for v in values.values())


def _key_axis(
    document: Document,
    name: str,
    values: Any,
    target: Target,
    settings: dict[str, Any],
    is_set: bool,
) -> Axis:
    """Returns the axis that sweeps the key `name` over a list or a range of values."""
    _, kind = target.resolve(name)
    if name in settings:
        values, is_set = settings.pop(name), True
        if not isinstance(values, list | dict) or keys.is_branch(kind) or shapes.item(kind):
            values = [values]
    if isinstance(values, dict) and not keys.is_branch(kind):
        values = _expand(values)
    if not isinstance(values, list) or not values:
        raise ValueError(
            "must be a list of values such as [200, 300], a range {from, to, step}, or labels that "
            f"each set some keys, such as {{winter: {{capacity: 90}}}}; got {shown(values)}"
        )
    column = name.replace(".", "_")

    def variant(index: int, value: Any) -> Variant:
        place = SETTING if is_set else document.place(("sweep", name, index))
        layer = target.layer({name: value}, lambda _: place, document.faults)
        return Variant({column: _label(value)}, layer, place)

    return Axis(name, column, [variant(*entry) for entry in enumerate(values)], is_key=True)


def _label(value: Any) -> Any:
    """Returns what stands for one value of an axis in the results."""
    if isinstance(value, FromScipy):
        return value.label
    if isinstance(value, dict):
        value = {key: getattr(each, "label", each) for key, each in value.items()}
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def _expand(bounds: dict[str, Any]) -> list[int | float]:
    """Returns the values of {from, to, step}, in decimal arithmetic so that 0.1 + 0.2 is 0.3."""
    for stray in bounds.keys() - set(_RANGE):
        raise ValueError(f'"{stray}": {unknown("key", stray, _RANGE)}')
    for name in _RANGE:
        value = bounds.get(name)
        if type(value) not in (int, float) or not math.isfinite(bounds[name]):
            raise ValueError(f'"{name}" must be a number, got {shown(value)}')
    start, end, step = (Decimal(repr(bounds[name])) for name in _RANGE)
    if step == 0 or (end - start) / step < 0:
        raise ValueError(f"a step of {step} does not lead from {start} to {end}")
    count = math.ceil((end - start) / step)
    if count >= MOST_RUNS:
        raise ValueError(
            too_large(f"has more values than the limit of {MOST_RUNS:,} runs; use a larger step")
        )
    convert = int if all(isinstance(bounds[name], int) for name in _RANGE) else float
    return [convert(start + index * step) for index in range(count)] + [convert(end)]
