// The panel for drawing a new line, or a new way for one that runs.

import { button, byId, fill, h, select } from "../dom.js";
import { idOf } from "../json.js";
import { diamond } from "../map/marks.js";
import { sectionName, sectionsAlong, systemsOf } from "../network.js";
import { hasPlan, mappedPlan, uneditedPlan } from "../plans.js";
import { edit, solve } from "../session.js";
import { state, update, watch } from "../store.js";
import { count, minutes } from "../words.js";
import { add, canEdit, reroute } from "./edits.js";
import { settingsNow } from "./pinning.js";
import { asCandidate, firstServices, isLoop, routeThrough, runMinutes } from "./route.js";

const MOST_OFFERED = 8;
const HOW_TO_DRAW =
  "Click its stops on the map in order, or type them into “Add a stop”. Between them it takes the quickest way.";
const HOW_TO_REROUTE =
  "Click the stop where it leaves its route, then the stops of its new way, or type them into “Add a stop”. " +
  "End on a stop of the line to rejoin it, or anywhere else to end it there.";

/** With a line, to reroute it. */
export function startDrawing(line = null) {
  const systems = systemsOf(state.problem);
  const system = idOf(line?.system ?? (systems.includes("bus") ? "bus" : systems[0]));
  const oneWayRound = !line || line.return_stops?.length === 0;
  const drawing = { picked: [], line, system, name: "", oneWayRound, otherPart: false };
  update({ selection: null, showsBefore: false, drawing: { ...drawing, ...routeThrough(drawing) } });
  byId("find-stop").focus();
}

export function pickStops(...stops) {
  const picked = [...state.drawing.picked, ...stops];
  redraw({ picked: picked.filter((stop, index) => stop !== picked[index - 1]) });
}

function redraw(changes) {
  const drawing = { ...state.drawing, ...changes, fault: null };
  const route = routeThrough(drawing);
  const fault = !route && `No street leads on to ${drawing.picked.at(-1).name}.`;
  update({ drawing: route ? { ...drawing, ...route } : { ...state.drawing, fault } });
}

function candidate() {
  const lines = [...(state.problem.lines ?? []), ...(uneditedPlan()?.lines ?? [])];
  return asCandidate(
    state.drawing,
    new Set([...lines.map((line) => idOf(line.id)), ...settingsNow().keys()]),
  );
}

function putInPlan() {
  const [line, old] = [candidate(), state.drawing.line];
  update({ drawing: null });
  if (old) reroute(old, line);
  else add(line, firstServices(line), `Drew line ${line.id}`);
  byId("card").querySelector("input")?.focus();
}

function offerAndSolve() {
  edit(["lines"], [...(state.problem.lines ?? []), candidate()]);
  stopDrawing();
  if (byId("problem").reportValidity()) solve({ tab: hasPlan(state.solution) ? "Changes" : null });
}

export function stopDrawing() {
  const { line } = state.drawing;
  update({ drawing: null, selection: line && { line } });
  (byId("card").querySelector("[data-key=reroute]") ?? byId("draw")).focus();
}

const keyed = (key, attributes) => ({ "data-key": key, ...attributes });

function check(label, key) {
  const onchange = ({ target }) => redraw({ [key]: target.checked });
  return h(
    "label.check",
    h("input", keyed(key, { type: "checkbox", checked: state.drawing[key], onchange })),
    label,
  );
}

function draw() {
  const { drawing, problem, network } = state;
  byId("drawing").hidden = !drawing;
  byId("result").hidden = Boolean(drawing);
  if (!drawing) return fill(byId("drawing"));
  const { picked, stops, back, system, offTrack, fault, line, keepsOnePart } = drawing;
  const systems = systemsOf(problem).map((id) => [id, id]);
  const disabled = stops.length < 2 || !back || !picked.length;
  const oninput = ({ target }) => (drawing.name = target.value);
  fill(
    byId("drawing"),
    h("h2", line ? `Reroute line ${line.id}` : "Draw a line"),
    h("p.quiet", line ? HOW_TO_REROUTE : HOW_TO_DRAW),
    !line &&
      systems.length > 1 &&
      h(
        "label.field",
        h("span", "System"),
        select(systems, system, (id) => redraw({ system: id }), keyed("system")),
      ),
    picked.length
      ? h(
          "ol.picked",
          picked.map((stop) => h("li", stop.name)),
        )
      : h("p.empty", line ? "Start with a stop of the line." : "Start with one of its ends."),
    h(
      "div.actions",
      { role: "status" },
      stops.length > 1 &&
        h("strong", `${count(stops.length, "stop")}, a cycle of ${minutes(runMinutes([stops, back ?? []]))}`),
      line && picked.length > 0 && `(was ${minutes(runMinutes(network.legs(line)))})`,
      picked.length > 0 &&
        button(".link", "Undo", () => redraw({ picked: picked.slice(0, -1) }), keyed("undo")),
    ),
    keepsOnePart && check("Keep the other part of the line", "otherPart"),
    fault && h("p.notice.fault", { role: "alert" }, fault),
    !back &&
      h("p.notice.fault", "One-way streets leave it no way back. Lead it on to its first stop, or undo."),
    offTrack > 0 && h("p.notice", `No ${system} line runs on ${count(offTrack, "section")} of it yet.`),
    !line && relief([stops, back ?? []].flatMap(sectionsAlong)),
    h(
      "label.stacked",
      "Name",
      h("input", keyed("name", { value: drawing.name, maxlength: 200, placeholder: "By its ends", oninput })),
    ),
    isLoop(stops) && check("Run the loop one way round", "oneWayRound"),
    h(
      "div.actions",
      canEdit() && button(".primary", line ? "Use this route" : "Add to the plan", putInPlan, { disabled }),
      !line && button("", "Offer it and solve", offerAndSolve, { disabled }),
      button(".link", "Cancel", stopDrawing),
    ),
    !line && h("p.quiet", "A line that is only offered is a candidate: the plan takes it if that helps."),
  );
}

/** With fixed loads, a new line raises the reserve only if it runs over the limiting sections. */
function relief(run) {
  const plan = mappedPlan();
  if (!hasPlan(plan) || plan.travel) return null;
  const limiting = [...state.network.figuresOf(plan, state.period)]
    .filter(([, figures]) => figures.limiting)
    .map(([section]) => section);
  const missed = limiting.filter((section) => !run.includes(section));
  const offer = (section) =>
    button(
      ".link",
      [diamond(), `Lead it over ${sectionName(section)}`],
      () => pickStops(section.from, section.to),
      keyed("undo"),
    );
  return (
    limiting.length > 0 && [
      h(
        "h3",
        `It runs over ${limiting.length - missed.length} of ${count(limiting.length, "limiting section")}`,
      ),
      h(
        "ul.offers",
        missed.slice(0, MOST_OFFERED).map((section) => h("li", offer(section))),
      ),
    ]
  );
}

watch(["drawing", "period"], draw);
