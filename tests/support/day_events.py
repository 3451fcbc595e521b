"""What happens on a simulated day: each kind of event as a status for the next replan."""

from dataclasses import replace
from functools import lru_cache

from tdvrp.model.events import Event
from tdvrp.model.status import Status, VehicleStatus
from tdvrp.model.travel import arcs

SHORT = "new new cancel delay position hold broken failed done tidy".split()
TIMED = "reports reports late repeated contradicted called_off fix stuck old_news".split()
EVENTS = ["none", "none", "none", "quote", "quote", "freeze", *SHORT, *TIMED]


def happen(event, rng, everything, plan, known, late, now):
    """The ids of the orders in the problem after the event, and the status."""
    status = Status(now, change_cost=rng.choice([0.0, 0.0, 5.0]))
    out = [(k, t) for k, t in enumerate(plan.tours, 1) if t.stops[-1].departure > now]
    out = [(k, t) for k, t in out if len(t.stops) > 2 and t.stops[-1].outcome != "broken"]
    if event == "new" and late:
        return known | {late.pop()}, status
    if event == "freeze":
        return known, replace(status, freeze=rng.choice([0, 1, 2, 3]))
    if event in TIMED and plan.tours:
        events = timed(event, rng, everything, plan, known, now)
        return known, replace(status, events=rng.sample(events, len(events)))
    if not out:
        return known, status
    number, tour = rng.choice(out)
    visits = [stop for stop in tour.stops if stop.item in known]
    past = [s.item for s in visits if s.start < now and s.outcome is None]
    ahead = [s.item for s in visits if s.start >= now and s.outcome is None]
    place = somewhere(rng, everything)
    news = {
        "delay": VehicleStatus(delay=60.0 * rng.randint(5, 90)),
        "position": VehicleStatus(at=place, free_at=now + rng.choice([0, 600])),
        "hold": VehicleStatus(free_at=now + 60.0 * rng.randint(1, 60)),
        "broken": VehicleStatus(at=rng.choice([None, place]), broken=True),
    }
    if event in news:
        return known, replace(status, vehicles={str(number): news[event]})
    if event == "failed" and past and roads_everywhere(everything):
        return known, replace(status, failed=past[-1:])
    if event == "done" and ahead and roads_everywhere(everything):
        return known, replace(status, done=ahead[:1])
    if event == "cancel" and roads_everywhere(everything):
        return known - (set(rng.sample(ahead, min(len(ahead), 1))) - fixed(everything)), status
    if event == "tidy":
        grouped = {item.id for item in everything.items if item.group}
        delivered = {s.item for s in visits if s.action == "delivery" and s.departure < now - 7200}
        return known - (delivered - fixed(everything) - grouped), status
    return known, status


def timed(event, rng, everything, plan, known, now):
    """Events with times of their own, which lie up to two hours back."""
    logged = list(plan.log.events) if plan.log else []
    if event == "repeated":
        return [each for each in logged if not each.untimed and rng.random() < 0.7] * 2
    if not roads_everywhere(everything):
        return []
    number, tour = rng.choice(list(enumerate(plan.tours, 1)))
    visits = [stop for stop in tour.stops if stop.item in known]
    past, before = [stop for stop in visits if stop.start < now], now - rng.uniform(0, 7200)
    if event == "reports":
        stops = [s for t in plan.tours for s in t.stops if s.item in known and s.start <= now]
        stops = [stop for stop in stops if stop.departure > now - 3600 and rng.random() < 0.8]
        return [report(s, min(s.departure + rng.uniform(-300, 600), now)) for s in stops]
    if event == "late":
        gone = [c for c in plan.changes if c.old_tour and c.old_tour != c.new_tour]
        gone = [Event(min(before, plan.now), done=c.item) for c in gone if c.item in known]
        return gone[:1] or [report(s, before) for s in rng.sample(visits, min(len(visits), 2))]
    if event == "contradicted":
        told = [each for each in logged if each.item in known and not each.cancelled]
        told = rng.sample(told, min(len(told), 2)) or [report(s, before) for s in past[-1:]]
        flipped = [{"done" if each.failed else "failed": each.item} for each in told]
        return [*told, *(Event(rng.uniform(before, now), **each) for each in flipped)]
    if event == "called_off":
        names = sorted({stop.item for stop in visits} - fixed(everything))
        return [Event(before, cancelled=name) for name in rng.sample(names, min(len(names), 1))]
    place = rng.choice(past).location if event == "stuck" and past else somewhere(rng, everything)
    if event != "old_news":
        return [Event(now - rng.choice([0, 120, 2400]), vehicle=str(number), at=place)]
    news = [{"delay": 1500.0}, {"free_at": before + 3000}, {"broken": True}, {"at": place}]
    times = [before, rng.uniform(before, now)]
    return [
        Event(t, vehicle=str(number), **n) for t, n in zip(times, rng.sample(news, 2), strict=True)
    ]


def report(stop, time):
    return Event(time, **{"picked_up" if stop.action == "pickup" else "done": stop.item})


def fixed(problem):
    return {name for vehicle in problem.vehicles for _, name in vehicle.first_stops}


def somewhere(rng, problem):
    place = rng.choice(problem.locations).id
    return place if all(arcs.curve(*leg).xs for leg in arcs_from(problem, place)) else None


def arcs_from(problem, place):
    origin = [location.id for location in problem.locations].index(place)
    travels = {problem.travel_of(vehicle) for vehicle in problem.vehicles}
    return [(travel, origin, target) for travel in travels for target in range(travel.size)]


@lru_cache(maxsize=1)
def roads_everywhere(problem):
    legs = (leg for location in problem.locations for leg in arcs_from(problem, location.id))
    return all(arcs.curve(*leg).xs for leg in legs)
