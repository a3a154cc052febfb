"""The options that every command on a scenario takes, as a request."""

from pathlib import Path

from callrm.cli.options import is_debugging
from callrm.commands.request import Request
from callrm.scenario.settings import parse_settings


def request_from(
    source: Path, settings: tuple[str, ...], cases: Path | None, jobs: int, scheduler: str | None
) -> Request:
    return Request(source, parse_settings(settings), cases, jobs, scheduler, is_debugging())
