"""The first routes: enough that every section that needs service has a candidate."""

import numpy as np

from solvers.generation.pool import Pool
from solvers.generation.routes import Route, RouteFinder
from solvers.runtime.arrays import Flags

ORIGINS_TRIED = 6


def cover_sections(pool: Pool, random: np.random.Generator) -> None:
    network = pool.network()
    wanted = network.crowding.loaded.any(axis=1) | (network.streets.min_frequency > 0)
    for system, finder in pool.finders.items():
        # Each system gets routes of its own, as another's fleet may be too small to serve them all.
        missing = wanted & finder.usable & ~network.system_sections.get(system, np.zeros_like(wanted))
        for section in random.permutation(np.flatnonzero(missing)).tolist():
            if missing[section] and (route := _route_over(finder, section, missing)):
                pool.add([route])
                missing[finder.sections_of(route)] = False


def _route_over(finder: RouteFinder, section: int, missing: Flags) -> Route | None:
    """A route over one section, and over as many other missing ones as it can take in."""
    streets = finder.streets
    prize = missing * streets.minutes
    prize[section] = 10 * prize.sum()
    # Far from the section, a slight prize for coming nearer leads the way.
    distance = np.minimum(
        finder.shortest(int(streets.tail[section])), finder.shortest(int(streets.head[section]))
    )
    distance = np.minimum(distance, 1e6)
    prize += 1e-3 * streets.minutes / (1 + distance[streets.head])
    nearest = finder.origins[np.argsort(distance[finder.origins], kind="stable")]
    patience, roomy = 100 * float(streets.minutes.sum()), finder.limits._replace(leeway=np.inf)

    for origins, limits in ((nearest[:ORIGINS_TRIED], finder.limits), (nearest[: 10 * ORIGINS_TRIED], roomy)):
        for path in finder.paths(origins, prize, patience=patience, limits=limits)[:ORIGINS_TRIED]:
            route = finder.completed(path, prize)
            if route and section in finder.sections_of(route):
                return route
    # A section that is a detour in itself can still lie on the way back.
    for path in finder.paths(nearest[:ORIGINS_TRIED], prize, limits=roomy._replace(max_detour=1e6)):
        route = Route(finder.system, finder.quickest(path[-1], path[0], streets.minutes), path)
        if finder.allows(route) and section in finder.sections_of(route):
            return route
    return None
