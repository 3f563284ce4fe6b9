// A few words on what is under the pointer.

import { KINDS, changesShown } from "../changes.js";
import { h } from "../dom.js";
import { opposite, sectionName, serviceIn } from "../network.js";
import { state } from "../store.js";
import { count, minutes, minutesChange, number, reserve } from "../words.js";

export function tipFor({ stop, zone, line, section }, scene) {
  if (line) return onLine(line, scene);
  if (section) return onStreet(section, scene);
  const origin = scene.origins.get(stop ?? zone);
  return [
    h("strong", (stop ?? zone).name),
    origin && `${count(Math.round(origin.trips), "trip")}, ${minutes(origin.minutes)} on average`,
    origin && scene.asGains && h("p", `${minutesChange(origin.change)} against today`),
  ];
}

function onLine(line, { layer }) {
  const kind = layer === "Changes" && changesShown().get(line.id)?.kind;
  return [
    h("strong", `${line.id} · ${state.network.nameOf(line)}`),
    kind
      ? KINDS.get(kind).label
      : `Every ${minutes(serviceIn(line.services, state.period)?.headway_minutes)}`,
  ];
}

function onStreet(section, { figures, planned, bundles }) {
  const directions = [section, opposite(section)].filter(Boolean).map((one) => {
    const own = figures.get(one);
    return h(
      "p",
      h("strong", sectionName(one)),
      `${number(own?.load ?? 0, 0)} passengers an hour`,
      planned && own?.reserve != null && `, reserve ${reserve(own.reserve)}`,
    );
  });
  const lines = bundles.streets.get(section.street)?.strands.length;
  return [directions, lines && h("p", count(lines, "line"))];
}
