"""The default operators against their neighbours, on instances that no benchmark table reports."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from tdvrp.analysis.runs import StudyRun

from .city_instances import generated
from .output import Row, Table
from .setup import Setup, only

_INSTANCES = {
    "lera": ["Lera-R1_4_4-S2.vrp.json", "Lera-RC2_4_3-S2.vrp.json", "Lera-C1_2_4-S2.vrp.json"],
    "x": ["X-n251-k28.vrp", "X-n548-k50.vrp"],
    "gh": ["c2_4_3.txt", "r2_6_2.txt", "r1_4_5.txt"],
    "lilim": ["lr1_4_2.txt", "lr2_4_8.txt", "lrc1_4_4.txt", "lrc2_6_3.txt"],
}
_CUSTOMERS, _SEED = [300], 1  # the other studies' cities have seed 0


def study(setup: Setup) -> Table:
    sets = {name: [setup.data / name / each for each in _INSTANCES[name]] for name in _INSTANCES}
    sets["cities"] = list(generated(setup, _CUSTOMERS, _SEED))
    instances = [path for paths in sets.values() for path in paths]
    runs = setup.sweep(f"tuning_{setup.form}", instances)
    rows = []
    for preset in sorted({run.record.overrides["operators"] for run in runs} - {"default"}):
        pair = only(runs, "operators", preset), only(runs, "operators", "default")
        row: Row = {"operators": preset}
        row |= {name: _change(*pair, paths) for name, paths in sets.items()}
        row["all"] = _change(*pair, instances)
        ours, defaults = (fmean(run.record.tours or 0 for run in each) for each in pair)
        rows.append(row | {"more_tours": round(ours - defaults, 2)})
    return Table(rows, ["operators"], {"cost against the default, %": list(sets)})


def _change(runs: Sequence[StudyRun], defaults: Sequence[StudyRun], paths: Sequence[Path]) -> float:
    """The mean over instances, in percent."""

    def cost(among: Sequence[StudyRun], path: Path) -> float:
        return fmean(run.record.cost or 0 for run in among if Path(run.record.instance) == path)

    return round(100 * fmean(cost(runs, path) / cost(defaults, path) - 1 for path in paths), 2)
