"""Run a study's sweep, or what is left of it, and write its table and plot."""

import sys
from collections.abc import Callable
from dataclasses import replace

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.stopping import INTERRUPTED
from tdvrp.cli.terminal.messages import say
from tdvrp.errors import InputError
from tdvrp.hints import require_known

from . import cities, classes, times, tuning, windows
from .output import Table, publish, side_by_side
from .setup import Setup, SweepFailed

STUDIES: dict[str, Callable[[Setup], Table]] = {
    "classes": classes.study,
    "cities": cities.study,
    "times": times.study,
    "windows": windows.study,
    "tuning": tuning.study,
}
USAGE = """
usage: python -m experiments STUDY data=DIR [key=value ...] [-- OVERRIDE ...]

Outside the checkout, it is python -m tdvrp.experiments.

  classes   Table 1: X, Gehring-Homberger, Li-Lim and Dabia
  cities    Tables 2 and 3: cities at both efforts
  times     Table 4: planning with constant travel times
  windows   Table 5 and the slack figure: narrower windows
  tuning    the defaults against their neighbours, on instances that no table reports

The same command goes on after an interruption. What follows -- goes to `tdvrp solve -m`:

  python -m experiments times data=data form=full -- seed=0,1,2 address=auto
  python -m experiments classes data=data methods=default,bonntour seconds=60
"""


def main(arguments: list[str]) -> int:
    cut = arguments.index("--") if "--" in arguments else len(arguments)
    try:
        setup = parse(Setup, arguments[:cut], USAGE, positional=["study"])
        setup.overrides += tuple(arguments[cut + 1 :])
        _require_sense(setup)
        if "bonntour" in setup.methods and not setup.seconds:  # its branches run side by side
            keys = {each.partition("=")[0] for each in setup.overrides}
            setup.overrides += () if "workers" in keys else ("workers=2",)
        study = STUDIES[setup.study]
        tables = {method: study(replace(setup, methods=(method,))) for method in setup.methods}
        publish(setup, side_by_side(tables))
    except InputError as error:
        say(f"error: {error}")
        return 2
    except SweepFailed as failure:
        return failure.code
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _require_sense(setup: Setup) -> None:
    for method in setup.methods:
        require_known(method, ("default", "bonntour"), "methods")
    if setup.study == "tuning" and setup.methods != ("default",):
        raise InputError("methods: the study `tuning` is about the default method alone")
    if setup.seconds is not None and (setup.study != "classes" or not setup.seconds > 0):
        raise InputError("seconds: expected a number above 0, and the study `classes`")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
