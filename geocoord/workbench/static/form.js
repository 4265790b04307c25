// The form, built from the server's description of the station model.

import { upload } from "./api.js";
import { CONTROLS } from "./controls.js";
import { button, byId, fill, make, notify } from "./dom.js";
import { isEmpty, put, save, state, valueAt } from "./state.js";

const LINKS = ["station", "links"];
const NEW_LINKS = { transmit: "uplink", receive: "downlink" };
const idOf = (path) => path.join(".");

export class StationForm {
  #controls = new Map();
  #symbols = [];

  // `changed(how, path)` follows each edit.
  constructor(description, changed) {
    Object.assign(this, { description, changed, root: byId("form") });
    this.linkFields = description.station.find(({ key }) => key === "links").fields;
    this.root.onsubmit = (event) => event.preventDefault();
  }

  build() {
    const { station, options } = this.description, tables = station.filter(({ kind }) => kind === "table");
    this.#controls.clear();
    fill(
      this.root,
      this.#section("Station", ["station"], station.filter(({ fields }) => !fields)),
      tables.filter(({ first }) => first).map(({ label, key, fields }) => this.#section(label, ["station", key], fields)),
      state.station.links.map((_, number) => this.#link(number)),
      make("div", { id: idOf(LINKS), className: "buttons adding" }, Object.keys(NEW_LINKS).map(
        (direction) => button(`Add a ${direction} link`, () => this.#addLink(direction)),
      )),
      tables.filter(({ first }) => !first).map((table) => this.#folded(table, ["station", table.key])),
      this.#folded({ label: "Study options", fields: options }, ["options"]),
    );
  }

  // Shows a value that the map or a slider has set.
  set(path, value) {
    put(path, value);
    this.#controls.get(idOf(path))?.write(value);
  }

  // The base names of the files that the station names.
  get namedFiles() {
    const files = [...this.#controls.values()].filter(({ kind }) => kind === "file");
    return files.map(({ read }) => read().split(/[/\\]/).at(-1)).filter(Boolean);
  }

  // Each of these administrations gets a field for its address.
  offerAddresses(symbols) {
    this.#symbols = symbols;
    for (const { offer } of this.#controls.values()) offer?.(symbols);
  }

  unfoldFiling() {
    const paths = [["station"], ["station", "filing"], ...state.station.links.map((_, number) => [...LINKS, number])];
    for (const path of paths) put(["unfolded", idOf(path)], true);
    this.build();
    this.visit(["station", "filing"]);
  }

  visit(path) {
    const box = byId(idOf(path)), inputs = [...box?.querySelectorAll("input:not([hidden]), select, textarea") ?? []];
    box?.scrollIntoView({ block: "center" });
    (inputs.find((input) => !input.value) ?? inputs[0] ?? box?.querySelector("button"))?.focus();
  }

  clearFault() {
    byId("fault")?.remove();
    for (const input of this.root.querySelectorAll("[aria-describedby]")) {
      for (const name of ["aria-invalid", "aria-describedby"]) input.removeAttribute(name);
    }
  }

  // Puts the message at its field. True where that is only not yet filled in.
  showFault({ path, problem }) {
    this.clearFault();
    const box = byId(idOf(path)) ?? this.root, inputs = this.#controls.get(idOf(path))?.inputs ?? [];
    const lacking = inputs.some((input) => !input.value.trim());
    const message = make("p", { id: "fault", className: lacking ? "lacking" : "wrong" }, problem);
    if (inputs.length) box.after(message);
    else (box.querySelector(".fields") ?? box).prepend(message);
    for (let part = box; part !== this.root; part = part.parentElement) {
      part.hidden = false;
      if (part.tagName === "DETAILS") part.open = true;
    }
    for (const input of inputs) {
      input.setAttribute("aria-describedby", "fault");
      input.setAttribute("aria-invalid", !lacking);
    }
    if (!this.root.contains(document.activeElement)) message.scrollIntoView({ block: "nearest" });
    return lacking;
  }

  #addLink(direction) {
    const { links } = state.station;
    let name = NEW_LINKS[direction];
    for (let number = 2; links.some((link) => link.name === name); number++) name = `${NEW_LINKS[direction]} ${number}`;
    links.push({ name, direction });
    this.#restructured();
    this.visit([...LINKS, links.length - 1, "band_mhz"]);
  }

  #removeLink(number) {
    const { links } = state.station, [link] = links.splice(number, 1);
    this.#restructured();
    this.visit(LINKS);
    notify(`Removed the link “${link.name ?? ""}”.`, [], { undo: () => (links.splice(number, 0, link), this.#restructured()) });
  }

  #restructured() {
    save();
    this.build();
    this.changed("set", LINKS);
  }

  #link(number) {
    const remove = button("Remove", () => this.#removeLink(number), { className: "link", "aria-label": `Remove link ${number + 1}` });
    return this.#section(`Link ${number + 1}`, [...LINKS, number], this.linkFields, remove);
  }

  // The keys of a first study and those with a value. The rest come on request.
  #section(title, path, fields, extra) {
    const id = idOf(path), boxes = fields.map((field) => this.#box(field, [...path, field.key]));
    const more = button("", () => (put(["unfolded", id], !state.unfolded[id]), arrange()), { className: "link", id: `${id}-more` });
    const arrange = () => {
      const table = valueAt(path) ?? {}, all = Boolean(state.unfolded[id]);
      const powered = fields.some(({ key, power }) => power && !isEmpty(table[key]));
      fields.forEach(({ key, first, power }, number) => {
        const wanted = first === true || (first === table.direction && !(power && powered));
        boxes[number].hidden = !all && !wanted && isEmpty(table[key]);
      });
      more.textContent = all ? "Fewer keys" : "All keys";
      more.setAttribute("aria-expanded", all);
    };
    arrange();
    return make(
      "section", { id, "aria-label": title, oninput: ({ target }) => target.name.endsWith(".direction") && arrange() },
      make("header", {}, make("h2", {}, title), extra, more), make("div", { className: "fields" }, boxes),
    );
  }

  #folded({ label, fields }, path) {
    const id = idOf(path), details = make(
      "details", { id, className: "wide", open: state.unfolded[id] ?? !isEmpty(valueAt(path)) },
      make("summary", { title: path.at(-1), onclick: () => put(["unfolded", id], !details.open) }, label),
      make("div", { className: "fields" }, fields.map((field) => this.#box(field, [...path, field.key]))),
    );
    return details;
  }

  #box(field, path) {
    if (field.fields) return this.#folded(field, path);
    if (field.kind === "texts") return this.#texts(field, path);
    const id = idOf(path), control = { ...CONTROLS[field.kind](field), kind: field.kind }, [input] = control.inputs;
    const how = input.matches("select, [type=checkbox]") ? "set" : "typed";
    control.write(valueAt(path));
    this.#controls.set(id, control);
    control.inputs.forEach((one, number) => Object.assign(one, {
      id: `${id}-${number}`, name: id, oninput: () => (put(path, control.read()), this.changed(how, path)),
    }));
    const offers = field.kind === "text" && field.choices
      && make("datalist", { id: `${id}-choices` }, field.choices.map((value) => make("option", { value })));
    if (offers) input.setAttribute("list", offers.id);
    const label = make("label", { htmlFor: input.id, title: field.key }, field.label, field.unit && make("i", {}, ` ${field.unit}`));
    if (field.kind === "switch") return make("div", { id, className: "field switch" }, input, label);
    const isFile = field.kind === "file";
    return make(
      "div", { id, className: field.wide || control.wide || isFile ? "field wide" : "field" },
      label, make("div", { className: "inputs" }, control.inputs, isFile && this.#chooser(field, path)), offers,
    );
  }

  // A shapefile comes with its companions, and the key names the .shp.
  #chooser({ label }, path) {
    const files = make("input", { type: "file", multiple: true, hidden: true });
    files.onchange = async () => {
      try {
        const chosen = [...files.files], { drop, refusals } = await upload(chosen, state.drop);
        put(["drop"], drop);
        if (refusals.length) return notify("Not taken", refusals, { grave: true });
        this.set(path, (chosen.find(({ name }) => /\.shp$/i.test(name)) ?? chosen[0]).name);
        this.changed("set", path);
      } catch (fault) {
        notify("Not taken", [fault.message], { grave: true });
      } finally {
        files.value = "";
      }
    };
    return [button("Choose…", () => files.click(), { "aria-label": `Choose: ${label}` }), files];
  }

  // A text for each ITU symbol.
  #texts({ label }, path) {
    const rows = make("div", { className: "fields" });
    const offer = (symbols) => {
      for (const key of symbols.filter((one) => one && !this.#controls.has(idOf([...path, one])))) {
        rows.append(this.#box({ key, label: `${label}: ${key}`, kind: "lines" }, [...path, key]));
      }
    };
    const symbol = make("input", { name: "symbol", placeholder: "Another ITU symbol", "aria-label": `${label}: another symbol` });
    const add = () => {
      const key = symbol.value.trim().toUpperCase();
      symbol.value = "";
      offer([key]);
      this.visit([...path, key]);
    };
    symbol.onkeydown = ({ key }) => key === "Enter" ? (add(), false) : true;
    this.#controls.set(idOf(path), { offer });
    offer([...new Set([...this.#symbols, ...Object.keys(valueAt(path) ?? {})])]);
    return make("div", { id: idOf(path), className: "wide texts" }, rows, make("div", { className: "inputs" }, symbol, button("Add", add)));
  }
}
