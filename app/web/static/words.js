// Numbers and names as a planner reads them.

const formats = [0, 1, 2, 3].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

export const NOTHING = "–";

export const number = (value, digits = Math.abs(value) < 100 ? 1 : 0) =>
  value == null ? NOTHING : formats[digits].format(value);

export const count = (value, one, many = `${one}s`) => `${number(value, 0)} ${value === 1 ? one : many}`;

export const percent = (share) => (share == null ? NOTHING : `${number(100 * share, 1)}%`);

export const minutes = (value) => (value == null ? NOTHING : `${number(value)} min`);

export const RESERVE_MEANS =
  "Places offered for each passenger. A plan's reserve is that of its tightest section, or with route choice its fullest line.";

export const isShort = (value) => value != null && value < 1 - 1e-9;

/** A reserve under 1 is never rounded up to 1, which would say that everyone has a place. */
export function reserve(value, digits = 2) {
  if (value == null) return NOTHING;
  return (isShort(value) ? Math.min(value, 1 - 10 ** -digits) : value).toFixed(digits);
}

/** The share of its places that a line's heaviest load takes. Over 100% is never rounded down to it. */
export const fullness = (share) =>
  share == null ? NOTHING : `${number(isShort(1 / share) ? Math.max(101, 100 * share) : 100 * share, 0)}%`;

export const signed = (change, size) => `${change > 0 ? "+" : "−"}${size}`;

/** Infinite where trips gain or lose their only way. */
export function minutesChange(change) {
  if (!Number.isFinite(change)) return change > 0 ? "no way" : "newly served";
  return Math.abs(change) < 0.05 ? "none" : signed(change, minutes(Math.abs(change)));
}

export const OBJECTIVES = new Map([
  ["min_travel_minutes", { label: "The quickest trips with this fleet", figure: "travel_minutes" }],
  ["max_reserve", { label: "The most reserve from this fleet", figure: "reserve" }],
  ["min_vehicles", { label: "The fewest vehicles", figure: "vehicles" }],
  ["min_operating_cost", { label: "The lowest operating cost", figure: "operating_cost" }],
  ["min_fleet_cost", { label: "The lowest fleet cost", figure: "fleet_cost" }],
  ["min_total_cost", { label: "The lowest total cost", figure: "total_cost" }],
]);

export const vehiclesOf = (service) => Object.values(service.vehicles).reduce((sum, more) => sum + more, 0);

export const vehiclesByType = (service) =>
  Object.entries(service.vehicles)
    .map(([type, vehicles]) => `${vehicles} × ${type}`)
    .join(", ");

export const moment = (time) =>
  new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const jobName = (job) => job.name || "Unnamed problem";

/** The page's names for the problem's fields and the import's options. */
export const LABELS = new Map([
  ["min_reserve", "Least reserve"],
  ["max_lines", "Most lines"],
  ["max_headway_minutes", "Longest headway, min"],
  ["min_direct_share", "Least direct trips, %"],
  ["max_travel_minutes", "Longest average trip, min"],
  ["route_choice", "Passengers choose their way"],
  ["wait_weight", "A minute's wait counts as"],
  ["walk_weight", "A minute's walk counts as"],
  ["transfer_minutes", "A transfer counts as, min"],
  ["max_changed_lines", "Most lines changed"],
  ["max_route_changes", "Most routes added or dropped"],
  ["one_type_per_line", "One vehicle type on each line"],
  ["spare_vehicles", "Spare vehicles"],
  ["generate_lines", "Let privol propose more lines"],
  ["vehicle_cost", "Cost of a vehicle"],
  ["cost_per_km", "Cost of a kilometre"],
  ["trips_per_hour", "Trips per hour"],
  ["demand_scale", "Demand scale"],
]);

/** A field as a sentence names it, without its unit. */
export const quotedLabel = (field) => `“${(LABELS.get(field) ?? spelledOut(field)).split(",")[0]}”`;

export const spelledOut = (field) => field[0].toUpperCase() + field.slice(1).replaceAll("_", " ");
