// The Screening tab. Its verdicts are shown only beside the study that they belong to.

import { ask, upload } from "./api.js";
import { button, byId, fill, make, note } from "./dom.js";
import { downloadButton } from "./downloads.js";
import { swatch } from "./offline-map.js";
import { keepEntry, put, question, state } from "./state.js";

export class ScreeningPanel {
  #hasStudy = false;
  #work;

  constructor(map) {
    this.map = map;
    const files = byId("list-files");
    byId("choose-list").onclick = () => files.click();
    byId("forget-list").onclick = () => (this.take(null), byId("choose-list").focus());
    files.onchange = () => this.#upload([...files.files]).finally(() => files.value = "");
    keepEntry(byId("screen-date"), () => this.#screen());
  }

  // The drop and the name of a list, or null.
  take(others) {
    put(["others"], others);
    this.#screen();
  }

  follow(hasStudy) {
    this.#hasStudy = hasStudy;
    this.#screen();
  }

  async #upload(files) {
    const { drop, names, refusals } = await upload(files).catch((fault) => ({ refusals: [fault.message] }));
    if (!refusals.length) return this.take([drop, names.find((name) => /\.shp$/i.test(name)) ?? names[0]]);
    this.take(null);
    this.#say(refusals.join("\n"), "wrong");
  }

  #say(text, className) {
    fill(byId("verdicts"), text && make("section", {}, make("p", { className }, text)));
  }

  async #screen() {
    const { others } = state, more = { others, dispatched: byId("screen-date").value };
    this.#work?.abort();
    this.map.showVerdicts([]);
    byId("forget-list").hidden = !others;
    byId("list-name").textContent = others?.[1] ?? "A table or a vector file of terrestrial stations, or a file of earth stations.";
    if (!others || !this.#hasStudy) return this.#say(others && "The list is screened once the full study stands.", "quiet");
    const { signal } = this.#work = new AbortController();
    this.#say("Screening…", "quiet busy");
    const view = await ask("screen", question(more), signal).catch((fault) => void (signal.aborted || this.#say(fault.message, "wrong")));
    if (view && !signal.aborted) this.#show(view, more);
  }

  #show({ conclusion, verdicts, concerned, concerned_count: count, notes }, more) {
    const switchOf = (layer) => {
      const box = make("input", { type: "checkbox", checked: true, onchange: () => (layer.shown = box.checked, this.map.draw()) });
      return make("label", { className: "legend-row" }, box, swatch(layer), make("span", {}, layer.name), make("b", {}, layer.tooltips.length.toLocaleString("en")));
    };
    const rowOf = ({ heading, reason, lonlat }) => button(
      make("span", {}, heading, make("small", {}, reason)), () => this.map.closeIn(lonlat.toReversed(), 60), { className: "choice plain" },
    );
    const folded = (weighty) => notes.filter(({ weight }) => Boolean(weight) === weighty).map((one) => note("screening", one));
    fill(
      byId("verdicts"),
      make(
        "section", {}, make("p", { id: "screened" }, conclusion), verdicts.toReversed().map(switchOf),
        downloadButton("screening", "Screening files", "Every verdict, the map, and any draft reply", more),
      ),
      folded(true),
      count > 0 && make(
        "section", {}, make("h2", {}, count > concerned.length ? `For detailed study, the nearest ${concerned.length}` : "For detailed study"),
        concerned.map(rowOf),
      ),
      folded(false),
    );
    this.map.showVerdicts(verdicts);
  }
}
