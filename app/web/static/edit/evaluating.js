// Fetches the figures of the plan as it was edited.

import * as api from "../api.js";
import { uneditedPlan } from "../plans.js";
import { report } from "../session.js";
import { isActive, state, update, watch } from "../store.js";
import { editedPlan, withPins } from "./pinning.js";

// By the last step taken, so that undo and redo need no request.
const known = new WeakMap();
let busy = false;

/** One request at a time: of quick steps, only the last is asked for. */
async function evaluate() {
  const step = state.edits.at(-1);
  if (!step || known.has(step)) return update({ edited: known.get(step) ?? null, evaluating: false });
  update({ evaluating: true });
  if (busy || !uneditedPlan() || isActive(state.job)) return;
  busy = true;
  try {
    known.set(step, await api.evaluate(withPins(state.opened), editedPlan()));
  } catch (error) {
    if (step === state.edits.at(-1)) return refused(error);
  } finally {
    busy = false;
  }
  await evaluate();
}

/** The figures shown must always be those of the steps taken, so the steps without figures are undone. */
function refused(error) {
  const { edits, undone } = state;
  const good = edits.findLastIndex((step) => known.has(step)) + 1;
  update({ edits: edits.slice(0, good), undone: [...undone, ...edits.slice(good).reverse()] });
  if (!(error instanceof api.Refusal)) return report(error);
  update({ trouble: `The edit was undone, and Redo tries it again. ${error.faults[0].detail}` });
}

watch(["edits"], () => update({ checked: null, showsBefore: false }));
watch(["edits", "baseline", "solution"], evaluate);
