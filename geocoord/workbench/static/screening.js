// The Screening tab. Its verdicts are shown only beside the study that they belong to.

import { ask } from "./api.js";
import { attachment, onAttached } from "./attachments.js";
import { button, byId, fill, make, note } from "./dom.js";
import { download } from "./downloads.js";
import { Fields } from "./fields.js";
import { swatch } from "./offline-map.js";
import { keepEntry, pruned, put, question, state } from "./state.js";
import { showTab } from "./tabs.js";

const REST_MS = 600;
const REPLIES = {
  agreement: ["Reply: agreement", "The letter, every verdict and the map"],
  disagreement: ["Reply: disagreement", "The letter, its enclosures and every verdict"],
  none: ["Screening files", "No reply is drafted, since the examination is incomplete"],
};

export class ScreeningPanel {
  #hasStudy = false;
  #work;
  #timer;

  // The page has `map` and `fieldsAt(path)`.
  constructor(description, page) {
    Object.assign(this, { description, page, map: page.map });
    this.fields = new Fields(byId("screening-form"), "screening-fault", (how, [table]) => {
      byId("verdicts").querySelector(".outcome:not(:has(.blanks))")?.remove();
      if (table === "screening") this.#screen(REST_MS);
    });
    this.files = {
      list: attachment("list", "List", "Terrestrial or earth stations"),
      terrain: attachment("terrain", "Terrain", "For the path study"),
      maps: attachment("maps", "Refractivity maps", "DN50.TXT and N050.TXT"),
    };
    // A reply tells another government so, and it was said of the last list.
    onAttached("list", () => this.fields.set(["reply", "filing", "list_is_complete"], undefined));
    for (const use of Object.keys(this.files)) onAttached(use, () => (showTab("screening"), this.#screen()));
    this.final = make("input", { type: "checkbox", id: "final-reply" });
    keepEntry(this.final);
  }

  build() {
    const { fields, files } = this, { screening, reply: [filing] } = this.description;
    const under = (heading) => fields.boxes(screening.filter((one) => one.under === heading), ["screening"]);
    fields.controls.clear();
    fill(
      fields.root, make("h2", {}, "A neighbour’s stations"),
      make(
        "div", { className: "fields" }, files.list, files.terrain, under("request"),
        fields.folded("Keys for the reply", ["reply", "filing"], [under("reply"), fields.boxes(filing.fields, ["reply", "filing"])], false),
        fields.folded("More settings", ["screening"], [under("more"), files.maps], false),
      ),
    );
  }

  takeFiling(filing) {
    put(["reply", "filing"], filing);
    this.build();
    showTab("screening");
    this.fields.reveal(["reply", "filing"]);
  }

  follow(hasStudy) {
    this.#hasStudy = hasStudy;
    this.#screen();
  }

  #say(text, className) {
    fill(byId("verdicts"), text && make("section", {}, make("p", { className }, text)));
  }

  #screen(restMs = 0) {
    clearTimeout(this.#timer);
    this.#work?.abort();
    this.map.showVerdicts([]);
    const { list, terrain } = state.attached;
    if (!list || !this.#hasStudy) {
      this.fields.clearFault();
      return this.#say(list && "The list is screened once the full study stands.", "quiet");
    }
    const { signal } = this.#work = new AbortController();
    this.#say(terrain ? "Screening, and studying the paths…" : "Screening…", "quiet busy");
    this.#timer = setTimeout(async () => {
      try {
        const view = await ask("screen", question({ attached: pruned(state.attached), screening: pruned(state.screening) }), signal);
        if (!signal.aborted) this.#show(view);
      } catch (fault) {
        if (!signal.aborted) this.#say(this.#placed(fault) ? "Mend the field above, and the list is screened." : fault.message, "wrong");
      }
    }, restMs);
  }

  // True where the fault now stands at a field of this tab.
  #placed(fault) {
    const isOwn = fault.path && this.page.fieldsAt(fault.path) === this.fields;
    if (isOwn) this.fields.showFault(fault);
    else this.fields.clearFault();
    return isOwn;
  }

  #show({ conclusion, reply, due, verdicts, concerned, concerned_count: count, notes }) {
    const switchOf = (layer) => {
      const box = make("input", { type: "checkbox", checked: true, onchange: () => (layer.shown = box.checked, this.map.draw()) });
      return make("label", { className: "legend-row" }, box, swatch(layer), make("span", {}, layer.name), make("b", {}, layer.tooltips.length.toLocaleString("en")));
    };
    const rowOf = ({ heading, reason, lonlat }) => button(
      make("span", {}, heading, make("small", {}, reason)), () => this.map.closeIn(lonlat.toReversed(), 60), { className: "choice plain" },
    );
    const folded = (weighty) => notes.filter(({ weight }) => Boolean(weight) === weighty).map((one) => note("screening", one));
    const [name, about] = REPLIES[reply] ?? ["Screening files", "Earth stations get no reply and no path study"], isLetter = reply && reply !== "none";
    const control = button([make("b", {}, name), make("small", {}, about)], () => {
      const more = { kind: "screening", screening: pruned(state.screening), reply: pruned(state.reply), final: Boolean(isLetter) && this.final.checked };
      this.fields.clearFault();
      download(control, more, this.page, (fault) => this.#placed(fault));
    }, { className: "download", "data-kind": "screening" });
    this.fields.clearFault();
    fill(
      byId("verdicts"),
      make(
        "section", {}, make("p", { id: "screened" }, conclusion), verdicts.toReversed().map(switchOf),
        due && make("p", { className: "quiet due" }, due),
        isLetter && make("label", { className: "field switch" }, this.final, make("span", {}, "Final: nothing left to fill in")), control,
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
