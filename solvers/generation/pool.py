"""The generated candidates: which there are, what they are called, and which are forgotten again."""

from collections.abc import Iterable

import numpy as np

from schemas import Line, Plan
from schemas.lines import LineDetails
from solvers.generation.routes import Route, RouteFinder
from solvers.network.candidates import Network
from solvers.network.new_lines import free_ids, new_line
from solvers.runtime.arrays import Flags


class Pool:
    def __init__(self, network: Network) -> None:
        self.base = network
        self.finders = {system: RouteFinder(network, system) for system in network.problem.systems()}
        self.lines: dict[Route, Line] = {}
        self.seen: set[Route] = set()
        self._last_used: dict[Route, int] = {}
        self._round = 0
        self._taken = set(network.line_index)
        self._ids = free_ids(self._taken)
        # A twin of a given line would get around that line's own rules and costs.
        self._given = {self.route_of(line, line.stops).either_way() for line in network.lines}

    def route_of(self, line: LineDetails, stops: list[str]) -> Route:
        back = stops[::-1] if line.return_stops is None else line.return_stops
        out, home = (
            tuple(self.base.streets.stop_index.get(stop, -1) for stop in leg) for leg in (stops, back)
        )
        return Route(line.system or self.base.problem.fleet[0].system, out, home)

    def adopt(self, plan: Plan) -> None:
        """Take over the routes that an earlier job generated, under their ids, where they keep the limits."""
        for line in plan.lines:
            if line.generated and line.stops and line.id not in self._taken:
                route = self.route_of(line, line.stops)
                if route.system in self.finders and self.finders[route.system].allows(route):
                    self._add(route, line.id)
                    if adopted := self.lines.get(route.either_way()):
                        adopted.replaces, adopted.colour = line.replaces, line.colour

    def add(self, routes: Iterable[Route | None], most: int = 10**9) -> int:
        """Take routes in order until `most` were new."""
        before = len(self.lines)
        for route in routes:
            if len(self.lines) - before >= most:
                break
            if route is not None:
                self._add(route)
        return len(self.lines) - before

    def _add(self, route: Route, name: str | None = None) -> None:
        key = route.either_way()
        if key in self.lines or key in self._given:
            return
        name = name or next(self._ids)
        self._taken.add(name)
        self.seen.add(key)
        self._last_used[key] = self._round
        self.lines[key] = new_line(self.base.streets, name, *route)

    def network(self) -> Network:
        return self.base.varied(lines=[*self.base.lines, *self.lines.values()])

    def forget(self, used: Flags, room: int) -> None:
        """End a round. `used` marks the lines of `network()` that served; the longest idle ones make room."""
        self._round += 1
        routes = list(self.lines)
        for index in np.flatnonzero(used[len(self.base.lines) :]).tolist():
            self._last_used[routes[index]] = self._round
        idle = sorted(
            (route for route in routes if self._last_used[route] < self._round),
            key=self._last_used.__getitem__,
        )
        for route in idle[: max(len(routes) - room, 0)]:
            del self.lines[route], self._last_used[route]
