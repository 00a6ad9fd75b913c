"""plan.geojson, after RFC 7946."""

import json
import math
from itertools import pairwise
from typing import Any

from gpu_aco.output.sheet import STOP_COLUMNS, Sheet


def _line(points: list[list[float]]) -> dict[str, Any]:
    """Cut in two wherever its shorter way crosses the antimeridian."""
    parts = [points[:1]]
    for (west, south), (east, north) in pairwise(points):
        if abs(east - west) > 180:
            edge = math.copysign(180, west)
            across = east + 2 * edge - west
            lat = south + (north - south) * ((edge - west) / across if across else 0)
            parts[-1].append([edge, lat])
            parts.append([[-edge, lat]])
        parts[-1].append([east, north])
    return (
        {"type": "MultiLineString", "coordinates": parts}
        if parts[1:]
        else {"type": "LineString", "coordinates": points}
    )


def plan_geojson(sheet: Sheet) -> bytes:
    places = [None if lat is None or lon is None else [lon, lat] for lat, lon in sheet.coordinates]
    features: list[tuple[Any, dict[str, Any]]] = []
    for route, trip in zip(sheet.record["routes"], sheet.trips, strict=True):
        points = [point for stop in trip.stops if (point := places[stop])]
        facts = {key: value for key, value in route.items() if key != "timeline"}
        features.append((_line(points) if len(points) == len(trip.stops) else None, facts))
    stops = (stop for trip in sheet.trips for stop in trip.stops)
    for stop, row in zip(stops, sheet.stops, strict=True):
        spot = places[stop] and {"type": "Point", "coordinates": places[stop]}
        features.append((spot, dict(zip(STOP_COLUMNS, row, strict=True))))
    listed = [{"type": "Feature", "geometry": geometry, "properties": facts} for geometry, facts in features]
    return json.dumps({"type": "FeatureCollection", "features": listed}, ensure_ascii=False, allow_nan=False).encode()
