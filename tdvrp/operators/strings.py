"""String removal (Christiaens and Vanden Berghe): cut strings from nearby tours, and reinsert.

Where greedy insertion seldom rebuilds as much as is cut, as without the triangle inequality, the
steps shrink. It then takes several to make an iteration. They keep their full size while items are
out under pressure, for which they must make room. Some steps scatter instead: they take a stop or
two from each of many tours, which lets tight tours trade items in a ring.

Where one capacity is the only rule, the steps are taken on a light copy of the plan, at several
times the speed.
"""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.light.steps import SCATTERED, SHORTEST
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.repair.reinsertion import reinsert, shuffle_queue
from tdvrp.kernels.repair.removal import remove, take_up
from tdvrp.kernels.solution.journal import undo
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.seeds import pick_seed, pick_unserved
from tdvrp.kernels.walk.steps import Walk, conclude, press, proceed
from tdvrp.operators.light.turn import LightCopy, light_copy, may_take_turn, take_turn

ITERATES = True
_NEAR = 20  # friends, among which unserved items are looked for
_SMALLEST = 0.4  # step, as a share of `removed` and `longest`
_LEARNING_RATE = 0.002
SHAPE = ("removed", "longest", "scatter", "split", "split_growth", "exchanges")
"""The parameters that a light walk has too."""


class Parameters(Struct):
    removed: float = 10.0  # stops, on average
    longest: float = 10.0  # string
    scatter: float = 0.35  # the share of steps that scatter
    split: float = 0.5  # the share of strings that leave stops in their middle
    split_growth: float = 0.9  # the chance that one more stop is left
    unserved: int = 5  # the most unserved items that a step tries to bring in
    boldness: float = 0.01  # see `reinsert`
    margin: float = 2.0  # how far an estimate may exceed the threshold, in units of `Walk.doubt`
    success: float = 0.25  # steps shrink while a smaller share of them is accepted; 0 for never
    light: bool = True  # whether a plain problem gets a light copy
    exchanges: int = 3  # of stretches, which are tried there after each step
    copy: LightCopy
    shrunk: float  # by this share, at present
    credit: float  # what is left of the iteration that was counted last


def prepare(walk: Walk, parameters: Parameters) -> None:
    parameters.light &= walk.solution.instance.plain
    if parameters.light:
        parameters.copy = light_copy(walk, **{name: getattr(parameters, name) for name in SHAPE})


def run(walk: Walk, parameters: Parameters) -> None:
    if parameters.light and may_take_turn(walk):
        take_turn(walk, parameters.copy)
    else:
        _run(walk, parameters)


@linked
def _run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        scatters = chance(walk.random, parameters.scatter)
        adapts = not scatters and not (walk.pressure > 0.0 and walk.solution.missing > 0)
        size = SCATTERED if scatters else 1.0 - adapts * parameters.shrunk
        _count(walk, parameters, size)
        optional = walk.solution.unserved_count > walk.solution.missing
        takes_all = optional and chance(walk.random, parameters.boldness)
        longest = SHORTEST if scatters else size * parameters.longest
        hopeful = ruin(walk, parameters, size * parameters.removed, longest, takes_all)
        if hopeful:
            shuffle_queue(walk)
            boldness = 0.25 if takes_all else parameters.boldness
            hopeful = reinsert(walk, parameters.margin * walk.doubt, boldness, True)
        if not hopeful:
            undo(walk.solution)
        accepted = hopeful and conclude(walk)
        if adapts:
            shrunk = parameters.shrunk + _LEARNING_RATE * (parameters.success - accepted)
            parameters.shrunk = min(max(shrunk, 0.0), 1.0 - _SMALLEST)
        press(walk)


@inlined
def _count(walk: Walk, parameters: Parameters, size: float) -> None:
    """Charge a step of this size in whole iterations, so that a limit on them is met exactly."""
    if parameters.credit <= 0.0:
        walk.work += 1.0
        parameters.credit += 1.0
    parameters.credit -= size


@inlined
def ruin(
    walk: Walk, parameters: Parameters, removed: float, longest: float, takes_all: bool
) -> bool:
    """Remove a string from each of the tours nearest to a seed. Returns whether all are in time.

    Some unserved items nearby join the queue; all of them if `takes_all`, as they may pay together.
    """
    solution, seed = walk.solution, pick_seed(walk)
    busy = 1.0 - solution.instance.plan_rules.splits.idle_share
    served = max(busy * len(walk.actions) - solution.unserved_count, 0.0)
    longest = min(longest, served / max(solution.used, 1))
    strings = 1 + int(uniform(walk.random) * (4.0 * removed / (1.0 + longest) - 1.0))
    openings = len(walk.queue) if takes_all else parameters.unserved
    farthest = walk.friends.shape[1] if takes_all else _NEAR
    for k in range(-1, walk.friends.shape[1]):
        action = seed if k < 0 else walk.friends[seed, k]
        place = solution.places[action]
        if place.tour < 0:
            if openings > 0 and take_up(walk, solution.instance.actions[action].item):
                openings -= 1
        elif strings > 0 and not solution.tours[place.tour].touched:
            strings -= 1
            if not _cut(walk, parameters, solution.tours[place.tour], place.position, longest):
                return False
        if strings == 0 and (openings == 0 or solution.unserved_count == 0 or k >= farthest):
            break
    if solution.missing > 0 and openings > 0:
        take_up(walk, pick_unserved(walk))
    return True


@inlined
def _cut(walk: Walk, parameters: Parameters, tour: Tour, position: int, longest: float) -> bool:
    random, stops = walk.random, tour.size - 2
    length = min(1 + int(uniform(random) * min(stops, longest + 0.5)), stops)
    kept = 0
    if 1 < length < stops and chance(random, parameters.split):
        kept = 1
        while length + kept < stops and chance(random, parameters.split_growth):
            kept += 1
    lowest, highest = max(1, position - length - kept + 1), min(position, stops - length - kept + 1)
    first = lowest + below(random, highest - lowest + 1)
    gap = first + 1 + below(random, length - 1)
    return remove(walk, tour, first, first + length + kept - 1, gap, kept)
