"""Table 5 and the slack figure: what soft and hard reductions of the windows cost and gain."""

from matplotlib.figure import Figure

from .judging import PANELS, Verdict, common_columns, judge, paper_row, per_hundred
from .output import Row, Table, save
from .setup import Setup

_PRESETS = (
    *("real", "real_soft", "real_aggressive"),
    *("average", "average_hard", "average_soft", "average_aggressive"),
)
_BANDS = ((10, 15), (5, 10), (0, 5))  # minutes of slack
_PICTURED = ("average", "real", "real_aggressive")
_COLOURS = {"late": "#c62828", "0 to 5": "#ef6c00", "5 to 10": "#f9c80e", "10 to 15": "#9ccc65"}


def study(setup: Setup) -> Table:
    verdicts = judge(setup, _PRESETS)
    rows = [
        common_columns(verdicts, *key) | _bands(verdict, paper_row(*key))
        for key, verdict in verdicts.items()
    ]
    tight = {"stops with under 5 minutes to spare": ["slack_0_to_5", "paper_slack_0_to_5"]}
    pickups = rows[0]["pickups"]
    save(_slacks({name: verdicts[pickups, name] for name in _PICTURED}), setup, "slacks")
    return Table(rows, ["pickups", "assume"], PANELS | tight)


def _bands(verdict: Verdict, theirs: Row) -> Row:
    row = {}
    for low, high in _BANDS:
        name, count = f"slack_{low}_to_{high}", sum(low <= each < high for each in verdict.slacks)
        row[name] = per_hundred(count, verdict.items)
        row[f"paper_{name}"] = per_hundred(theirs[name], theirs["items"])
    return row


def _slacks(verdicts: dict[str, Verdict]) -> Figure:
    """The first instance's stops on a map, coloured by the minutes that they have to spare."""
    figure = Figure((15, 5.5), layout="constrained")
    all_axes = figure.subplots(1, len(verdicts), sharex=True, sharey=True)
    for axes, (name, verdict) in zip(all_axes, verdicts.items(), strict=True):
        places, slacks = verdict.places, verdict.slacks
        axes.scatter(*zip(*places, strict=True), s=6, color="0.75", label="more")
        for band, (label, colour) in enumerate(_COLOURS.items(), -1):
            pairs = zip(places, slacks, strict=False)
            chosen = [place for place, slack in pairs if max(slack // 5, -1) == band]
            xs, ys = [x for x, _ in chosen], [y for _, y in chosen]
            axes.scatter(
                xs, ys, s=28, color=colour, label=f"{label} ({len(chosen)})", zorder=9 - band
            )
        axes.set(title=f"assume={name}", xticks=[], yticks=[])
        axes.legend(title="minutes to spare", fontsize="small")
    return figure
