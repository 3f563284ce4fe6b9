"""Cuts the search into episodes, and draws a style for each."""

import numpy as np

from solvers.network import Network
from solvers.search.walk import Style

P = dict(ka=0.1, kr=1.0, sw=0.1, rf=1.0, mem=200000, ep=3000, back=0.0, fresh=0.0)


class Pacing:
    def __init__(self, network: Network, random: np.random.Generator) -> None:
        self.random = random
        self.from_best = self.afresh = False
        self._ends = P["ep"]
        self._draw()

    def _draw(self):
        g = lambda k: float(self.random.choice(P[k])) if isinstance(P[k], list) else float(P[k])
        self.style = Style(g("ka"), g("kr"), g("sw"), g("rf"), int(g("mem")))

    def episode_ends(self, step: int, fruitless_steps: int) -> bool:
        if step < self._ends or fruitless_steps < P["ep"]:
            return False
        self._ends = step + P["ep"] * self.random.uniform(0.5, 1.5)
        self.from_best = self.random.random() < P["back"]
        self.afresh = self.random.random() < P["fresh"]
        self._draw()
        return True
