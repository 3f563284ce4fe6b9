// The panel for drawing a new candidate line.

import { button, byId, fill, h, select } from "../dom.js";
import { idOf } from "../json.js";
import { diamond } from "../map/legend.js";
import { sectionName, sectionsAlong, systemsOf } from "../network.js";
import { edit, solve } from "../session.js";
import { hasPlan, mappedPlan, state, update, watch } from "../store.js";
import { count, minutes } from "../words.js";
import { asCandidate, isLoop, routeThrough } from "./route.js";

const MOST_OFFERED = 8;

export function startDrawing() {
  const systems = systemsOf(state.problem);
  const system = systems.includes("bus") ? "bus" : systems[0];
  update({
    selection: null,
    drawing: { picked: [], stops: [], back: [], system, name: "", mustRun: false, oneWayRound: true },
  });
}

export function pickStops(...stops) {
  const picked = [...state.drawing.picked, ...stops];
  reroute({ picked: picked.filter((stop, index) => stop !== picked[index - 1]) });
}

function reroute(changes) {
  const drawing = { ...state.drawing, ...changes, fault: null };
  const route = routeThrough(drawing.picked, drawing, state.problem, state.network);
  const fault =
    !route && `No street leads from ${state.drawing.picked.at(-1).name} to ${drawing.picked.at(-1).name}.`;
  update({ drawing: route ? { ...drawing, ...route } : { ...state.drawing, fault } });
}

function finish(andSolve) {
  const lines = state.problem.lines ?? [];
  const taken = new Set([...lines, ...mappedPlan().lines].map((line) => idOf(line.id)));
  const line = asCandidate(state.drawing, state.problem, taken);
  edit(["lines"], [...lines, line], !andSolve);
  close({ line });
  if (andSolve && byId("problem").reportValidity())
    solve({ tab: hasPlan(state.solution) ? "Compare" : null });
}

function close(selection = null) {
  update({ drawing: null, selection });
  byId("draw").focus();
}

function draw() {
  const { drawing, problem, network, period } = state;
  byId("drawing").hidden = !drawing;
  byId("result").hidden = Boolean(drawing);
  if (!drawing) return fill(byId("drawing"));
  const { picked, stops, back, system, offTrack, fault } = drawing;
  const run = [stops, back ?? []].flatMap(sectionsAlong);
  const cycle =
    run.reduce((sum, section) => sum + section.minutes, 0) +
    (back?.length ? 2 : 1) * (problem.layover_minutes ?? 0);
  const plan = mappedPlan();
  const limiting = hasPlan(plan)
    ? [...network.figuresOf(plan, period)]
        .filter(([, figures]) => figures.limiting)
        .map(([section]) => section)
    : [];
  const missed = limiting.filter((section) => !run.includes(section));
  const systems = systemsOf(problem);
  const ready = stops.length > 1 && back;
  const keyed = (key, attributes) => ({ "data-key": key, ...attributes });
  const check = (label, key) =>
    h(
      "label.check",
      h(
        "input",
        keyed(key, {
          type: "checkbox",
          checked: drawing[key],
          onchange: ({ target }) => reroute({ [key]: target.checked }),
        }),
      ),
      label,
    );

  fill(
    byId("drawing"),
    h("h2", "Draw a candidate line"),
    h(
      "p.quiet",
      "Click its stops on the map in order, or type them into “Add a stop”. Between them it takes the quickest way.",
    ),
    systems.length > 1 &&
      h(
        "label.field",
        h("span", "System"),
        select(
          systems.map((id) => [id, id]),
          system,
          (id) => reroute({ system: id }),
          keyed("system"),
        ),
      ),
    picked.length
      ? h(
          "ol.picked",
          picked.map((stop) => h("li", stop.name)),
        )
      : h("p.empty", "Start with one of its ends."),
    h(
      "div.actions",
      { role: "status" },
      stops.length > 1 && h("strong", `${count(stops.length, "stop")}, a cycle of ${minutes(cycle)}`),
      picked.length > 0 &&
        button(".link", "Undo", () => reroute({ picked: picked.slice(0, -1) }), keyed("undo")),
    ),
    fault && h("p.notice.fault", { role: "alert" }, fault),
    !back &&
      h("p.notice.fault", "One-way streets leave it no way back. Lead it on to its first stop, or undo."),
    offTrack > 0 && h("p.notice", `No ${system} line runs on ${count(offTrack, "section")} of it yet.`),
    limiting.length > 0 && [
      h(
        "h3",
        `It runs over ${limiting.length - missed.length} of ${count(limiting.length, "limiting section")}`,
      ),
      h(
        "ul.offers",
        missed.slice(0, MOST_OFFERED).map((section) => h("li", offer(section))),
      ),
    ],
    h(
      "label.stacked",
      "Name",
      h(
        "input",
        keyed("name", {
          value: drawing.name,
          maxlength: 200,
          placeholder: "By its ends",
          oninput: ({ target }) => (drawing.name = target.value),
        }),
      ),
    ),
    isLoop(stops) && check("Run the loop one way round", "oneWayRound"),
    check("It must run, in every period", "mustRun"),
    h(
      "div.actions",
      button(".primary", "Add and solve", () => finish(true), { disabled: !ready }),
      button("", "Add only", () => finish(false), { disabled: !ready }),
      button(".link", "Cancel", () => close()),
    ),
  );
}

const offer = (section) =>
  button(
    ".link",
    [diamond(), `Lead it over ${sectionName(section)}`],
    () => pickStops(section.from, section.to),
    { "data-key": "undo" },
  );

watch(["drawing", "period"], draw);
