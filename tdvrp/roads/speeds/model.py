"""The traffic model on one network: speeds by class, surface and time, and delays at nodes."""

from collections.abc import Sequence
from math import inf

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.config import TrafficConfig, VehicleKind
from tdvrp.roads.network.links import Links
from tdvrp.roads.osm.extract import FERRY, Extract
from tdvrp.roads.speeds.delays import segment_delays


class TrafficModel:
    """What holds where no speed file speaks.

    `changes` are the times at which speeds change, and `delays` has seconds by [cause, segment].
    Learning from traces scales the delays, and sets `factors` on the time by [hour, link].
    """

    def __init__(
        self, links: Links, extract: Extract, kind: VehicleKind, config: TrafficConfig
    ) -> None:
        self.links, self.profiles = links, config.profiles
        self.changes = sorted({0.0, *(time for day in self.profiles.values() for time, _ in day)})
        self.delays = segment_delays(links, extract.nodes, kind, config.delays)
        self.factors: Floats | None = None
        self.classes, self.class_of_link = np.unique(links.highways, return_inverse=True)
        self.top_kmh = np.where(links.highways == FERRY, inf, kind.top_kmh)
        self.free_kmh = links.free_kmh
        for key, limits in config.surfaces.items():
            caps = [limits.get(tags.get(key, ""), inf) for tags in links.tags]
            self.free_kmh = np.minimum(self.free_kmh, caps)

    def kmh(self, time: float) -> Floats:
        """Return each link's speed between its delays, before learning."""
        shares = np.array([self._share(highway, time) for highway in self.classes])
        return np.minimum(self.free_kmh * shares[self.class_of_link], self.top_kmh)

    def seconds(self, time: float) -> Floats:
        """Return the time on each segment, with its delays."""
        meters, link_of = self.links.shapes.meters, self.links.shapes.links_of_points()
        seconds = 3.6 * meters / self.kmh(time)[link_of] + self.delays.sum(axis=0)
        if self.factors is None:
            return seconds
        learned = seconds * self.factors[int(time // 3600), link_of]
        return np.maximum(learned, 3.6 * meters / self.top_kmh[link_of])

    def _share(self, highway: str, time: float) -> float:
        profile = self.profiles.get(highway) or self.profiles.get(highway.removesuffix("_link"))
        if profile is None and highway == FERRY:
            return 1.0
        times, shares = zip(*(profile or self.profiles["other"]), strict=True)
        return shares[current(times, time)]


def current(times: Sequence[float], time: float) -> int:
    """Return the last of `times` that has passed. Before the first, that is yesterday's last."""
    return int(np.searchsorted(times, time, side="right")) - 1
