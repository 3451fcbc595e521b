"""What is aboard along a route, and the rules of loading that the route breaks."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.visits import Driver, Visit, stock_by_trip
from tdvrp.model.problem import ANYWHERE, Amounts, Item, Problem, Step, Vehicle
from tdvrp.model.rules.skills import refusal
from tdvrp.model.wording import listing, number

SCALE = 10**6


def scaled(amount: float) -> int:
    """A size or a capacity as the integer by which loads are compared."""
    return round(amount * SCALE)


class Cargo:
    """Follows `steps`: `loads` has the load after the start, each step and the end.

    `faults` has a clause for each broken rule, and `undelivered` the pairs that stay aboard.
    """

    def __init__(self, problem: Problem, vehicle: Vehicle, steps: Sequence[Step]) -> None:
        self.steps = steps
        self.loads: list[dict[str, float]] = []
        self.faults: list[str] = []
        self._problem, self._vehicle = problem, vehicle
        self._aboard: list[int] = []  # in the order of loading
        self._load = dict.fromkeys(vehicle.capacity, 0)
        self._returns: list[Amounts] = []
        self._categories: Counter[str | None] = Counter()
        self._overloaded: set[str] = set()
        self._trips = enumerate(stock_by_trip(problem, steps), 1)

        self._begin_trip()
        for step in steps:
            self._note_load()
            if step.action == "pickup":
                self._pick_up(step.index)
            elif step.action == "delivery":
                self._deliver(step.index)
            elif step.action == "reload":
                self._end_trip()
                self._begin_trip()
        self._note_load()
        self._end_trip()
        self._note_load()
        self.undelivered = self._aboard

    def _begin_trip(self) -> None:
        trip, stock = next(self._trips)
        if stock and trip == 1 and self._vehicle.start == ANYWHERE:
            names = listing(self._problem.items[index].id for index in stock)
            self.faults.append(f"it starts anywhere, so it cannot have loaded {names}")
        for index in reversed(stock):
            self._put(index)
        self._weigh("at its start" if trip == 1 else f"at the start of trip {trip}")

    def _end_trip(self) -> None:
        for index in [i for i in self._aboard if self._problem.items[i].delivery is None]:
            self._take(index)
        while self._returns:
            self._add(self._returns.pop(), -1)

    def _pick_up(self, index: int) -> None:
        items = self._problem.items
        if "deliveries_first" in self._vehicle.sorting:
            stock = [items[i].id for i in self._aboard if items[i].pickup is None]
            if stock:
                self.faults.append(
                    f"it picks up {items[index].id} before it delivers {listing(stock)}, "
                    "but deliveries must come first"
                )
        self._put(index)
        self._weigh(f"after the pickup of {items[index].id}")

    def _deliver(self, index: int) -> None:
        items = self._problem.items
        if not self._aboard or (self._aboard[-1] != index and index not in self._aboard):
            self.faults.append(f"it delivers {items[index].id} without having picked it up")
            return
        if "lifo" in self._vehicle.sorting and self._aboard[-1] != index:
            self.faults.append(
                f"it delivers {items[index].id} while {items[self._aboard[-1]].id}, which was "
                "loaded later, is in the way"
            )
        self._take(index)
        if returns := items[index].returns:
            self._returns.append(returns)
            self._add(returns, 1)
            self._weigh(f"with the returns of {items[index].id}")

    def _put(self, index: int) -> None:
        items, item = self._problem.items, self._problem.items[index]
        if reason := refusal(item, self._vehicle):
            self.faults.append(f"{item.id} {reason}")
        for pair in self._problem.incompatible if item.category is not None else ():
            other = pair[1] if pair[0] == item.category else pair[0]
            if item.category in pair and self._categories[other]:
                rival = next(items[i].id for i in self._aboard if items[i].category == other)
                self.faults.append(
                    f"{item.id} ({item.category}) and {rival} ({other}) are aboard together"
                )
                break
        self._aboard.append(index)
        self._count(item, 1)

    def _take(self, index: int) -> None:
        self._aboard.remove(index)
        self._count(self._problem.items[index], -1)

    def _count(self, item: Item, sign: int) -> None:
        if item.category is not None:
            self._categories[item.category] += sign
        self._add(item.size, sign)

    def _add(self, amounts: Amounts, sign: int) -> None:
        for dimension, amount in amounts.items():
            self._load[dimension] = self._load.get(dimension, 0) + sign * scaled(amount)

    def _weigh(self, when: str) -> None:
        """Report the first overload in each dimension."""
        for dimension, capacity in self._vehicle.capacity.items():
            load = self._load[dimension]
            if load > scaled(capacity) and dimension not in self._overloaded:
                self._overloaded.add(dimension)
                self.faults.append(
                    f"it carries {number(load / SCALE)} {when}, but its capacity is "
                    f"{number(capacity)} ({dimension})"
                )

    def _note_load(self) -> None:
        self.loads.append({dimension: load / SCALE for dimension, load in self._load.items()})


def cargo_of(driver: Driver, visits: Sequence[Visit]) -> Cargo:
    """Return the cargo along these visits. The driver remembers that of its latest route."""
    steps = [visit.step for visit in visits[1:-1]]
    if driver.cargo is None or driver.cargo.steps != steps:
        driver.cargo = Cargo(driver.problem, driver.vehicle, steps)
    return driver.cargo


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    problem, cargo = driver.problem, cargo_of(driver, visits)
    yield from cargo.faults
    for index in cargo.undelivered:
        yield f"it picks up {problem.items[index].id} but never delivers it"


def _obstacle(problem: Problem, vehicle: Vehicle, item: Item) -> str | None:
    if reason := refusal(item, vehicle):
        return f"it {reason}"
    for words, amounts in (("its size is", item.size), ("its returns are", item.returns)):
        for dimension, amount in amounts.items():
            capacity = vehicle.capacity.get(dimension)
            if capacity is not None and scaled(amount) > scaled(capacity):
                return f"{words} {number(amount)}, the capacity {number(capacity)} ({dimension})"
    return None


RULE = RuleChecks(route_faults=_route_faults, obstacle=_obstacle)
