// Files that are dropped or chosen: stations for the form, files that the station names, or a list to screen.

import { ask, upload } from "./api.js";
import { byId, make, notify } from "./dom.js";
import { blank, put, recall, remember, save, state } from "./state.js";

export class Opener {
  // The stations of the last input: where it lies, and the keys of each.
  #input = recall("input");

  // The page has `form`, `replaced()`, `changed(how)` and `screen(others)`.
  constructor(page) {
    this.page = page;
    const files = byId("open-files"), veil = byId("veil");
    byId("open").onclick = () => files.click();
    files.onchange = () => this.#open([...files.files]).finally(() => files.value = "");
    byId("new").onclick = () => notify("Started a new station.", [], { undo: this.#replace(null, null) });
    byId("picker").lastChild.onchange = ({ target }) => notify("Took another station.", [], { undo: this.#replace(this.#input, +target.value) });
    const hasFiles = (event) => event.dataTransfer.types.includes("Files");
    addEventListener("dragover", (event) => hasFiles(event) && (event.preventDefault(), veil.hidden = false));
    veil.ondragleave = () => veil.hidden = true;
    addEventListener("drop", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      veil.hidden = true;
      this.#open([...event.dataTransfer.files]);
    });
    this.#showPicker();
  }

  // The input of the command line.
  takeGiven({ stations, failures, warnings }) {
    this.#replace({ drop: null, stations }, 0);
    if (failures.length + warnings.length) notify("On reading the file", [...failures, ...warnings], { grave: failures.length > 0 });
  }

  async #open(files) {
    if (!files.length) return;
    const named = this.page.form.namedFiles, names = files.map(({ name }) => name).join(", ");
    const joins = files.some(({ name }) => named.includes(name)) && !files.some(({ name }) => /\.toml$/i.test(name));
    notify(`Reading ${names}…`);
    try {
      const { drop, refusals } = await upload(files, joins ? state.drop : null);
      if (joins) {
        put(["drop"], drop);
        this.page.changed("set");
        return notify(refusals.length ? "Not taken" : `The station now has ${names}.`, refusals, { grave: refusals.length > 0 });
      }
      const { stations, lists, failures, warnings } = await ask("open", { drop }), faults = [...refusals, ...failures];
      const undo = stations.length ? this.#replace({ drop, stations }, 0) : undefined;
      if (lists.length) this.page.screen([drop, lists[0]]);
      const others = lists.slice(1).map((name) => `${name} is not screened: one list is taken at a time.`);
      const title = stations.length > 1 ? `Opened ${stations.length.toLocaleString("en")} stations. Choose one above the form.`
        : stations.length ? `Opened ${stations[0].station.name}.` : lists.length ? `Took ${lists[0]} to screen.` : "Nothing was opened.";
      notify(title, [...faults, ...others, ...warnings], { grave: faults.length > 0, undo });
    } catch (fault) {
      notify("Nothing was opened.", [fault.message], { grave: true });
    }
  }

  // Fills the form with a station of an input, or empties it. Gives the way back.
  #replace(input, picked) {
    const before = [this.#input, Object.fromEntries(Object.keys(blank()).map((key) => [key, state[key]]))];
    const own = input && { ...structuredClone(input.stations[picked]), drop: input.drop, given: input.drop ? null : picked, picked };
    this.#set(input, { ...blank(), ...own });
    return () => this.#set(...before);
  }

  #set(input, values) {
    this.#input = input;
    Object.assign(state, values);
    // The form comes first in the tab's store.
    remember("input", null);
    save();
    remember("input", input);
    this.#showPicker();
    this.page.replaced();
  }

  #showPicker() {
    const stations = this.#input?.stations ?? [], picker = byId("picker"), select = picker.lastChild;
    picker.hidden = stations.length < 2;
    picker.firstChild.textContent = `${stations.length.toLocaleString("en")} stations`;
    select.replaceChildren();
    stations.forEach(({ station }, value) => select.append(make("option", { value }, station.name)));
    select.value = state.picked;
  }
}
