"""Tables 2 and 3: what more effort gains on cities, with deliveries from a depot and from shops."""

import re
from statistics import fmean

from .city_instances import City, solved_cities
from .output import Row, Table, paper, percent
from .setup import Setup, only


def study(setup: Setup) -> Table:
    rows = [_row(setup, city) for city in solved_cities(setup, "efforts")]
    rows.sort(key=lambda row: (row["pickups"], row["customers"]))
    panels = {"cost at the higher effort, %": ["change", "paper_change"]}
    return Table(rows, ["instance"], panels)


def _row(setup: Setup, city: City) -> Row:
    row: Row = {"instance": city.problem.name, "pickups": city.pickups}
    row["customers"] = len(city.problem.items)
    for effort in setup.efforts:
        records = [run.record for run in only(city.runs, "effort", effort)]
        row[f"{effort}_tours"] = fmean(each.tours or 0 for each in records)
        row[f"{effort}_cost"] = round(city.dollars(fmean(each.cost or 0 for each in records)))
        row[f"{effort}_unserved"] = fmean(each.unserved or 0 for each in records)
        row[f"{effort}_seconds"] = round(fmean(each.seconds for each in records), 1)
    lower, higher = (row[f"{effort}_cost"] for effort in setup.efforts)
    return row | {"change": percent(higher, lower)} | _paper_for(row, bool(setup.cities))


def _paper_for(row: Row, may_be_theirs: bool) -> Row:
    """The change over its ten cities of the nearest size; costs only for one of its own."""
    theirs = [each for each in paper("cities") if each["pickups"] == row["pickups"]]
    size = min((each["customers"] for each in theirs), key=lambda n: abs(n - row["customers"]))
    theirs = [each for each in theirs if each["customers"] == size]
    name = re.sub(r"^blauth-|[-_]n?\d+$", "", row["instance"].lower())
    is_comparable = may_be_theirs and size == row["customers"]
    same = next((each for each in theirs if is_comparable and each["city"] == name), {})
    lower, higher = (sum(each[f"{mode}_cost"] for each in theirs) for mode in ("default", "high"))
    columns = "default_tours", "default_cost", "high_tours", "high_cost"
    return {"paper_change": percent(higher, lower)} | {f"paper_{k}": same.get(k) for k in columns}
