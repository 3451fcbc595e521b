"""`tdvrp quote`: what a new order would cost in each of several windows, and booking one."""

import json
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.terminal.messages import summary
from tdvrp.errors import InputError
from tdvrp.model.problem import Item, Problem, Window
from tdvrp.model.wording import clock
from tdvrp.option import option
from tdvrp.solver.folder_lock import sole_writer
from tdvrp.solver.restarting import plan_file, read_any_plan

if TYPE_CHECKING:
    from tdvrp.day.quoting.quotes import Quote, Quotes

USAGE = """
usage: tdvrp quote FILE PLAN order=ID windows=A-B,C-D [key=value ...]

Says for each window what a new order would add to the plan's cost, who would serve it and when, or
why nobody can. With book=, it also writes the plan with the order in one of them.

  tdvrp quote FILE DIR order=o99 delivery=49.41,8.69 size=kg:20 windows=13:00-14:00,14:00-15:00
  tdvrp quote FILE DIR order=o99 delivery=49.41,8.69 windows=14:00-15:00 book=1 out=NEW_DIR
"""
ORDER_FILE = "order.json"


@dataclass
class Options:
    instance: Path = option("the problem")
    plan: Path = option("a solution.json or its folder")
    order: str = option("the order's id: a new one, or that of an item that the plan leaves out")
    windows: tuple[str, ...] = option("of its delivery, or of its pickup if it has no delivery")
    delivery: str | None = option("a location's id, LAT,LON, or a street address", None)
    pickup: str | None = option("likewise; without it, the order is in stock", None)
    size: tuple[str, ...] = option("a number, or DIMENSION:NUMBER for each dimension", ())
    service: str | None = option("the time that each of its stops takes, such as 5min", None)
    needs: tuple[str, ...] = option("the skills that it needs", ())
    now: str | None = option("the time of day, if the plan is being driven", None)
    book: int | None = option("the number of the window to book, from 1", None)
    out: Path | None = option("the folder for the plan with the booked order", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["instance", "plan"])
    _require_booking(options)
    # A plan that is replaced in place is read under the lock, so that no other booking is lost.
    with nullcontext() if options.out is None else sole_writer(options.out):
        return _quote(options, plan_file(options.plan))


def _quote(options: Options, source: Path) -> int:
    from tdvrp.day.quoting.quotes import Quotes
    from tdvrp.formats.benchmarks.input import naming
    from tdvrp.formats.detect import read_problem
    from tdvrp.formats.problem_file import parse_time

    problem = read_problem(options.instance)
    with naming("now"):
        now = None if options.now is None else parse_time(problem, options.now)
    windows = [_window(problem, text) for text in options.windows]
    plan = read_any_plan(problem, source, earlier=True)
    with naming(source):
        desk = Quotes(problem, plan, now=now)
    problem, item = desk.problem, _item(desk.problem, options)
    places = {key: _address(problem, getattr(options, key)) for key in ("pickup", "delivery")}
    quotes = desk.quote(item, windows, **places)
    for number, (text, quote) in enumerate(zip(options.windows, quotes, strict=True), 1):
        print(f"{number:>2}  {text}  {_offer(problem, quote)}")
    if options.book is not None:
        _book(desk, quotes[options.book - 1], options)
    return 0 if any(quote.cost is not None for quote in quotes) else 1


def _require_booking(options: Options) -> None:
    if not options.windows:
        raise InputError("windows= needs at least one window, such as 13:00-14:00")
    if (options.book is None) != (options.out is None):
        raise InputError("book= and out= go together: a window's number, and the new plan's folder")
    if options.book is not None and not 1 <= options.book <= len(options.windows):
        raise InputError(f"book={options.book}: expected 1 to {len(options.windows)}")


def _window(problem: Problem, text: str) -> Window:
    from tdvrp.formats.problem_file import parse_time
    from tdvrp.formats.problem_file.times.clock import split_window

    try:
        opens, closes = (parse_time(problem, end) for end in split_window(text))
    except (ValueError, InputError) as error:
        raise InputError(f"windows={text}: {error}") from None
    if closes < opens:
        raise InputError(f"windows={text}: it ends before it starts")
    return opens, closes


def _item(problem: Problem, options: Options) -> Item:
    """The problem's item with this id or a new one, with what the keys say of it."""
    from tdvrp.formats.problem_file.times.clock import parse_duration
    from tdvrp.formats.tables.numbers import Notation

    item = next((each for each in problem.items if each.id == options.order), Item(options.order))
    item = replace(item, size=_size(options) or item.size, needs=options.needs or item.needs)
    if options.service is None:
        return item
    try:
        service = parse_duration(options.service, Notation(".")) * problem.hour / 3600
    except ValueError as error:
        raise InputError(f"service={options.service}: {error}") from None
    return replace(item, pickup_service=service, delivery_service=service)


def _size(options: Options) -> dict[str, float]:
    try:
        parts = (text.rpartition(":") for text in options.size)
        return {name or "load": float(amount) for name, _, amount in parts}
    except ValueError:
        raise InputError(f"size={','.join(options.size)}: expected 20, or kg:20,m3:0.5") from None


def _address(problem: Problem, text: str | None) -> str | tuple[float, float] | None:
    if text is None or any(location.id == text for location in problem.locations):
        return text
    try:
        lat, lon = map(float, text.split(","))
    except ValueError:
        return text
    return lat, lon


def _offer(problem: Problem, quote: "Quote") -> str:
    if quote.cost is None or quote.time is None:
        return f"no: {quote.reason}"
    tour = "a new tour" if quote.tour is None else f"tour {quote.tour}"
    minute = problem.hour / 60
    time = quote.time if problem.benchmark else round(quote.time / minute) * minute
    return f"{quote.cost:+z,.2f}  at {clock(problem, time)} by {quote.vehicle} ({tour})"


def _book(desk: "Quotes", quote: "Quote", options: Options) -> None:
    """Write the plan, which keeps the order, and the order as an entry of `items`."""
    from tdvrp.files import write_text
    from tdvrp.solver.results import write_folder

    assert options.out is not None and options.book is not None
    plan = desk.book(quote)
    write_folder(desk.problem, plan, options.out)
    entry: dict[str, object] = {"id": options.order}
    for action in ("pickup", "delivery"):
        if (index := getattr(desk.problem.items[-1], action)) is None:
            continue
        if (text := getattr(options, action)) is not None:
            at = desk.problem.locations[index] if desk.problem.locations else None
            entry[action] = {"lat": at.lat, "lon": at.lon} if at and at.id != text else text
        entry |= {f"{action}_service": options.service} if options.service else {}
        window = f"{action}_window"
    entry[window] = options.windows[options.book - 1]
    entry |= {k: v for k, v in (("size", _size(options)), ("needs", options.needs)) if v}
    line = json.dumps(entry, ensure_ascii=False)
    write_text(options.out / ORDER_FILE, line + "\n")
    print(f"Booked. Plan: {summary(plan)}\nResults are in {options.out}")
