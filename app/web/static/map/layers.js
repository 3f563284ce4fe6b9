// The map's layers. Each has a tab of the same name, which lists what it shows.

import { changesShown } from "../changes.js";
import { hasPlan, mappedPlan, shownPlan, showsToday } from "../plans.js";
import { state, update } from "../store.js";

/** Whether the plan's travel times can be set against today's. */
export const hasGains = () => !showsToday() && shownPlan()?.travel?.minutes_today != null;

const LAYERS = [
  ["Lines", () => hasPlan(shownPlan())],
  ["Changes", () => changesShown().size > 0],
  ["Who gains", hasGains],
  ["Travel time", () => hasPlan(shownPlan()) && Boolean(shownPlan().travel) && !hasGains()],
  ["Loads", () => mappedPlan().sections.length > 0 || !hasPlan(shownPlan())],
];

export const layersOffered = () => LAYERS.filter(([, offered]) => offered()).map(([name]) => name);

/** An edit of today's service turns its travel times into gains, and Undo turns them back. */
export function among(offered, name) {
  const twin = { "Who gains": "Travel time", "Travel time": "Who gains" }[name];
  return [name, twin].find((one) => offered.includes(one)) ?? offered[0];
}

export const layerShown = () => among(layersOffered(), state.layer);

export function openTab(tab) {
  const isLayer = LAYERS.some(([name]) => name === tab);
  update({ tab, ...(isLayer && { layer: tab }), ...(tab === "Changes" && { showsBefore: false }) });
}
