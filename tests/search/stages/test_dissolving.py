"""The branch that dissolves tours."""

from dataclasses import replace

from tdvrp.model.packing.instance import pack
from tdvrp.search.budget import Budget
from tdvrp.search.search import Search
from tdvrp.search.stages.dissolving import Branch
from tdvrp.search.state.candidate import current_of, load
from tests.support.towns import STRINGS, town


def test_tours_open_again_when_too_many_have_been_dissolved():
    """A tour outweighs any penalty where fewer rank first, so no step would open one."""
    search = Search(pack(replace(town(items=40, capacity=5), tours_first=True)), STRINGS, 0)
    list(search.construct(Budget(iterations=0)))
    walk, solution = search.walk, search.walk.solution
    branch = Branch(walk, STRINGS.dissolving)
    load(walk, current_of(walk).tours[:4])
    solution.tour_limit = 4
    assert branch.goes_on(0.0) and solution.used == 4
    assert branch.goes_on(0.1) and solution.used == (4 + walk.best.tours) // 2 > 4
