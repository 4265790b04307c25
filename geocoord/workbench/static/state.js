// All that the user has entered. The tab keeps it for a reload, and the server for the next tab.

import { post } from "./api.js";

const KEEP_MS = 250, KEEPALIVE_LENGTH = 20_000;

// What the browser stores for good, any later program on this port could read. So it gets only a name to ask by.
function browserName() {
  try {
    return localStorage.browser ??= crypto.randomUUID();
  } catch {
    return "";
  }
}

const keptRoute = `kept?browser=${encodeURIComponent(browserName())}`;
const earlier = JSON.parse(sessionStorage.getItem(location.pathname)) ?? await post(keptRoute).then((answer) => answer.json(), () => null);

// What belongs to one station. Of the keys for a reply, only those of the office carry over to the next.
export const blank = ({ sender, signatory, addresses } = {}) => ({
  station: { links: [{ name: "uplink", direction: "transmit" }] }, options: {}, screening: {}, drop: null, given: null, picked: null,
  reply: { filing: { sender, signatory, addresses } }, unfolded: {}, symbol: null, diagram: null,
});

export const isResumed = earlier !== null;
export const state = earlier ?? { ...blank(), tab: "result", attached: {}, entries: {} };

let waiting = null;

function keep() {
  const body = JSON.stringify(state);
  clearTimeout(waiting);
  waiting = null;
  fetch(`api/${keptRoute}`, { method: "POST", body, keepalive: body.length < KEEPALIVE_LENGTH }).catch(() => {});
}

export function save() {
  waiting ??= setTimeout(keep, KEEP_MS);
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(state));
  } catch {
    // It is too large for the tab, so the server's copy serves a reload too.
    sessionStorage.removeItem(location.pathname);
  }
}

addEventListener("pagehide", () => waiting && keep());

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
export function pruned(value) {
  if (Array.isArray(value)) return value.map(pruned);
  if (!value || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).filter(([, one]) => !isEmpty(one)).map(([key, one]) => [key, pruned(one)]));
}

export const question = (more) => ({
  station: pruned(state.station), options: pruned(state.options), drop: state.drop, given: state.given, picked: state.picked, ...more,
});

// For sliders and the marker, which need a figure at once. The server reads what counts.
export const numberOf = (value) => isEmpty(value) ? NaN : Number(String(value).replace(/[−–]/, "-").replace(",", "."));

// Keeps an input that is no key of the station.
export function keepEntry(input) {
  const property = input.type === "checkbox" ? "checked" : "value";
  input[property] = state.entries[input.id] ?? input[property];
  input.addEventListener("input", () => put(["entries", input.id], input[property]));
}
