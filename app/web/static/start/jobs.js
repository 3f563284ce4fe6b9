// The caller's earlier jobs, newest first.

import * as api from "../api.js";
import { button, byId, fill, h } from "../dom.js";
import { forget } from "../saved.js";
import { report } from "../session.js";
import { NO_JOB, state, update } from "../store.js";
import { jobName, moment, number } from "../words.js";

const PAGE = 8;
const STATES = { queued: "waiting", running: "solving", failed: "failed", cancelled: "stopped early" };

export async function showJobs(earlier = [], cursor = null) {
  try {
    const page = await api.jobs({ limit: PAGE, ...(cursor && { cursor }) });
    draw([...earlier, ...page.items], page.next);
  } catch (error) {
    fill(byId("jobs"), h("p.quiet", error.message));
  }
}

function draw(jobs, next) {
  async function remove(job) {
    if (!confirm(`Delete the job “${jobName(job)}” of ${moment(job.created_at)} and its plan?`)) return;
    await api.remove(job.id);
    forget(`job=${job.id}`);
    if (state.job?.id === job.id) update(NO_JOB);
    draw(
      jobs.filter((other) => other !== job),
      next,
    );
  }

  const entry = (job) =>
    h(
      "li",
      h("a", { href: `#job=${job.id}` }, h("strong", jobName(job)), h("span", jobFacts(job))),
      button(".link", "Delete", () => remove(job).catch(report), {
        "aria-label": `Delete ${jobName(job)}, ${moment(job.created_at)}`,
      }),
    );

  fill(
    byId("jobs"),
    jobs.length
      ? h("ul.jobs", jobs.map(entry))
      : !next && h("p.quiet", "None yet. Each problem that you solve is kept here, under a link of its own."),
    next && button(".link", "Show older jobs", () => showJobs(jobs, next), { "data-key": "older" }),
  );
}

export function jobFacts(job) {
  const value = job.progress.objective_value;
  const result = value == null ? job.status === "succeeded" && "no plan" : `result ${number(value, 3)}`;
  return [moment(job.created_at), job.parent_id && "revision", STATES[job.status], result]
    .filter(Boolean)
    .join(" · ");
}
