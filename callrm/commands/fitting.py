"""From a history to a scenario."""

from pathlib import Path

from callrm.commands.request import Tell
from callrm.errors import noting_warnings, warn
from callrm.estimation.flights import Fitted, fit_history
from callrm.estimation.history import read_history
from callrm.output.estimates import scenario_text, warnings_about
from callrm.output.files import check_destination, write_files
from callrm.reading.sheets import locate


def fit(history: Path, out: Path | None, tell: Tell) -> tuple[Fitted, str]:
    """The estimates, and the text of their scenario."""
    if out:
        check_destination(out, (".yaml", ".yml"), [locate(history)[0]])
    with noting_warnings() as cautions:
        fitted = fit_history(read_history(history))
        for caution in warnings_about(fitted):
            warn(caution)
    text = scenario_text(fitted, history.name, cautions)
    if out:
        # Users put their own figures into a fitted scenario, so an earlier one is not just dropped.
        if out.exists() and (earlier := out.read_bytes()) != text.encode():
            write_files({(backup := out.with_name(out.name + ".bak")): earlier})
            tell(f"kept the earlier file as {backup}")
        write_files({out: text})
    return fitted, text
