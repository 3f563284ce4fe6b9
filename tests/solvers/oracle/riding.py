"""Transfers, riding time and waiting, by trying every ride between every pair of stops."""

from itertools import product
from math import inf

TRANSFER_MINUTES = 5


def single_rides(reference, shift):
    """The least (minutes, wait) from stop to stop without leaving a vehicle, which goes round and round."""
    rides = {}
    for line in shift.running:
        run = reference.runs[line]
        for start, first in enumerate(run):
            minutes, wait = 0, 30 / shift.frequency[first]
            for section in run[start:] + run[:start]:
                minutes += reference.edges[section]["minutes"]
                pair = first[0], section[1]
                rides[pair] = min(rides.get(pair, (inf, inf)), (round(minutes, 9), wait))
    return rides


def journeys(reference, shift):
    """By pair of stops: the fewest transfers, and the quickest (minutes, wait)."""
    stops = {stop for section in reference.edges for stop in section}
    quickest = single_rides(reference, shift)
    transfers = dict.fromkeys(quickest, 0)
    for via, a, b in product(stops, repeat=3):
        if (a, via) in quickest and (via, b) in quickest:
            (there, wait), (onward, further_wait) = quickest[a, via], quickest[via, b]
            changing = round(there + TRANSFER_MINUTES + onward, 9), wait + further_wait
            quickest[a, b] = min(quickest.get((a, b), (inf, inf)), changing)
            transfers[a, b] = min(transfers.get((a, b), inf), transfers[a, via] + 1 + transfers[via, b])
    return transfers, quickest


def passenger_indicators(reference, day):
    shares, minutes, wait, connected = [0, 0, 0, 0], 0, 0, 0
    for period, shift in day["shifts"].items():
        transfers, quickest = journeys(reference, shift)
        for a, b, passengers in reference.trips[period]:
            people = passengers * reference.hours[period]
            shares[min(transfers.get((a, b), 3), 3)] += people / reference.all_trips
            if (a, b) in quickest:
                connected += people
                minutes += people * quickest[a, b][0]
                wait += people * quickest[a, b][1]
    names = ["direct_share", "one_transfer_share", "two_transfer_share", "unserved_share"]
    return {
        **dict(zip(names, shares, strict=True)),
        "average_trip_minutes": minutes / connected if connected else None,
        "average_wait_minutes": wait / connected if connected else None,
    }
