// Numbers and names as a planner reads them.

const formats = [0, 1, 2, 3].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

export const NOTHING = "–";

export const number = (value, digits = Math.abs(value) < 100 ? 1 : 0) =>
  value == null ? NOTHING : formats[digits].format(value);

export const count = (value, one, many = `${one}s`) => `${number(value, 0)} ${value === 1 ? one : many}`;

export const percent = (share) => (share == null ? NOTHING : `${number(100 * share, 1)}%`);

export const minutes = (value) => (value == null ? NOTHING : `${number(value)} min`);

export const RESERVE_MEANS =
  "Places offered for each passenger. A plan's reserve is that of its tightest section.";

export const isShort = (value) => value != null && value < 1 - 1e-9;

/** A reserve under 1 is never rounded up to 1, which would say that everyone has a place. */
export function reserve(value, digits = 2) {
  if (value == null) return NOTHING;
  return (isShort(value) ? Math.min(value, 1 - 10 ** -digits) : value).toFixed(digits);
}

const amount = (value) => number(value, Math.abs(value) < 1000 ? 2 : 0);

/** Every figure of a plan. `better` is the sign of a welcome change. */
export const FIGURES = new Map(
  [
    ["reserve", "Reserve", reserve, 1],
    ["vehicles", "Vehicles", number, -1],
    ["lines", "Lines", number, 0],
    ["operating_cost", "Operating cost", amount, -1],
    ["fleet_cost", "Fleet cost", amount, -1],
    ["build_cost", "Building cost", amount, -1],
    ["total_cost", "Total cost", amount, -1],
    ["emissions", "Emissions", amount, -1],
    ["direct_share", "Direct trips", percent, 1],
    ["one_transfer_share", "One transfer", percent, 0],
    ["two_transfer_share", "Two transfers", percent, -1],
    ["unserved_share", "Over two, or no way", percent, -1],
    ["average_trip_minutes", "Average ride", minutes, -1],
    ["average_wait_minutes", "Average wait", minutes, -1],
    ["vehicle_hours", "Vehicle-hours", number, -1],
    ["vehicle_km", "Vehicle-km", number, -1],
    ["changed_lines", "Lines changed from today", number, 0],
    ["route_changes", "Routes added or dropped", number, 0],
  ].map(([name, label, show, better]) => [name, { name, label, show, better }]),
);

export const figureOf = (plan, name) => plan.indicators?.[name] ?? (name === "lines" ? null : plan[name]);

/** A problem without costs has costs of 0, which say nothing. */
export const isTelling = (name, value) => value != null && !(value === 0 && /_cost$|emissions/.test(name));

export const OBJECTIVES = new Map([
  ["max_reserve", { label: "The most reserve from this fleet", figure: "reserve" }],
  ["min_vehicles", { label: "The fewest vehicles", figure: "vehicles" }],
  ["min_operating_cost", { label: "The lowest operating cost", figure: "operating_cost" }],
  ["min_fleet_cost", { label: "The lowest fleet cost", figure: "fleet_cost" }],
  ["min_total_cost", { label: "The lowest total cost", figure: "total_cost" }],
]);

/** The figure that an objective is about. */
export const goalOf = (objective) => FIGURES.get(OBJECTIVES.get(objective).figure);

/** With a digit more for a reserve, where a plan and its bound are close. */
export const goalValue = (objective, value) =>
  goalOf(objective).show(value, objective === "max_reserve" ? 3 : undefined);

export const vehiclesOf = (service) => Object.values(service.vehicles).reduce((sum, more) => sum + more, 0);

export const vehiclesByType = (service) =>
  Object.entries(service.vehicles)
    .map(([type, vehicles]) => `${vehicles} × ${type}`)
    .join(", ");

export const moment = (time) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const jobName = (job) => job.name || "Unnamed problem";

/** The form's names for the problem's fields. */
export const LABELS = new Map([
  ["min_reserve", "Least reserve"],
  ["max_lines", "Most lines"],
  ["max_headway_minutes", "Longest headway, min"],
  ["min_direct_share", "Least direct trips, %"],
  ["max_changed_lines", "Most lines changed"],
  ["max_route_changes", "Most routes added or dropped"],
  ["one_type_per_line", "One vehicle type on each line"],
  ["spare_vehicles", "Spare vehicles"],
  ["generate_lines", "Let privol propose more lines"],
  ["vehicle_cost", "Cost of a vehicle"],
  ["cost_per_km", "Cost of a kilometre"],
]);

/** A field as a sentence names it, without its unit. */
export const quotedLabel = (field) => `“${(LABELS.get(field) ?? spelledOut(field)).split(",")[0]}”`;

export const spelledOut = (field) => field[0].toUpperCase() + field.slice(1).replaceAll("_", " ");
