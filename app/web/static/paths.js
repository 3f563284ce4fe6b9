// Shortest paths between stops.

/** Dijkstra's method. `steps(stop)` gives [next stop, cost] pairs. Maps each stop reached to {cost, previous}. */
export function reach(origin, steps) {
  const reached = new Map([[origin, { cost: 0, previous: null }]]);
  const waiting = [[0, origin]]; // dearest first
  while (waiting.length) {
    const [cost, stop] = waiting.pop();
    if (cost > reached.get(stop).cost) continue;
    for (const [next, more] of steps(stop)) {
      if (reached.get(next)?.cost <= cost + more) continue;
      reached.set(next, { cost: cost + more, previous: stop });
      waiting.splice(waiting.findLastIndex(([other]) => other >= cost + more) + 1, 0, [cost + more, next]);
    }
  }
  return reached;
}

/** The cheapest way through the given stops in their order, or null if there is none. */
export function pathThrough(stops, costOf) {
  const steps = (stop) => [...stop.leaving.values()].map((section) => [section.to, costOf(section)]);
  const path = stops.slice(0, 1);
  for (const next of stops.slice(1)) {
    const reached = reach(path.at(-1), steps);
    if (!reached.has(next)) return null;
    const joint = path.length;
    for (let stop = next; reached.get(stop).previous; stop = reached.get(stop).previous)
      path.splice(joint, 0, stop);
  }
  return path;
}
