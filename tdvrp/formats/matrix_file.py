"""tdvrp's matrix file: arrival time functions and distances, as the arrays of a `.npz` file.

`ids` names the n locations. Arc `u * n + v` owns the (departure, arrival) rows
`points[offsets[arc]:offsets[arc + 1]]` and the (time, km) rows
`km_steps[km_offsets[arc]:km_offsets[arc + 1]]`. Times are seconds after midnight.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tdvrp.model.validation.travel import TravelCheck, count_locations
from tdvrp.roads.keeping.archive import read_archive, write_archive

FORMAT = "tdvrp-matrix"
FORMAT_VERSION = 1

_TYPES = {"offsets": "i8", "points": "f8", "km_offsets": "i8", "km_steps": "f8"}


def write_matrix(ids: Sequence[str], travel: Travel, path: Path) -> None:
    """Write travel as a map gives it: explicit, with distances by departure time."""
    km = travel.distances
    if travel.offsets is None or not isinstance(km, StepMatrix) or travel.tolls is not None:
        raise ValueError("a matrix file holds explicit travel with a StepMatrix of distances")
    arrays = dict(zip(_TYPES, (travel.offsets, travel.points, km.offsets, km.steps), strict=True))
    write_archive(path, FORMAT, FORMAT_VERSION, {"ids": np.array(ids, str), **arrays})


def read_matrix(path: Path | str) -> tuple[list[str], Travel]:
    """The ids of the locations, and the travel between them."""
    try:
        arrays = read_archive(Path(path), FORMAT, FORMAT_VERSION)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    for name, kind in _TYPES.items():
        if name not in arrays or arrays[name].dtype != kind:
            raise InputError(f"{path}: {name} must be an array of {np.dtype(kind)}")
    distances = StepMatrix(arrays["km_offsets"], arrays["km_steps"])
    travel = Travel(offsets=arrays["offsets"], points=arrays["points"], distances=distances)
    ids = [str(name) for name in np.ravel(arrays.get("ids", []))]
    if not count_locations(travel, str(path)) == len(ids) == len(set(ids)):
        raise InputError(f"{path}: ids must name each of the {travel.size} locations once")
    TravelCheck(travel, str(path), ids.__getitem__).run()
    return ids, travel
