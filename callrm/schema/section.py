"""A frozen mapping of settings that refuses unknown keys and reports all its faults at once.

Pydantic skips checks across fields as soon as one field is bad. A section instead runs its
`@rule` methods on whatever part of it is sound, and drops a rule that touches the rest.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, ClassVar, NamedTuple, NoReturn, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from callrm.errors import Answer, Cause, as_cause, nearest
from callrm.schema import shapes
from callrm.schema.wording import reword

Path = tuple[str | int, ...]
Faults = Iterator[tuple[str | Path, str | Cause]]
"""What a rule yields: a dotted key or a path within its section, and what is wrong there."""


class Doubt(NamedTuple):
    """A key of valid input that may not say what was meant, and the lines that would settle it."""

    path: Path
    message: str
    answers: tuple[Answer, ...]


_Rule = TypeVar("_Rule", bound=Callable[..., Faults])


def rule(method: _Rule) -> _Rule:
    """Marks a method of a section as a check across its fields."""
    method.__dict__["is_rule"] = True
    return method


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, hide_input_in_errors=True
    )

    row_names: ClassVar[tuple[str, ...]] = ("name",)
    """The headers that can name a row in a sheet of such sections, the usual one first.

    With "" among them, rows need no names.
    """
    range_ends: ClassVar[tuple[str, ...]] = ()
    """The headers that can hold the last date of a range, where dates name the rows."""
    may_have_no_rows: ClassVar[bool] = False

    @classmethod
    def header_key(cls, header: str) -> str:
        """The key that a header of such a spreadsheet stands for, if it has another form."""
        return header

    def but(self, **changes: Any) -> Self:
        """Returns a validated copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

    @model_validator(mode="wrap")
    @classmethod
    def _check(cls, given: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        """Validates the fields, runs the rules, and raises all their faults together."""
        try:
            section = handler(given)
        except ValidationError as error:
            faults = list(_field_faults(cls, given, error))
            if isinstance(given, dict):
                faults += _rule_faults(_sound_part(cls, given), forgiving=True)
        else:
            if not (faults := _rule_faults(section, forgiving=False)):
                return section
        errors = [
            InitErrorDetails(
                type=PydanticCustomError(
                    "fault", "{text}", {"text": cause.message, "kind": cause.kind}
                ),
                loc=path,
                input=given,
            )
            for path, cause in faults
        ]
        raise ValidationError.from_exception_data(cls.__name__, errors, hide_input=True)


def cause_of(detail: ErrorDetails) -> Cause:
    """Returns the message and the kind of one of a section's validation errors."""
    return Cause(detail["msg"], detail.get("ctx", {}).get("kind", "invalid"))


@cache
def _rules(kind: type[Section]) -> list[Callable[[Section], Faults]]:
    """Returns a section's `@rule` methods, including those that it inherits."""
    members = {name: got for base in reversed(kind.__mro__) for name, got in vars(base).items()}
    return [got for got in members.values() if "is_rule" in getattr(got, "__dict__", ())]


def _rule_faults(section: Section, forgiving: bool) -> list[tuple[Path, Cause]]:
    """Returns the faults that the rules find. If `forgiving`, a rule that raises is skipped."""
    faults: list[tuple[Path, Cause]] = []
    for check in _rules(type(section)):
        may_stumble = forgiving or bool(faults)  # Over what is already known to be wrong.
        try:
            for key, cause in check(section):
                path = tuple(filter(None, key.split("."))) if isinstance(key, str) else key
                faults.append((path, as_cause(cause)))
        except Exception:
            if not may_stumble:
                raise
    return faults


def _misspelt(kind: type[Section], given: Any) -> set[str | None]:
    """Returns the keys that unknown keys most likely stand for."""
    keys = kind.model_fields.keys()
    strays = given.keys() - keys if isinstance(given, dict) else set()
    return {nearest(str(stray), keys) for stray in strays}


def _field_faults(
    kind: type[Section], given: Any, error: ValidationError
) -> Iterator[tuple[Path, Cause]]:
    """Yields pydantic's errors in callrm's words, less those that follow from another."""
    meant = _misspelt(kind, given)
    details = error.errors()
    for detail in details:
        path = detail["loc"]
        if detail["type"] == "missing" and path[0] in meant:
            continue
        if detail["type"] == "too_short" and any(
            d["loc"][: len(path)] == path != d["loc"] for d in details
        ):
            continue  # Pydantic counts only the good items.
        cause = cause_of(detail) if detail["type"] == "fault" else reword(detail, kind.model_fields)
        yield tuple(step for step in path if step != "[key]"), as_cause(cause)


class _Unsound:
    """Stands for a bad value, and stops any rule that looks at it."""

    def _stop(self, *_: object) -> NoReturn:
        raise TypeError("this value has a fault of its own")

    __bool__ = __eq__ = __ne__ = __format__ = _stop


def _sound_part(kind: type[Section], given: dict[Any, Any]) -> Section:
    """Returns a section of the values that are valid, with a stand-in for each other."""
    meant = _misspelt(kind, given)
    values: dict[str, Any] = {}
    for name, field in kind.model_fields.items():
        if name in given:
            values[name] = _salvage(field.rebuild_annotation(), given[name])
        elif field.is_required() or name in meant:
            values[name] = _Unsound()
    return kind.model_construct(**values)


_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def _salvage(annotation: Any, given: Any) -> Any:
    """Returns a value validated, or with `_Unsound` in place of each part that is not."""
    with suppress(ValidationError):
        return _adapter(annotation).validate_python(given)
    if isinstance(given, dict) and shapes.fields(annotation):
        return _sound_part(shapes.bare(annotation), given)
    if isinstance(given, dict) and (entry := shapes.entry(annotation)):
        return {name: _salvage(entry, value) for name, value in given.items()}
    if isinstance(given, list | tuple) and (item := shapes.item(annotation)):
        return tuple(_salvage(item, value) for value in given)
    return _Unsound()
