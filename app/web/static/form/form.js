// The problem's form, and the button that solves it.

import { button, byId, fill, h } from "../dom.js";
import { idOf, patchBetween, valueAt } from "../json.js";
import { placeNotices } from "../notices.js";
import { saveProblem } from "../plan/downloads.js";
import { edit, solve, stop } from "../session.js";
import { isActive, state, update, watch } from "../store.js";
import { LABELS, OBJECTIVES, count, spelledOut } from "../words.js";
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
import { sweepFields } from "./sweep.js";

const form = byId("problem");
const rulePath = (name) => ["requirements", name];
const rule = (name) => [LABELS.get(name), rulePath(name)];
const NO_LIMIT = { placeholder: "no limit" };
const SPARE_VEHICLES = [
  ["release", "Leave them in the depot"],
  ["use", "Use them to raise each system's reserve"],
];

const group = (heading, ...children) => h("section", h("h2", heading), children);

function draw() {
  const objectives = [...OBJECTIVES].map(([name, { label }]) => [name, label]);
  fill(
    byId("fields"),
    noticesOn(""),
    group("Goal", choiceField(h("span.unseen", "Goal"), ["objective"], objectives)),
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
}

function requirements() {
  const { objective, demand, current_plan: today } = state.problem;
  const isSet = (name) => current(rulePath(name)) != null;
  const rare = ["headways", "one_type_per_line", "spare_vehicles", "max_changed_lines", "max_route_changes"];
  return [
    numberField(...rule("min_reserve"), { placeholder: objective === "max_reserve" ? "none" : 1 }),
    numberField(...rule("max_lines"), { whole: true, ...NO_LIMIT }),
    numberField(...rule("max_headway_minutes"), NO_LIMIT),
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
    checkField(
      LABELS.get("generate_lines"),
      ["generate_lines"],
      current(["generate_lines"]) ?? valueAt(state.opened, ["generate_lines"]) ?? {},
    ),
    current(["generate_lines"]) && [
      numberField("Fewest stops on a line", limit("min_stops"), { whole: true, min: 2, placeholder: 2 }),
      numberField("Longest detour, × shortest", limit("max_detour"), { min: 1, placeholder: 1.5 }),
      numberField("Longest cycle, min", limit("max_cycle_minutes"), NO_LIMIT),
    ],
    numberField("Layover at each end, min", ["layover_minutes"], { placeholder: 0 }),
  ];
}

function network() {
  const { stops, edges, periods } = state.network;
  const trips = state.problem.demand?.length;
  const sizes = [
    count(stops.size, "stop"),
    count(edges.length, "edge"),
    trips && count(trips, "demand row"),
    count(periods.length, "period"),
  ];
  return [
    textField("Name", ["name"], { maxlength: 2000 }),
    h("p.quiet", sizes.filter(Boolean).join(", ")),
    noticesOn("/stops", "/edges", "/demand", "/periods", "/assign_to"),
    h(
      "div.actions",
      state.files.length > 0 && h("a", { href: "#files" }, "Change files, day or periods"),
      button(".link", "Save as JSON", () => saveProblem(state.problem)),
    ),
  ];
}

function drawNotices() {
  placeNotices(form, state.warnings, state.faults);
}

function drawFooter() {
  const { job, posted, problem, posting, faults, view } = state;
  if (view !== "workspace") return;
  const running = isActive(job) && !posting;
  const edited = posted && Object.keys(patchBetween(posted, problem)).length > 0;
  byId("solve").textContent = running ? "Stop early" : posting ? "Sending…" : job ? "Solve again" : "Solve";
  byId("solve").classList.toggle("primary", !running);
  byId("solve").formNoValidate = running;
  byId("form-state").classList.toggle("bad", faults.length > 0);
  byId("form-state").textContent = faults.length
    ? `${count(faults.length, "thing")} to mend, marked in red.`
    : edited
      ? "Changed since this plan was made."
      : "";
}

watch(["edition"], draw);
watch(["warnings"], drawNotices);
watch(["faults"], () => {
  drawNotices();
  form.querySelector(".fault")?.scrollIntoView({ block: "center" });
  form.querySelector("[aria-invalid=true]")?.focus();
});
watch(["job", "problem", "posting", "faults", "view"], drawFooter);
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
