"""Where a house number lies on one street of one town."""

from typing import NamedTuple

import numpy as np

from tdvrp.roads.addresses.spelling import number_in
from tdvrp.roads.geometry import Point, meters_between

SAME_PLACE_METERS = 200.0

_SHORT_STREET_METERS = 300.0  # from its middle
_NEAR_NUMBERS = 10
_MOST_GAP_METERS = 1500.0


class House(NamedTuple):
    """A house, or without a number a point of the road."""

    number: str
    street: str
    town: str
    postcode: str
    district: str
    point: Point

    def __str__(self) -> str:
        parts = (self.street, self.number), (self.postcode, self.town)
        return ", ".join(filter(None, (" ".join(filter(None, part)) for part in parts)))


class Placement(NamedTuple):
    """Where a number is put, and if the map lacks it, on what grounds."""

    house: House
    doubt: str = ""


def apart(first: House, second: House) -> float:
    """Return the metres between two houses."""
    return float(meters_between(np.array(first.point), np.array(second.point)))


def with_number(houses: list[House], number: str) -> list[Placement]:
    """Return the places that have this number: one, unless they lie far apart.

    Of several houses or doors at one place, the middle one stands for all.
    """
    places: list[list[House]] = []
    for house in (house for house in houses if number and house.number == number):
        near = next((each for each in places if apart(house, each[0]) <= SAME_PLACE_METERS), None)
        if near is None:
            places.append(near := [])
        near.append(house)
    middles = (middle_of(each)[0] if len(each) > 2 else each[0] for each in places)
    return [Placement(house._replace(number=number)) for house in middles]


def encloses(houses: list[House], number: str) -> bool:
    """Return whether the street may have this number, for all that the map knows of it."""
    numbers = [number_in(house.number) for house in houses if house.number]
    return not numbers or number_in(number) <= max(numbers) + _NEAR_NUMBERS


def estimate(houses: list[House], number: str) -> Placement | None:
    """Return a place for a number that the map lacks, unless that would be a mere guess."""
    wanted, numbered = number_in(number), [house for house in houses if number_in(house.number)]

    def gap(house: House) -> int:
        return abs(number_in(house.number) - wanted)

    nearest = min(numbered, key=gap, default=None) if wanted else None
    if nearest and gap(nearest) == 0:
        return Placement(nearest._replace(number=number), f"put at number {nearest.number}")
    same_side = [house for house in numbered if gap(house) % 2 == 0]
    for side in (same_side, numbered) if wanted else ():
        low = min((each for each in side if number_in(each.number) < wanted), key=gap, default=None)
        high = min(
            (each for each in side if number_in(each.number) > wanted), key=gap, default=None
        )
        if low and high and apart(low, high) <= _MOST_GAP_METERS:
            share = gap(low) / (gap(low) + gap(high))
            lat, lon = (a + share * (b - a) for a, b in zip(low.point, high.point, strict=True))
            between = low._replace(number=number, point=(lat, lon))
            return Placement(between, f"put between numbers {low.number} and {high.number}")
    if nearest and gap(nearest) <= _NEAR_NUMBERS:
        return Placement(nearest._replace(number=number), f"put at number {nearest.number}")
    middle, radius = middle_of(houses)
    if radius <= _SHORT_STREET_METERS:
        return Placement(middle._replace(number=number), "put in the middle of the street")
    return None


def middle_of(houses: list[House]) -> tuple[House, float]:
    """Return the point nearest to a street's middle, and the metres from it to the furthest."""
    points = np.array([house.point for house in houses])
    middle = meters_between(points, (points.min(axis=0) + points.max(axis=0)) / 2).argmin()
    radius = float(meters_between(points, points[middle]).max())
    return houses[middle]._replace(number=""), radius
