// Reads and changes JSON documents without touching what was not asked for. Nothing is changed in place.

const LONG_INTEGER = /[:,[]\s*-?\d{16,}\s*[,\]}]/;

/** Keeps the digits of an id, a seed or a meta value that is too long for a JavaScript number. */
export function parse(text) {
  if (!JSON.rawJSON || !LONG_INTEGER.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_key, value, { source }) =>
    typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(source)
      ? JSON.rawJSON(source)
      : value,
  );
}

/** An id may be written as a whole number. */
export const idOf = (value) => value?.rawJSON ?? String(value);

export const isObject = (value) =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !JSON.isRawJSON?.(value);

const own = (object, key) => (object != null && Object.hasOwn(object, key) ? object[key] : undefined);

export const valueAt = (document, path) => path.reduce(own, document) ?? undefined;

/** A copy with one value replaced; `undefined` removes it. */
export function withValue(document, [key, ...rest], value) {
  const inner = rest.length ? withValue(own(document, key), rest, value) : value;
  if (Array.isArray(document)) return document.toSpliced(key, 1, ...(inner === undefined ? [] : [inner]));
  if (value === undefined && own(document, key) == null) return document;
  const copy = { ...document, [key]: inner };
  if (inner === undefined) delete copy[key];
  return copy;
}

/** Applies a JSON merge patch (RFC 7396). */
export function patched(target, patch) {
  if (!isObject(patch)) return patch ?? undefined;
  return Object.entries(patch).reduce(
    (result, [key, value]) => withValue(result, [key], patched(own(result, key), value)),
    isObject(target) ? target : {},
  );
}

/** The merge patch that turns one object into another. */
export function patchBetween(before, after) {
  const changes = [];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, now] = [own(before, key) ?? null, own(after, key) ?? null];
    if (was === now || JSON.stringify(was) === JSON.stringify(now)) continue;
    changes.push([key, isObject(was) && isObject(now) ? patchBetween(was, now) : now]);
  }
  return Object.fromEntries(changes);
}

export const pointerTo = (path) =>
  path.map((step) => `/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
