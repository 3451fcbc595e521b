"""A battery never falls below its reserve, and with `fill` it leaves each station full."""

from collections.abc import Iterator

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.charging import Halt, Level, levels
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.model.wording import place_id, rounded

TOO_FAR = "its battery"
"""How each of this rule's clauses begins."""

_SLIP = 1e-5  # km


def levels_of(line: Timeline) -> list[Level]:
    """Return the battery's level at each visit."""
    halts = [Halt(v.step.action, v.place, t.km, t.start, t.departure) for v, t in line.rows()]
    return levels(line.driver.problem, line.driver.vehicle, halts)


def _time_faults(line: Timeline) -> Iterator[str]:
    problem, battery = line.driver.problem, line.driver.vehicle.battery
    if battery is None:
        return
    found, slip, visits = levels_of(line), _SLIP + problem.tolerance, line.visits
    for position, (left, _) in enumerate(found):
        if left < battery.reserve_km - slip and line.timings[position].km:
            goal = next(visit for visit in visits[position:] if not visit.rest)
            reserve = (
                f"its reserve of {rounded(battery.reserve_km)} km" if battery.reserve_km else ""
            )
            yield (
                f"{TOO_FAR} lacks {_km(battery.reserve_km - left)} to reach "
                f"{place_id(problem, goal.place)}{reserve and ' with '}{reserve}"
            )
            break
    for position, (left, charged) in enumerate(found if battery.fill else ()):
        if charged is not None and left + charged < battery.km - slip:
            if not _charges_again(line, position):
                place, lack = place_id(problem, visits[position].place), battery.km - left - charged
                yield f"{TOO_FAR} is {_km(lack)} short of full at {place}, but has fill"


def _charges_again(line: Timeline, position: int) -> bool:
    """Whether another charge follows before the vehicle drives on, as after planning again."""
    for visit in line.visits[position + 1 :]:
        if visit.place != line.visits[position].place or visit.step.action == "charge":
            return visit.place == line.visits[position].place
    return False


def _km(length: float) -> str:
    return f"{rounded(length)} km" if length >= 0.1 else f"{1000 * length:.0f} m"


RULE = RuleChecks(time_faults=_time_faults)
