"""`tdvrp solve`: one run, or with -m a sweep."""

from pathlib import Path

from tdvrp.cli.config.arguments import help_text
from tdvrp.cli.config.flags import read_flags
from tdvrp.cli.config.groups import GROUPS, presets_of
from tdvrp.cli.config.overrides import MAY_ASK_FOR_SWEEP, to_overrides
from tdvrp.cli.config.plain import plain_config
from tdvrp.cli.single_run import default_folder, run
from tdvrp.solver.config import SolveConfig
from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.job import Job

USAGE = """
usage: tdvrp solve FILE [key=value ...]

Plans the tours of a problem, and writes solution.json, stops.csv and report.html.
Ctrl-C ends the search early, and writes the best plan so far.

  tdvrp solve examples/city.yaml
  tdvrp solve FILE time_limit=30 workers=1 seed=0 out=DIR
  tdvrp solve FILE effort=high operators=paper
  tdvrp solve FILE resume=DIR
  tdvrp solve FILE initial=DIR/solution.json lock_until=12:00
  tdvrp solve FILE +operators.mix.mine.file=my.py
  tdvrp solve -m 'instance=data/*.vrp' seed=0,1,2 out=DIR

options:
  -m, --multirun      a sweep: one job for each combination of the values given
  --cfg               print the resulting config, and do not run
  --config-dir DIR    a folder with presets or root configs of your own
  --config-name NAME  the root config to use

Hydra's other options work too: --cfg job|hydra|all, --resolve, -p KEY, --info, --hydra-help.
For tab completion: eval "$(tdvrp -sc install=bash)"
"""


def main(arguments: list[str]) -> int:
    flags = read_flags(arguments)
    if flags.help:
        print(help_text(SolveConfig, USAGE), "\npresets:", sep="\n")
        for group in GROUPS:
            print(f"  {group:<13} {', '.join(presets_of(group))}")
        return 0
    if flags.arguments == arguments and not any(map(MAY_ASK_FOR_SWEEP.match, arguments)):
        overrides = to_overrides(arguments, sweep=False)
        if config := plain_config(overrides):
            return _run_plain(config, overrides)
    from tdvrp.cli.composed_run import compose_and_run

    return compose_and_run(flags)


def _run_plain(config: SolveConfig, overrides: list[str]) -> int:
    config.out = config.out or default_folder(config.instance, config.resume)
    job = Job(config, Path(config.out), overrides)
    job.require_folder()
    with sole_writer(job.folder):
        return run(job)[0]
