// Files that are dropped or chosen: stations for the form, files that the station names, or what a screening needs.

import { ask, upload } from "./api.js";
import { attach } from "./attachments.js";
import { byId, make, notify } from "./dom.js";
import { chooser, droppedFiles } from "./files.js";
import { blank, put, save, state } from "./state.js";

const TAKEN = {
  list: "a list to screen", terrain: "terrain for the path study", maps: "the refractivity maps", template: "the letterhead",
};

// Those of the files that the station names, or that come with one such, as if they had been dropped alone.
function namedAmong(files, named) {
  if (files.some(({ path }) => /\.toml$|(^|\/)result\.json$/i.test(path))) return [];
  for (const { path } of files) {
    const parts = path.split("/"), at = parts.findIndex((part) => named.includes(part));
    if (at < 0) continue;
    const above = parts.slice(0, at).map((part) => `${part}/`).join("");
    return files.filter((one) => one.path.startsWith(above)).map((one) => ({ ...one, path: one.path.slice(above.length) }));
  }
  return [];
}

function namesOf(files) {
  const tops = [...new Set(files.map(({ path }) => path.split("/")[0]))];
  return tops.length > 3 ? `${files.length.toLocaleString("en")} files` : tops.join(", ");
}

export class Opener {
  // The stations of the last input: where it lies, and the keys of each.
  #input = null;

  // The page has `form`, `replaced()`, `changed(how)` and `screening`.
  constructor(page) {
    this.page = page;
    for (const [control, id, webkitdirectory] of [["open", "open-files", false], ["open-a-folder", "open-folder", true]]) {
      const input = chooser((files) => this.#open(files), { id, webkitdirectory });
      byId(control).after(input);
      byId(control).onclick = () => input.click();
    }
    byId("new").onclick = () => notify("Started a new station.", [], { undo: this.#replace(null, null) });
    byId("picker").lastChild.onchange = ({ target }) => notify("Took another station.", [], { undo: this.#replace(this.#input, +target.value) });
    const veil = byId("veil"), hasFiles = (event) => event.dataTransfer.types.includes("Files");
    addEventListener("dragover", (event) => hasFiles(event) && (event.preventDefault(), veil.hidden = false));
    veil.ondragleave = () => veil.hidden = true;
    addEventListener("drop", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      veil.hidden = true;
      this.#open(droppedFiles(event.dataTransfer));
    });
  }

  // The input of the command line.
  takeGiven({ stations, failures, warnings }) {
    this.#replace({ drop: null, stations }, 0);
    if (failures.length + warnings.length) notify("On reading the file", [...failures, ...warnings], { grave: failures.length > 0 });
  }

  // Offers again the other stations of the input that the form came from.
  async resume(start) {
    if (state.picked === null) return;
    const drop = state.given === null ? state.drop : null, found = drop ? await ask("open", { drop }).catch(() => null) : start;
    this.#input ??= found && { drop, stations: found.stations };
    this.#showPicker();
  }

  async #open(promised) {
    try {
      const files = await promised, named = namedAmong(files, this.page.form.namedFiles);
      if (!files.length) throw new Error("There is no file in that.");
      notify(`Reading ${namesOf(files)}…`);
      await (named.length ? this.#join(named) : this.#openAnew(files));
    } catch (fault) {
      notify("Nothing was opened.", [fault.message], { grave: true });
    }
  }

  async #join(files) {
    const { drop, refusals } = await upload(files, state.drop);
    put(["drop"], drop);
    this.page.changed("set");
    notify(refusals.length ? "Not taken" : `The station now has ${namesOf(files)}.`, refusals, { grave: refusals.length > 0 });
  }

  async #openAnew(dropped) {
    const { drop, refusals } = await upload(dropped);
    const { stations, files, filing, failures, warnings } = await ask("open", { drop }), faults = [...refusals, ...failures];
    const undo = stations.length ? this.#replace({ drop, stations }, 0) : undefined, uses = Object.keys(TAKEN).filter((use) => files[use]);
    for (const use of uses) attach(use, [drop, files[use]]);
    if (filing) this.page.screening.takeFiling(filing);
    const said = [
      stations.length > 1 && `Opened ${stations.length.toLocaleString("en")} stations. Choose one above the form.`,
      stations.length === 1 && `Opened ${stations[0].station.name}.`,
      ...uses.map((use) => `Took ${files[use] === "." ? "the files" : files[use]} as ${TAKEN[use]}.`),
      files.terrain && !state.attached.list && "For the station’s horizon, choose it under Horizon, All keys.",
      filing && "Took the keys for the reply.",
    ];
    notify(said.filter(Boolean).join(" ") || "Nothing was opened.", [...faults, ...warnings], { grave: faults.length > 0, undo });
  }

  // Fills the form with a station of an input, or empties it. Gives the way back.
  #replace(input, picked) {
    const before = [this.#input, Object.fromEntries(Object.keys(blank()).map((key) => [key, state[key]]))];
    const own = input && { ...structuredClone(input.stations[picked]), drop: input.drop, given: input.drop ? null : picked, picked };
    this.#set(input, { ...blank(state.reply.filing), ...own });
    return () => this.#set(...before);
  }

  #set(input, values) {
    this.#input = input;
    Object.assign(state, values);
    save();
    this.#showPicker();
    this.page.replaced();
  }

  #showPicker() {
    const stations = this.#input?.stations ?? [], picker = byId("picker"), select = picker.lastChild;
    picker.hidden = stations.length < 2;
    picker.firstChild.textContent = `${stations.length.toLocaleString("en")} stations`;
    select.replaceChildren();
    stations.forEach(({ station, screening: { administration: to } }, value) => {
      select.append(make("option", { value }, to ? `To ${to}: ${station.name}` : station.name));
    });
    select.value = state.picked;
  }
}
