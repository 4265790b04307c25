// Downloads. The server makes each from the form as it stands, and never from a preview.

import { ask, post } from "./api.js";
import { attachment } from "./attachments.js";
import { button, byId, fill, make } from "./dom.js";
import { keepEntry, pruned, question, state } from "./state.js";

export function saveAs(name, blob) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// A button for each blank, which leads to its field. A link's blanks stand together.
function blankList(lacking, page) {
  const groups = new Map();
  for (const { path, text } of lacking) {
    const heading = path?.[1] === "links" ? `${state.station.links[path[2]]?.name}:` : "", fields = path && page.fieldsAt(path);
    const one = path ? button(fields.labelAt(path), () => fields.visit(path), { className: "flag", id: `blank-${path.join(".")}` }) : make("span", {}, text);
    groups.set(heading, [...groups.get(heading) ?? [], one]);
  }
  return [...groups].map(([heading, ones]) => make("div", { className: "blanks" }, heading && make("span", {}, heading), ones));
}

// `refused(fault)` may show a fault elsewhere too.
export async function download(control, more, page, refused = () => {}) {
  if (control.classList.contains("busy")) return;
  const say = (className, ...content) => {
    control.after(make("div", { className: `outcome ${className}`, role: "alert" }, content));
    control.nextSibling.scrollIntoView({ block: "nearest" });
  };
  control.parentElement.querySelector(".outcome")?.remove();
  control.classList.add("busy");
  try {
    const response = await post("download", JSON.stringify(question({ attached: pruned(state.attached), ...more }))), { headers } = response;
    const name = decodeURIComponent(headers.get("Content-Disposition").split("''")[1]), flaws = JSON.parse(headers.get("Geocoord-Warnings"));
    saveAs(name, await response.blob());
    say(flaws.length ? "lacking" : "quiet", [`Saved as ${name}.`, ...flaws].join("\n"));
  } catch (fault) {
    refused(fault);
    say("wrong", fault.message, ...blankList(fault.lacking ?? [], page));
  } finally {
    control.classList.remove("busy");
  }
}

export class DownloadPanel {
  #hasStudy = false;
  #asking;

  // The page has `fieldsAt(path)`.
  constructor(page) {
    this.page = page;
    const [dispatched, final, also] = ["dispatched", "final", "also"].map(byId);
    keepEntry(dispatched);
    keepEntry(final);
    keepEntry(also);
    also.onchange = () => this.#findBlanks();
    final.parentElement.before(attachment("template", "Letterhead", "A Word file, for replies too"));
    for (const control of byId("files").querySelectorAll(".download")) {
      const { kind } = control.dataset;
      control.onclick = () => {
        if (kind === "requests" && !dispatched.reportValidity()) return;
        const more = { kind, dispatched: dispatched.value, final: final.checked, also: also.value };
        download(control, more, page, ({ lacking }) => lacking && fill(byId("blanks")));
      };
    }
    byId("files").addEventListener("shown", () => this.#findBlanks());
    byId("to-filing").onclick = async () => {
      const paths = (await this.#findBlanks()).map(({ path }) => path).filter(Boolean), { form } = page;
      for (const path of paths) form.reveal(path);
      const [first] = paths.toSorted((...pair) => pair.map((path) => form.reveal(path)?.getBoundingClientRect().top).reduce((a, b) => a - b));
      form.visit(first ?? ["station", "filing"]);
    };
  }

  // What was said of an earlier form no longer holds.
  follow(hasStudy) {
    this.#hasStudy = hasStudy;
    for (const outcome of byId("files").querySelectorAll(".outcome")) outcome.remove();
    if (hasStudy) this.#findBlanks();
  }

  clear() {
    this.#asking = null;
    fill(byId("blanks"));
  }

  async #findBlanks() {
    if (!this.#hasStudy || byId("files").hidden) return [];
    const asking = this.#asking = ask("blanks", question({ also: byId("also").value })).then(() => [], ({ lacking }) => lacking);
    const lacking = await asking;
    if (asking === this.#asking && !byId("requests").querySelector(".outcome .blanks")) fill(byId("blanks"), lacking && (
      lacking.length ? [make("p", {}, "A final request still needs:"), blankList(lacking, this.page)] : make("p", {}, "No key is lacking for a final request.")
    ));
    return lacking ?? [];
  }
}
