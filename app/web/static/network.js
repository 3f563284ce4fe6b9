// A problem's stops, zones, sections and periods, indexed for the page.

import { idOf } from "./json.js";

export class Network {
  constructor(problem) {
    this.source = problem;
    this.stops = new Map();
    for (const stop of problem.stops ?? []) this.#stop(idOf(stop.id), stop);
    this.edges = problem.edges.map((edge) => {
      const [from, to] = [edge.from, edge.to].map((id) => this.#stop(idOf(id)));
      const section = addSection(from, to, edge.minutes, edge.shape ?? []);
      if (!edge.one_way) addSection(to, from, edge.minutes, section.bends.toReversed());
      return section;
    });
    this.zones = new Map((problem.zones ?? []).map((zone) => [idOf(zone.id), zoneOf(zone)]));
    for (const walk of problem.walks ?? []) {
      const [a, b] = [idOf(walk.from), idOf(walk.to)];
      for (const [zone, stop] of [
        [a, b],
        [b, a],
      ])
        if (this.stops.has(stop)) this.zones.get(zone)?.walks.set(this.stops.get(stop), walk.minutes);
    }
    this.sections = [...this.stops.values()].flatMap((stop) => [...stop.leaving.values()]);
    this.periods = problem.periods?.length ? problem.periods.map((period) => idOf(period.id)) : ["all"];
    this.stopsByLabel = labelled([...this.stops.values()]);
  }

  #stop(id, { name, lon, lat, x, y } = {}) {
    if (!this.stops.has(id)) {
      this.stops.set(id, { id, name: name || id, lon, lat, x, y, leaving: new Map(), neighbours: new Map() });
    }
    return this.stops.get(id);
  }

  describes(problem) {
    return ["stops", "edges", "zones", "walks", "periods"].every(
      (part) => problem[part] === this.source[part],
    );
  }

  /** Where trips begin and end. */
  place(id) {
    return this.stops.get(id) ?? this.zones.get(id);
  }

  section(from, to) {
    return this.stops.get(from)?.leaving.get(to);
  }

  /** A line's stops, out and back. Those that this network lacks, as another job's line may have, are left out. */
  legs(line) {
    const back = line.return_stops ?? line.stops.toReversed();
    return [line.stops, back].map((ids) => ids.map((id) => this.stops.get(idOf(id))).filter(Boolean));
  }

  run(line) {
    return this.legs(line).flatMap(sectionsAlong);
  }

  /** A line's own name, or its ends. */
  nameOf(line) {
    const [stops] = this.legs(line);
    const id = idOf(line.id);
    // The badge beside the name shows the number already. "4/2" is a variant of 4.
    const number = `${idOf(line.replaces ?? id).split("/")[0]} `;
    if (line.name) return line.name.startsWith(number) ? line.name.slice(number.length) : line.name;
    return stops.length ? `${stops[0].name} – ${stops.at(-1).name}` : id;
  }

  /** A plan's figures in one period, by section. */
  figuresOf(plan, period) {
    const pairs = plan.sections
      .filter((item) => item.period === period)
      .map((item) => [this.section(item.from, item.to), item]);
    return new Map(pairs.filter(([section]) => section));
  }

  /** The stop that a typed text names, if just one fits. */
  findStop(text) {
    const typed = folded(text.trim());
    const fitting = [...this.stopsByLabel].filter(([label]) => folded(label).includes(typed));
    const named = fitting.length === 1 ? fitting[0] : fitting.find(([label]) => folded(label) === typed);
    return this.stopsByLabel.get(text) ?? named?.[1] ?? this.stops.get(text.trim());
  }
}

export const sectionsAlong = (stops) =>
  stops
    .slice(1)
    .map((stop, index) => stops[index].leaving.get(stop.id))
    .filter(Boolean);

export const opposite = (section) => section.to.leaving.get(section.from.id);

export const sectionName = (section) => `${section.from.name} → ${section.to.name}`;

export const systemOf = (vehicleType) => idOf(vehicleType.system ?? "bus");

export const systemsOf = (problem) => [...new Set(problem.fleet.map(systemOf))];

/** The vehicle types that may run a line. */
export function typesFor(line, { fleet }) {
  const system = idOf(line.system ?? systemOf(fleet[0]));
  return fleet
    .filter((type) => [systemOf(type), ...(type.also_serves ?? []).map(idOf)].includes(system))
    .map((type) => idOf(type.id))
    .filter((id) => line.vehicle_types?.map(idOf).includes(id) ?? true);
}

export const serviceIn = (services, period) => services.find((service) => service.period === period);

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function zoneOf({ id, name, lon, lat, x, y, outline }) {
  return { id: idOf(id), name: name || idOf(id), lon, lat, x, y, outline: outline ?? [], walks: new Map() };
}

/** A section's `street` is the first of the two directions, and stands for both. */
function addSection(from, to, minutes, bends) {
  const section = { from, to, minutes, bends };
  section.street = opposite(section) ?? section;
  from.leaving.set(to.id, section);
  from.neighbours.set(to, minutes);
  to.neighbours.set(from, minutes);
  return section;
}

/** Stops that share a name are told apart by their ids. */
function labelled(stops) {
  const uses = new Map();
  for (const { name } of stops) uses.set(name, (uses.get(name) ?? 0) + 1);
  return new Map(
    stops.map((stop) => [uses.get(stop.name) > 1 ? `${stop.name} (${stop.id})` : stop.name, stop]),
  );
}
