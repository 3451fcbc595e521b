"""Friends, and the figures that a search takes from its instance."""

from math import ceil
from pkgutil import resolve_name

import numpy as np

from tdvrp.kernels.instance import STOCK, Instance
from tdvrp.kernels.random import uniform
from tdvrp.kernels.walk.friends import Friends, find_friends
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.config.options import Insertion
from tdvrp.search.state.amounts import crowding, has_parts, whole_sizes
from tdvrp.search.state.pins import prepare_links

SHIPPING_FRIENDS = "tdvrp.bonntour.friendship:rank_by_shipping"

_NEAR = 5
_STIFFNESS = 1.5, 5.0  # where pairs share one of their places, and where each has two of its own
_FOCUS_ACTIONS = 100  # so few stay in the cache anyway
_BLIND_DOUBT = 20
_CHARGING_WIDTH = 8
_WIDTH = 3  # offers that are kept while none of them is sure


def survey(walk: Walk, options: Insertion) -> None:
    """Find friends, and set the walk's scales and its way of inserting."""
    instance, shortlist = walk.solution.instance, walk.shortlist
    if walk.friends.shape[1]:
        distances = np.zeros(walk.friends.shape[1])
        find_friends(
            instance, Friends(actions=walk.actions, table=walk.friends, distances=distances)
        )
    walk.scale = _cost_of_near_leg(walk) * len(walk.actions) / max(instance.wanted.sum(), 1) or 1.0
    if instance.plan_rules.week.day_count:
        walk.scale = max(walk.scale, _cost_of_dearer_driver(walk))
    walk.stiffness = _stiffness(walk)
    if options.friends == "shipping":
        resolve_name(SHIPPING_FRIENDS)(walk)
    vehicles = instance.vehicles
    exact = all(each.exact_estimates for each in vehicles)
    walk.doubt = 0.0 if exact else walk.scale
    walk.reach, walk.thorough = options.reach * crowding(instance), options.thorough
    refocus(walk, options)
    shortlist.blink, shortlist.detour_weight = options.blink, options.detour_weight
    shortlist.width = _WIDTH
    if instance.links.count:
        prepare_links(walk)
    if instance.tiny:
        shortlist.blink, walk.thorough = max(options.blink, 0.1), 1.0
        walk.doubt *= 100
    if shortlist.compares_prices:  # no estimate knows of a user's own costs
        walk.doubt = max(walk.doubt, _BLIND_DOUBT * walk.scale)
    elif any(each.has_battery for each in vehicles):  # and the scans know of no charges
        shortlist.compares_prices, shortlist.width = True, _CHARGING_WIDTH


def refocus(walk: Walk, options: Insertion) -> None:
    """Let the next steps begin anywhere among the walk's actions, and soon move on among few."""
    count = len(walk.actions)
    walk.locality = min(options.locality, 1.0 - _FOCUS_ACTIONS / max(count, 1))
    walk.focus = walk.actions[int(uniform(walk.random) * count)] if count else 0


def _stiffness(walk: Walk) -> float:
    """Return the most heat for tours of pairs. Those that share a shop tie a tour only once."""
    instance = walk.solution.instance
    places = len(np.unique(instance.actions["location"][walk.actions]))
    own_places = places / max(instance.wanted.sum(), 1) - 1.0
    return float(np.interp(own_places, (0.0, 1.0), _STIFFNESS))


def _cost_of_dearer_driver(walk: Walk) -> float:
    """Return by how much a mean service costs more with the dearest driver than the cheapest."""
    instance = walk.solution.instance
    rates = [vehicle.time_rate for vehicle in instance.vehicles]
    services = instance.actions["service"][walk.actions]
    return float(np.ptp(rates) * services.sum() / max(len(services), 1))


def _cost_of_near_leg(walk: Walk) -> float:
    """The mean over the nearest friends at other places, for the cheapest vehicle that moves."""
    instance, costs = walk.solution.instance, []
    locations = instance.actions["location"]
    here, there = locations[walk.actions, None], locations[walk.friends[walk.actions]]
    for vehicle in instance.vehicles[:8]:
        network = vehicle.network
        with np.errstate(invalid="ignore"):
            time_rate = vehicle.time_rate + vehicle.length_rate * network.time_share
            legs = time_rate * network.least[here, there].astype(float)
            if network.measured:
                legs += vehicle.length_rate * network.shortest[here, there]
        useful = np.isfinite(legs) & (legs > 0)
        if has_parts(instance):
            useful &= ~instance.plan_rules.splits.is_spare[
                walk.friends[walk.actions] % instance.item_count
            ]
        useful &= useful.cumsum(axis=1) <= _NEAR
        if useful.any():
            costs.append(legs[useful].mean())
    return float(np.mean(costs)) if costs else 1.0


def fewest_tours(instance: Instance) -> int:
    """A lower bound on the tours that serve all required items, from the stock and the services."""
    count, vehicles = instance.item_count, instance.vehicles
    needed = instance.wanted & instance.required
    bound = 1.0
    if all(each.reload < 0 for each in vehicles):
        stock = whole_sizes(instance)[needed & (instance.actions["kind"][:count] == STOCK)]
        capacity = np.max([each.capacity for each in vehicles], axis=0)
        bound = max(bound, (stock.sum(axis=0, dtype=float) / np.maximum(capacity, 1)).max())
    shifts = (each.actions[each.start] for each in vehicles)
    longest = max(
        each.actions[each.end]["closes"] - start["opens"]
        for each, start in zip(vehicles, shifts, strict=True)
    )
    service = min(each.actions["service"][:count][needed].sum() for each in vehicles)
    return min(ceil(max(bound, service / max(longest, 1e-9)) - 1e-9), instance.max_tours)
