"""A tour as GPX 1.1: its stops as waypoints and as a route, and its roads as a track."""

import re
from collections.abc import Sequence

from gpxpy.gpx import (
    GPX,
    GPXRoute,
    GPXRoutePoint,
    GPXTrack,
    GPXTrackPoint,
    GPXTrackSegment,
    GPXWaypoint,
)

from tdvrp.report.drivers.entries import Entry
from tdvrp.report.geometry import Point

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_text(name: str, entries: Sequence[Entry], roads: Sequence[Point]) -> str:
    """Stops that are past are left out. Times are in the names, as GPX's own must be in UTC."""
    file = GPX()
    file.creator, file.name = "tdvrp", name
    file.routes = [GPXRoute(name)]
    for entry in entries:
        if entry.point and entry.navigation:
            title = f"{entry.number} {entry.time} {entry.task}"
            details = [entry.place, entry.size, *(f"{c.name}: {c.text}" for c in entry.columns)]
            description = "\n".join(filter(None, details))
            file.waypoints.append(GPXWaypoint(*entry.point, name=title, description=description))
            file.routes[0].points.append(GPXRoutePoint(*entry.point, name=title))
    if roads:
        file.tracks = [GPXTrack(name)]
        points = [GPXTrackPoint(round(lat, 6), round(lon, 6)) for lat, lon in roads]
        file.tracks[0].segments = [GPXTrackSegment(points)]
        file.copyright_author = "OpenStreetMap contributors"
        file.copyright_license = "https://www.openstreetmap.org/copyright"
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", file.to_xml(version="1.1"))
