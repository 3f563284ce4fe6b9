"""Feeds with the optional columns, and feeds drawn at random."""

import io
import zipfile

from schemas import Solution
from schemas.reading import read_evaluation
from solvers.solving import evaluate
from tests.support.files import Feed, imported, zipped

PEAK = "07:00-09:00"


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}:00"


class FullFeed(Feed):
    """As Feed, with the routes 2 and 3, and columns for directions, blocks, shapes and boarding."""

    def __init__(self):
        super().__init__()
        self.files["trips.txt"] = "route_id,service_id,trip_id,direction_id,block_id,shape_id\n"
        self.files["stop_times.txt"] = self.files["stop_times.txt"].rstrip() + ",pickup_type,drop_off_type\n"
        self.add("routes", "r2,2,,3", "r3,3,,3")

    def trip(self, stops, start, minutes=5, route="r1", service="week", block="", shape="", passes=()):
        """`minutes` between stops. No one gets on or off at those that it `passes`."""
        self.count += 1
        self.add("trips", f"{route},{service},t{self.count},,{block},{shape}")
        for index, stop in enumerate(stops):
            time, never = clock(start + index * minutes), int(stop in passes)
            self.add("stop_times", f"t{self.count},{time},{time},{stop},{index},{never},{never}")
        return self

    def every(self, headway, stops, first=420, **how):
        for start in range(first, 540, headway):
            self.trip(stops, start, **how)
        return self

    def duty(self, block, start, *legs, wait=0, until=600):
        """One vehicle runs its legs in turn, again and again. Each is a route, stops and minutes between."""
        while start < until:
            for route, stops, minutes in legs:
                self.trip(stops, start, minutes, route, block=block)
                start += minutes * (len(stops) - 1) + wait
        return self

    def by_headway(self, *rows):
        return self.add("frequencies", "trip_id,start_time,end_time,headway_secs,exact_times", *rows)


def drawn_feed(draw):
    """Variants, expresses, loops, blocks, headways and repeats. `draw` is a random.Random."""
    feed, bands = FullFeed(), []
    feed.add("calendar", "sunday,0,0,0,0,0,0,1,20260302,20260331")
    for route in draw.sample(["r1", "r2", "r3"], draw.randint(1, 3)):
        street = draw.sample("ABCDEFGH", draw.randint(3, 8))
        if draw.random() < 0.3:
            legs = [(route, street, 3), (draw.choice(["r1", "r2"]), street[::-1], 4)]
            legs += [("r3", street[:2], 2), ("r3", street[1::-1], 2)] * draw.randint(0, 1)
            for number in range(draw.randint(1, 3)):
                feed.duty(f"{route}-{number}", 400 + 17 * number, *legs, wait=draw.randint(0, 9))
        for _ in range(draw.randint(1, 4)):
            stops = [stop for stop in street if draw.random() < 0.8][:: draw.choice([1, -1])]
            stops += stops[:1] * (draw.random() < 0.15)
            for way in (stops, stops[::-1])[: draw.randint(1, 2)]:
                how = {"route": route, "service": draw.choice(["week"] * 5 + ["sunday"])}
                how |= {
                    "minutes": draw.randint(0, 9),
                    "passes": draw.sample(street, draw.choice([0, 0, 1, 3])),
                }
                if draw.random() < 0.2:
                    feed.trip(way, 0, **how)
                    headway, exact = draw.choice([0, 420, 900]), draw.randint(0, 1)
                    bands += [f"t{feed.count},7:10:00,{draw.randint(7, 9)}:10:00,{headway},{exact}"]
                else:
                    feed.every(draw.choice([10, 20, 60, 200]), way, draw.choice([300, 420, 425, 500]), **how)
    return feed.by_headway(*bands).trip("AB", 430)


def together(feeds, more=None, **options):
    return imported({name: zipped(feed.files) for name, feed in feeds.items()} | (more or {}), **options)


def vehicles(result):
    return {
        line["id"]: sum(sum(service["vehicles"].values()) for service in line["services"])
        for line in result.plan["lines"]
    }


def places(figures):
    return {
        section.from_ + section.to: round(section.supply) for section in figures.sections if section.supply
    }


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def with_todays_plan(problem):
    """The problem and its current plan, as an export takes them."""
    request = read_evaluation({"problem": problem, "plan": problem["current_plan"]})
    figures = dict(evaluate(request.problem, request.plan))
    return request.problem, Solution.model_construct(**figures)
