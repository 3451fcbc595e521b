"""Looking up typed addresses in a gazetteer. Whatever is no sure match says why."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from tdvrp.roads.addresses.gazetteer import Gazetteer
from tdvrp.roads.addresses.houses import (
    SAME_PLACE_METERS,
    House,
    Placement,
    apart,
    encloses,
    estimate,
    middle_of,
    with_number,
)
from tdvrp.roads.addresses.matches import AddressMatch
from tdvrp.roads.addresses.parsing import Parse, parses
from tdvrp.roads.addresses.spelling import name_key, tokens_of
from tdvrp.roads.geometry import Point, meters_between

_LEAST_LETTERS = 4  # of a name that may have a slip
_NEARBY_METERS = 3000.0  # from a town's centre, for a street that the map gives to another
_CANDIDATES = 4


class _Outcome(NamedTuple):
    """The places that a reading may mean, and those that it nearly does."""

    spots: list[Placement]
    near_misses: list[House]


class AddressFinder:
    """Finds addresses, and keeps the streets that it has looked at."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer, texts = gazetteer, gazetteer.texts
        self._streets = {key: k for k, key in enumerate(gazetteer.streets.tolist())}
        self._street_keys = list(self._streets)
        self._postcodes = set(texts[gazetteer.postcodes].tolist())
        self._key_of = lru_cache(None)(lambda name: name_key(tokens_of(name)))
        self._centres: dict[str, list[Point]] = defaultdict(list)
        for name, centre in zip(
            texts[gazetteer.towns].tolist(), gazetteer.centres.tolist(), strict=True
        ):
            self._centres[self._key_of(name)].append(centre)
        self._town_keys = list(self._centres)
        self._town_of = lru_cache(1 << 16)(self._find_town)
        self._houses = lru_cache(1 << 12)(self._read_houses)

    def find(self, text: str) -> AddressMatch:
        """Return where an address lies, or which places it may mean."""
        readings = parses(text, self._postcodes, self._town_of)
        readings = [each for each in readings if each.number] or readings
        known = [each for each in readings if each.street in self._streets]
        longest = max((len(each.street) for each in known), default=0)
        spots, misses = _joined(
            self._look_up(each) for each in known if len(each.street) == longest
        )
        if not spots or all(spot.doubt for spot in spots):
            corrected = self._with_slip(readings)
            spots = (
                corrected if not spots else spots + corrected * any(s.house.number for s in spots)
            )
        spots = _distinct(spots)
        if len(spots) == 1:
            (house, doubt), (lat, lon) = spots[0], spots[0].house.point
            found = f"{house}: {doubt}" if doubt else str(house)
            return AddressMatch(
                text, round(lat, 7), round(lon, 7), "unsure" if doubt else "exact", found
            )
        verdict: Literal["ambiguous", "unknown"] = "ambiguous" if spots else "unknown"
        options = [spot.house for spot in spots] or misses or self._alike(readings)
        listed = [f"{each} ({each.point[0]:.5f}, {each.point[1]:.5f})" for each in options]
        more = [f"{len(listed) - _CANDIDATES} more"] * (len(listed) > _CANDIDATES)
        return AddressMatch(text, None, None, verdict, " or ".join(listed[:_CANDIDATES] + more))

    def _with_slip(self, readings: list[Parse]) -> list[Placement]:
        """Return the houses on streets whose name differs by one letter. They need their number."""
        spots = []
        for reading in readings:
            for key in _one_slip_away(reading.street, self._street_keys):
                for house, doubt in self._look_up(reading._replace(street=key)).spots:
                    if not doubt:
                        spots.append(Placement(house, "the street is spelt differently"))
        return spots

    def _look_up(self, reading: Parse) -> _Outcome:
        everywhere = self._houses(reading.street)
        houses, doubt = self._in_the_town(everywhere, reading)
        towns = _by_town(houses or everywhere)
        spots = [spot for street in towns for spot in with_number(street, reading.number)]
        if not houses:
            return _Outcome([], [spot.house for spot in spots] or _middles(towns))
        if not spots:
            guesses = [estimate(street, reading.number) for street in towns]
            if len(towns) > 1 and len(_distinct(map(Placement, _middles(towns)))) > 1:
                pairs = zip(guesses, _middles(towns), strict=True)
                return _Outcome([guess or Placement(middle, "?") for guess, middle in pairs], [])
            spots = [guess for guess in guesses if guess][:1]
        elif others := [street for street in towns if street[0].town != spots[0].house.town]:
            others = [street for street in others if not with_number(street, reading.number)]
            rivals = [street for street in others if encloses(street, reading.number)]
            spots += [Placement(middle, "?") for middle in _middles(rivals)]
            doubt = doubt or ("another town has such a street too" if others else "")
        return _Outcome([Placement(house, own or doubt) for house, own in spots], _middles(towns))

    def _in_the_town(self, houses: list[House], reading: Parse) -> tuple[list[House], str]:
        """Return the houses that agree with the town and the postcode, and any doubt of that."""
        town, postcode = reading.town, reading.postcode
        by_code = [house for house in houses if postcode and house.postcode == postcode]
        by_town = [house for house in houses if town and self._key_of(house.town) == town]
        by_town = by_town or [
            each for each in houses if town and self._key_of(each.district) == town
        ]
        if by_code and by_town:
            both = [house for house in by_town if house.postcode == postcode]
            numbered = any(house.number == reading.number for house in both)
            return by_town if both and not numbered else both or by_town + by_code, ""
        if by_town:
            return by_town, ""
        if town:
            centres = np.array(self._centres[town])[:, None]
            meters = meters_between(centres, np.array([house.point for house in houses])).min(
                axis=0
            )
            near = [
                house for house, far in zip(houses, meters > _NEARBY_METERS, strict=True) if not far
            ]
            return by_code or near, "the map has it in another town"
        if by_code:
            return by_code, ""
        # What is left over may be a town that lies beyond the map.
        return [] if reading.rest or (postcode and self._postcodes) else houses, ""

    def _alike(self, readings: list[Parse]) -> list[House]:
        """Return the streets whose names are most like those read."""
        scored = [
            (score, key)
            for reading in readings[:3]
            for key, score, _ in process.extract(
                reading.street, self._street_keys, scorer=OSA.normalized_distance, score_cutoff=0.25
            )
        ]
        keys = list(dict.fromkeys(key for _, key in sorted(scored)))[:2]
        return [middle for key in keys for middle in _middles(_by_town(self._houses(key)))]

    def _find_town(self, key: str) -> str:
        if key in self._centres:
            return key
        alike = _one_slip_away(key, self._town_keys)
        return alike[0] if len(alike) == 1 else ""

    def _read_houses(self, street: str) -> list[House]:
        gazetteer, k = self._gazetteer, self._streets[street]
        own = slice(gazetteer.offsets[k], gazetteer.offsets[k + 1])
        rows = zip(
            gazetteer.texts[gazetteer.rows[own]].tolist(),
            gazetteer.places[own].tolist(),
            strict=True,
        )
        return [House._make([*texts, (lat, lon)]) for texts, (lat, lon) in rows]


def _one_slip_away(key: str, keys: Sequence[str]) -> list[str]:
    """Return the keys with one letter more, less or other, or with two of them swapped."""
    if len(key) < _LEAST_LETTERS:
        return []
    found = process.extract(key, keys, scorer=OSA.distance, score_cutoff=1, limit=None)
    digits = [letter for letter in key if letter.isdigit()]
    return [each for each, slips, _ in found if slips and digits == [*filter(str.isdigit, each)]]


def _by_town(houses: list[House]) -> list[list[House]]:
    """Divide a street by towns. Bare road that runs on from a town's houses counts for none."""
    towns: dict[str, list[House]] = defaultdict(list)
    for house in houses:
        towns[house.town].append(house)
    built = [street for street in towns.values() if any(house.number for house in street)]
    bare = [street for street in towns.values() if street not in built]
    if not built or not bare:
        return built or bare
    points = np.array([house.point for street in built for house in street])[:, None]
    gaps = (meters_between(points, np.array([at.point for at in each])).min() for each in bare)
    return built + [
        each for each, gap in zip(bare, gaps, strict=True) if gap > 2 * SAME_PLACE_METERS
    ]


def _middles(streets: list[list[House]]) -> list[House]:
    return [middle_of(street)[0] for street in streets]


def _joined(outcomes: Iterable[_Outcome]) -> _Outcome:
    spots, misses = [], []
    for outcome in outcomes:
        spots += outcome.spots
        misses += outcome.near_misses
    return _Outcome(spots, misses)


def _distinct(spots: Iterable[Placement]) -> list[Placement]:
    """Return the spots without those near an earlier one. Sure ones come first."""
    found: list[Placement] = []
    for spot in sorted(spots, key=lambda spot: (bool(spot.doubt), spot.doubt == "?")):
        if all(apart(spot.house, other.house) > SAME_PLACE_METERS for other in found):
            found.append(spot)
    return found
