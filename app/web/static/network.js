// A problem's stops, sections and periods, indexed for the page.

import { idOf } from "./json.js";

export class Network {
  constructor(problem) {
    this.source = problem;
    this.stops = new Map();
    for (const stop of problem.stops ?? []) this.#stop(idOf(stop.id), stop);
    this.edges = problem.edges.map((edge) => {
      const [from, to] = [edge.from, edge.to].map((id) => this.#stop(idOf(id)));
      if (!edge.one_way) addSection(to, from, edge);
      return addSection(from, to, edge);
    });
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
    return ["stops", "edges", "periods"].every((part) => problem[part] === this.source[part]);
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
    const number = `${id.split("/")[0]} `;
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

export const serviceIn = (services, period) => services.find((service) => service.period === period);

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function addSection(from, to, edge) {
  const section = { from, to, minutes: edge.minutes };
  from.leaving.set(to.id, section);
  from.neighbours.set(to, edge.minutes);
  to.neighbours.set(from, edge.minutes);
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
