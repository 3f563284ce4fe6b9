// The lines that differ from today's service, or from another plan.

import * as api from "../api.js";
import { KINDS, byKind, changesShown } from "../changes.js";
import { h, select, table } from "../dom.js";
import { kindTag } from "../map/marks.js";
import { serviceIn } from "../network.js";
import { TODAY, UNEDITED, comparedWith, planBefore } from "../plans.js";
import { jobFacts } from "../start/jobs.js";
import { state, update } from "../store.js";
import { NOTHING, count, jobName, number, vehiclesOf } from "../words.js";
import { byNumber, lineRow } from "./lists.js";

const JOBS_OFFERED = 50;

let fetched = {};

const isJob = (against) => Boolean(against) && ![TODAY, UNEDITED].includes(against);

export function comparison(redraw) {
  const against = comparedWith();
  if (fetched.network !== state.network || fetched.address !== state.address || fetched.against !== against)
    load(against, redraw);
  const { jobs = [], fault } = fetched;
  const kinds = byKind(changesShown());
  const same = kinds.find(([kind]) => kind === "same")?.[1].length ?? 0;
  return [
    h(
      "label.field.spread",
      h("span", "Compared with"),
      select(choices(against, jobs), against, choose, { "data-key": "against" }),
    ),
    fault && h("p.notice.fault", fault),
    !against && h("p.quiet", "Change a line or a requirement, and this tab shows what that changed."),
    against && !planBefore() && !fault && h("p.quiet", "Comparing…"),
    kinds.filter(([kind]) => kind !== "same").map(listed),
    planBefore() && h("p.quiet", `Unchanged: ${count(same, "line")}. “Figures” has the two plans' totals.`),
    isJob(against) &&
      h("p", h("a", { href: `#${new URLSearchParams({ job: against })}` }, "Open the other job")),
  ];
}

function choices(against, jobs) {
  const { job, opened, edited } = state;
  const offered = new Map([
    ...(against ? [] : [["", "Choose a job…"]]),
    ...(opened.current_plan ? [[TODAY, "Today's service"]] : []),
    ...(job && edited ? [[UNEDITED, "The plan before your edits"]] : []),
    ...(job?.parent_id ? [[job.parent_id, "The job before this one"]] : []),
  ]);
  for (const other of jobs) {
    if (other.id !== job?.id && other.has_solution && !offered.has(other.id))
      offered.set(other.id, `${jobName(other)} · ${jobFacts(other)}`);
  }
  if (!offered.has(against)) offered.set(against, "The job in the link");
  return [...offered];
}

async function load(against, redraw) {
  const { network, address } = state;
  const request = (fetched = { network, address, against, jobs: fetched.jobs });
  const [page, other] = await Promise.allSettled([
    api.jobs({ limit: JOBS_OFFERED }),
    isJob(against) && api.solution(against),
  ]);
  if (request !== fetched || address !== state.address) return;
  const isEmpty = other.value && !other.value.lines.length;
  Object.assign(request, {
    jobs: page.value?.items,
    fault: other.reason?.message ?? (isEmpty && "That job has no plan."),
  });
  update({ other: other.value || null });
  redraw();
}

function choose(against) {
  if (state.job)
    history.replaceState(null, "", `#${new URLSearchParams({ job: state.job.id, with: against })}`);
  update({ against, other: null });
}

function listed([kind, changes]) {
  const rows = changes
    .toSorted((a, b) => byNumber(a.line, b.line))
    .map(({ line, was }) => {
      const sides = [was, kind !== "gone" && line].filter(Boolean);
      const services = sides.map((side) => serviceIn(side.services, state.period));
      const cell = (show) =>
        [...new Set(services.map((service) => (service ? show(service) : NOTHING)))].join(" → ");
      const remark = kind === "rerouted" && h("small", `was ${was.id}: ${state.network.nameOf(was)}`);
      return lineRow(
        line,
        remark,
        cell((service) => number(service.headway_minutes)),
        cell(vehiclesOf),
      );
    });
  const list = table(
    [kindTag(kind, `${KINDS.get(kind).label}: ${rows.length}`), "Every, min", "Vehicles"],
    rows,
  );
  list.classList.add("changes");
  return list;
}
