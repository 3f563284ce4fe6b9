// The problem's form, and the button that solves it.

import { button, byId, fill, h } from "../dom.js";
import { canEdit, pinnedLines, unpinAll } from "../edit/edits.js";
import { unbounded, withPins } from "../edit/pinning.js";
import { idOf, patchBetween, valueAt } from "../json.js";
import { placeNotices } from "../notices.js";
import { saveProblem } from "../plan/downloads.js";
import { STAND_IN_LOADS } from "../plans.js";
import { edit, solve, stop } from "../session.js";
import { isActive, state, update, watch } from "../store.js";
import { LABELS, count, spelledOut } from "../words.js";
import {
  checkField,
  choiceField,
  current,
  folded,
  listField,
  noticesOn,
  numberField,
  textField,
} from "./fields.js";
import { fleetFields } from "./fleet.js";
import { choiceFields, goalField } from "./passengers.js";
import { sweepFields } from "./sweep.js";

const form = byId("problem");
const rulePath = (name) => ["requirements", name];
const rule = (name) => [LABELS.get(name), rulePath(name)];
const SAID_ELSEWHERE = [...STAND_IN_LOADS, "default_objective"];
const NO_LIMIT = { placeholder: "no limit" };
const SPARE_VEHICLES = [
  ["release", "Leave them in the depot"],
  ["use", "Use them to raise each system's reserve"],
];

const group = (heading, ...children) => h("section", h("h2", heading), children);

function draw() {
  if (!state.problem) return;
  fill(
    byId("fields"),
    noticesOn(""),
    group("Goal", goalField()),
    state.problem.demand?.length > 0 && group("Passengers", choiceFields()),
    group("Fleet", fleetFields(), noticesOn("/fleet")),
    group("Requirements", requirements(), noticesOn("/requirements")),
    group("Candidate lines", candidates(), noticesOn("/lines", "/current_plan")),
    group("What if", sweepFields(), noticesOn("/sweep")),
    group("Network", network()),
  );
  fill(
    byId("time-limit"),
    numberField("Time limit, s", ["options", "time_limit_seconds"], { placeholder: 30 }),
  );
  drawNotices();
  drawPinned();
}

function drawPinned() {
  if (!state.problem) return;
  const pinned = pinnedLines().length;
  const free = () => (canEdit() ? unpinAll() : edit(["lines"], state.problem.lines.map(unbounded), true));
  fill(
    byId("pinned"),
    pinned > 0 && [h("span.pin"), `${count(pinned, "line")} pinned`, button(".link", "Unpin all", free)],
  );
}

function requirements() {
  const { objective, demand, current_plan: today, route_choice: choice } = state.problem;
  const isSet = (name) => current(rulePath(name)) != null;
  const rare = ["headways", "one_type_per_line", "spare_vehicles", "max_changed_lines", "max_route_changes"];
  return [
    numberField(...rule("min_reserve"), { placeholder: objective === "max_reserve" ? "none" : 1 }),
    numberField(...rule("max_lines"), { whole: true, ...NO_LIMIT }),
    numberField(...rule("max_headway_minutes"), NO_LIMIT),
    ((choice && objective !== "min_travel_minutes") || isSet("max_travel_minutes")) &&
      numberField(...rule("max_travel_minutes"), NO_LIMIT),
    (demand?.length > 0 || isSet("min_direct_share")) &&
      numberField(...rule("min_direct_share"), { scale: 100, max: 100, placeholder: "none" }),
    folded(
      "More requirements",
      rare.some(isSet),
      listField("Allowed headways", rulePath("headways"), { placeholder: "as 10, 15, 20" }),
      today && numberField(...rule("max_changed_lines"), { whole: true, ...NO_LIMIT }),
      today && numberField(...rule("max_route_changes"), { whole: true, ...NO_LIMIT }),
      checkField(...rule("one_type_per_line")),
      objective === "max_reserve" &&
        choiceField(...rule("spare_vehicles"), SPARE_VEHICLES, { fallback: "release" }),
    ),
    keptAsGiven(),
  ];
}

/** Names the rules that have no field here, so that none acts unseen. */
function keptAsGiven() {
  const paths = [
    rulePath("line_groups"),
    rulePath("build_budget"),
    rulePath("max_emissions"),
    ["emission_price"],
    ["options", "method"],
    ["options", "direct_method"],
  ];
  const given = paths
    .map((path) => [spelledOut(path.at(-1)).toLowerCase(), current(path)])
    .filter(([, value]) => value != null && value.length !== 0);
  const said = given.map(([name, value]) => `${name} (${Array.isArray(value) ? value.length : value})`);
  return said.length > 0 && h("p.quiet", `Also asked for, and kept as given: ${said.join(", ")}.`);
}

function candidates() {
  const lines = state.problem.lines ?? [];
  const given = state.opened.lines?.length ?? 0;
  const limit = (name) => ["generate_lines", name];
  const drawn = (line, index) =>
    h(
      "p.actions",
      button(".link", `${idOf(line.id)}: ${state.network.nameOf(line)}`, () =>
        update({ selection: { line, reveal: true } }),
      ),
      button(".link", "Remove", () => edit(["lines", given + index], undefined, true), {
        "aria-label": `Remove ${idOf(line.id)}`,
      }),
    );
  return [
    h(
      "p.quiet",
      lines.length ? `The plan chooses from ${count(lines.length, "candidate")}.` : "None are given.",
    ),
    lines.slice(given).map(drawn),
    h("p.actions", { id: "pinned" }),
    checkField(
      LABELS.get("generate_lines"),
      ["generate_lines"],
      current(["generate_lines"]) ?? valueAt(state.opened, ["generate_lines"]) ?? {},
    ),
    current(["generate_lines"]) && [
      numberField("Fewest stops on a line", limit("min_stops"), { whole: true, min: 2, placeholder: 2 }),
      numberField("Most stops on a line", limit("max_stops"), { whole: true, min: 2, ...NO_LIMIT }),
      numberField("Longest detour, × shortest", limit("max_detour"), { min: 1, placeholder: 1.5 }),
      numberField("Longest cycle, min", limit("max_cycle_minutes"), NO_LIMIT),
    ],
    numberField("Layover at each end, min", ["layover_minutes"], { placeholder: 0 }),
  ];
}

function network() {
  const { stops, edges, zones, periods } = state.network;
  const trips = state.problem.demand?.length;
  const sizes = [
    count(stops.size, "stop"),
    count(edges.length, "edge"),
    zones.size && count(zones.size, "zone"),
    trips && count(trips, "demand row"),
    count(periods.length, "period"),
  ];
  return [
    textField("Name", ["name"], { maxlength: 2000 }),
    h("p.quiet", sizes.filter(Boolean).join(", ")),
    noticesOn("/stops", "/edges", "/demand", "/periods", "/assign_to", "/zones", "/walks"),
    h(
      "div.actions",
      state.source && h("a", { href: "#files" }, "Change files, day or periods"),
      button(".link", "Save as JSON", () => saveProblem(withPins(state.problem))),
    ),
  ];
}

function drawNotices() {
  // Doubts stand beside the figures. A note on the files as a whole goes with the network, out of the way.
  const notes = state.warnings
    .filter(({ doubt, code }) => !doubt && !SAID_ELSEWHERE.includes(code))
    .map((note) => (note.pointer || note.code === "question" ? note : { ...note, pointer: "/stops" }));
  placeNotices(form, notes, state.faults);
}

function drawFooter() {
  const { job, opened, problem, posting, faults, view, edits } = state;
  if (view !== "workspace") return;
  const running = isActive(job) && !posting;
  const edited = Object.keys(patchBetween(opened, problem)).length > 0;
  const next = edits.length && pinnedLines().length ? "Solve the rest" : job ? "Solve again" : "Solve";
  byId("solve").textContent = running ? "Stop early" : posting ? "Sending…" : next;
  byId("solve").classList.toggle("primary", !running);
  byId("solve").formNoValidate = running;
  byId("form-state").classList.toggle("bad", faults.length > 0);
  const reset = () => update({ problem: state.opened, edition: state.edition + 1 });
  const changed = [job ? "Changed since this plan was made. " : "Changed. ", button(".link", "Reset", reset)];
  const said = faults.length ? `${count(faults.length, "thing")} to mend, marked in red.` : edited && changed;
  // Each keystroke and each poll comes here, and a screen reader would repeat it.
  const key = [faults.length, edited, state.address].join();
  if (key !== byId("form-state").dataset.said) fill(byId("form-state"), said);
  byId("form-state").dataset.said = key;
}

watch(["edition"], draw);
watch(["warnings"], drawNotices);
watch(["faults"], () => {
  drawNotices();
  form.querySelector(".fault")?.scrollIntoView({ block: "center" });
  form.querySelector("[aria-invalid=true]")?.focus();
});
watch(["job", "problem", "posting", "faults", "view", "edits"], drawFooter);
watch(["edits"], drawPinned);
watch(["network"], () => byId("fields").scrollTo(0, 0));

// A browser cannot point at a wrong value that is folded away.
form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
// The second click of a double click would stop the job that the first one started.
byId("solve").addEventListener("click", (event) => event.detail > 1 && event.preventDefault());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!isActive(state.job)) solve();
  // Enter in a field also submits, and must not stop a job.
  else if (!document.activeElement.matches("input")) stop();
});
