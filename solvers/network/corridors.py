"""Presolve: sections that the same lines run always get the same supply, so one row stands for all."""

import numpy as np
from scipy.sparse import csr_array, vstack

from solvers.runtime.arrays import Floats, equal_rows


class Corridors:
    """After the merged sections comes one corridor for each line that must offer places of its own."""

    def __init__(self, runs: csr_array, least_places: Floats) -> None:
        lines_by_section = csr_array(runs.T)
        self.of_section, self.first_section = equal_rows(lines_by_section)
        self._order = np.argsort(self.of_section, kind="stable")
        self._starts = np.searchsorted(self.of_section[self._order], np.arange(len(self.first_section)))

        forced = np.flatnonzero(least_places.any(axis=1))
        own = csr_array(
            (np.ones(len(forced)), (np.arange(len(forced)), forced)), (len(forced), runs.shape[0])
        )
        self.lines = csr_array(vstack([lines_by_section[self.first_section], own]))  # by corridor and line
        self.of_line = csr_array(self.lines.T)
        self.least_places = np.zeros((self.lines.shape[0], least_places.shape[1]))
        self.least_places[len(self.first_section) :] = least_places[forced]

    def largest(self, by_section: Floats, neutral: float = 0.0) -> Floats:
        """For each corridor, the largest value among its sections."""
        result = np.full((self.lines.shape[0], *by_section.shape[1:]), neutral)
        result[: len(self._starts)] = np.maximum.reduceat(by_section[self._order], self._starts)
        return result

    def smallest(self, by_section: Floats) -> Floats:
        return -self.largest(-by_section, -np.inf)
