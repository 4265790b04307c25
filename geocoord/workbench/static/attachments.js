// A file that serves beside the station: a neighbour's list, terrain, the refractivity maps or a letterhead.

import { ask, upload } from "./api.js";
import { button, make, notify } from "./dom.js";
import { chooser, mainOf } from "./files.js";
import { put, state } from "./state.js";

const changes = new EventTarget();

// The drop and the path, or null.
export function attach(use, file) {
  put(["attached", use], file);
  changes.dispatchEvent(new Event(use));
}

export const onAttached = (use, listener) => changes.addEventListener(use, listener);

async function take(use, label, chosen) {
  try {
    const { drop, names, refusals } = await upload(await chosen);
    if (refusals.length) return notify("Not taken", refusals, { grave: true });
    const { files, failures } = await ask("open", { drop });
    // A list that cannot be read yet may only need its layer named, and screening it says so.
    const path = files[use] ?? (use === "list" && (files.stations ?? mainOf(names)));
    if (path) attach(use, [drop, path]);
    else notify(`Not taken as ${label.toLowerCase()}`, failures.length ? failures : [`${names.join(", ")}: this is another kind of file.`], { grave: true });
  } catch (fault) {
    notify("Not taken", [fault.message], { grave: true });
  }
}

export function attachment(use, label, hint) {
  const name = make("span", { id: `${use}-name` }), files = chooser((chosen) => take(use, label, chosen), { id: `${use}-files` });
  const choose = button("Choose…", () => files.click(), { id: `choose-${use}`, "aria-label": `Choose: ${label}` });
  const remove = button("×", () => (attach(use, null), choose.focus()), { id: `forget-${use}`, title: "Remove", "aria-label": `Remove: ${label}` });
  const show = () => {
    const path = state.attached[use]?.[1];
    Object.assign(name, { textContent: path === "." ? "Several files" : path ?? hint, className: path ? "" : "quiet" });
    remove.hidden = !path;
  };
  onAttached(use, show);
  show();
  return make("div", { className: "attachment wide" }, make("div", {}, make("b", {}, label), name), remove, choose, files);
}
