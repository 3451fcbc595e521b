"""Table 4: plan with constant travel times, and drive in the real ones."""

from .judging import PANELS, common_columns, judge, paper_row
from .output import Table
from .setup import Setup

_PRESETS = ("real", "worst", "mixed", "average")


def study(setup: Setup) -> Table:
    verdicts = judge(setup, _PRESETS)
    rows = [
        common_columns(verdicts, *key)
        | {
            "longest_delay_seconds": round(-60 * min([0.0, *verdict.slacks])),
            "paper_longest_delay_seconds": paper_row(*key)["longest_delay_seconds"],
        }
        for key, verdict in verdicts.items()
    ]
    return Table(rows, ["pickups", "assume"], PANELS)
