"""The registry of models. Each is a package that exports a `MODEL`, imported on first use."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from callrm.models.protocol import Model

NAMES = ("callable", "overbooking", "multifare", "flexible", "reset", "duopoly", "network", "hotel")


@cache
def find(name: str) -> "Model[Any, Any]":
    return cast("Model[Any, Any]", import_module(f"{__name__}.{name}").MODEL)
