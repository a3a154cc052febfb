"""A scenario as plain data that runs again, and the JSON Schema of scenario files."""

from collections import Counter
from typing import Any

from pydantic.json_schema import models_json_schema

from callrm import models
from callrm.reading.document import dotted
from callrm.scenario import keys
from callrm.scenario.loading import FORMAT_VERSION
from callrm.scenario.overrides import Override, apply, undoes
from callrm.scenario.runs import SETTING, Scenario, Variant
from callrm.schema import shapes
from callrm.words import HOTEL


def resolved(scenario: Scenario) -> dict[str, Any]:
    """Returns one mapping that gives the same runs, with its settings and cases written in."""
    template = scenario.template
    tree: dict[str, Any] = {"model": template.model, "version": FORMAT_VERSION}
    if scenario.description:
        tree["description"] = scenario.description
    if scenario.cautions:
        tree["cautions"] = scenario.cautions
    if scenario.words == HOTEL:
        tree["words"] = "hotel"
    tree |= apply(template.base.tree, template.settings)
    replaced = tuple(o for a in scenario.axes for o in a.variants[0].layer if o.place == SETTING)

    def written(variant: Variant) -> dict[str, Any]:
        # Settings have the last word, so they follow whatever could override them.
        later = template.settings + (() if variant.place == SETTING else replaced)
        kept = [own for own in variant.layer if not any(undoes(o, own.path) for o in later)]
        again = [o for o in template.settings if any(undoes(own, o.path) for own in kept)]
        return {dotted(o.path): _value(o, template.base.tree) for o in (*kept, *again)}

    sweep: dict[str, Any] = {}
    for axis in scenario.axes:
        layers = [written(variant) for variant in axis.variants]
        has_sheets = any(o.rows is not None for variant in axis.variants for o in variant.layer)
        if axis.is_key and not has_sheets and all(list(layer) == [axis.name] for layer in layers):
            sweep[axis.name] = [layer[axis.name] for layer in layers]
        else:
            sweep[axis.column] = dict(zip(_names(axis.variants), layers, strict=True))
    # What is left of a row that could not be read would run, but as another case.
    named = zip(_names(scenario.cases), scenario.cases, strict=True)
    cases = {name: written(case) for name, case in named if not case.faults}
    return tree | {key: value for key, value in (("sweep", sweep), ("cases", cases)) if value}


def _value(override: Override, base: Any) -> Any:
    """Returns an override's value. For a sheet, that includes None for each entry it drops."""

    def replacing(new: Any, old: Any) -> Any:
        if not (isinstance(new, dict) and isinstance(old, dict)):
            return new
        return {key: replacing(new.get(key), old.get(key)) for key in new | old}

    if override.rows is None:
        return override.value
    for step in override.path:
        base = keys.children(base).get(str(step))
    return replacing(override.value, base)


def _names(variants: list[Variant]) -> list[str]:
    """Returns a different name for each variant, made from its labels."""
    names = [" / ".join(map(str, variant.labels.values())) for variant in variants]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} #{n}" for n, name in enumerate(names, 1)]


def json_schema() -> dict[str, Any]:
    """Returns the JSON Schema of scenario files, which lacks the rules across keys."""
    problems = {name: models.find(name).problem for name in models.NAMES}
    _, schema = models_json_schema([(problem, "validation") for problem in problems.values()])
    envelope = {
        "version": {"const": FORMAT_VERSION},
        "description": {"type": "string"},
        "cautions": {"type": ["array", "string"], "items": {"type": "string"}},
        "words": {"enum": ["airline", "hotel"]},
        "sweep": {"type": "object", "additionalProperties": {"type": ["array", "object"]}},
        "cases": {"type": ["object", "string"]},
    }
    for name, problem in problems.items():
        _allow_sheets(problem, schema["$defs"])
        definition = schema["$defs"][problem.__name__]
        definition["properties"] |= {"model": {"const": name}, **envelope}
        definition["required"] = ["model", *definition["required"]]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "callrm scenario",
        "oneOf": [{"$ref": f"#/$defs/{problem.__name__}"} for problem in problems.values()],
        **_with_bounds(schema),
    }


def _allow_sheets(section: Any, definitions: dict[str, Any]) -> None:
    """Changes the definitions so that each collection may be the path of a sheet."""
    for name, kind in shapes.fields(section).items():
        if keys.is_collection(kind):
            properties = definitions[shapes.bare(section).__name__]["properties"]
            properties[name] = {"anyOf": [properties[name], {"type": "string"}]}
        else:
            _allow_sheets(kind, definitions)


def _with_bounds(schema: Any) -> Any:
    """Returns the schema with pydantic's `le` and `ge` as `maximum` and `minimum`."""
    if isinstance(schema, dict):
        names = {"le": "maximum", "ge": "minimum"}
        ordered = sorted(schema.items(), key=lambda entry: entry[0] in names)
        return {names.get(key, key): _with_bounds(value) for key, value in ordered}
    return list(map(_with_bounds, schema)) if isinstance(schema, list) else schema
