// All that the user has entered. The tab keeps it, so a reload loses nothing.

const keyOf = (name) => `${location.pathname}${name}`;

export const recall = (name) => JSON.parse(sessionStorage.getItem(keyOf(name)));

// False where it does not fit in the tab's store.
export function remember(name, value) {
  try {
    sessionStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    sessionStorage.removeItem(keyOf(name));
    return false;
  }
}

export const blank = () => ({
  station: { links: [{ name: "uplink", direction: "transmit" }] }, options: {}, drop: null, given: null, picked: null,
  unfolded: {}, symbol: null, diagram: null,
});

export const isReloaded = recall("state") !== null;
export const state = recall("state") ?? { ...blank(), tab: "result", others: null, entries: {} };

let isKept = true;
export const save = () => isKept = remember("state", state);
addEventListener("beforeunload", (event) => isKept || event.preventDefault());

// A path is a list of keys, such as ["station", "links", 0, "gain_dbi"].
export const valueAt = (path) => path.reduce((table, key) => table?.[key], state);

export function put(path, value) {
  path.slice(0, -1).reduce((table, key) => table[key] ??= {}, state)[path.at(-1)] = value;
  save();
}

export function isEmpty(value) {
  if (value && typeof value === "object") return Object.values(value).every(isEmpty);
  return value === undefined || value === null || String(value).trim() === "";
}

// An empty field is a key that is left out.
function pruned(value) {
  if (Array.isArray(value)) return value.map(pruned);
  if (!value || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).filter(([, one]) => !isEmpty(one)).map(([key, one]) => [key, pruned(one)]));
}

export const question = (more) => ({
  station: pruned(state.station), options: pruned(state.options), drop: state.drop, given: state.given, ...more,
});

// For sliders and the marker, which need a figure at once. The server reads what counts.
export const numberOf = (value) => isEmpty(value) ? NaN : Number(String(value).replace(/[−–]/, "-").replace(",", "."));

// Keeps an input that is no key of the station.
export function keepEntry(input, changed = () => {}) {
  const property = input.type === "checkbox" ? "checked" : "value";
  input[property] = state.entries[input.id] ?? input[property];
  input.addEventListener("input", () => (put(["entries", input.id], input[property]), changed()));
}
