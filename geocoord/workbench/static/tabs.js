// The tabs beside the map. The arrow keys move between them.

import { byId } from "./dom.js";
import { put, state } from "./state.js";

const tabs = [...document.querySelectorAll("[role=tab]")], nameOf = (tab) => tab.getAttribute("aria-controls");

export function showTab(name) {
  put(["tab"], name);
  for (const tab of tabs) {
    const on = nameOf(tab) === name;
    tab.setAttribute("aria-selected", on);
    tab.tabIndex = on ? 0 : -1;
    byId(nameOf(tab)).hidden = !on;
  }
  byId(name).dispatchEvent(new Event("shown"));
}

export function startTabs() {
  tabs.forEach((tab, number) => {
    tab.onclick = () => showTab(nameOf(tab));
    tab.onkeydown = ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key], next = step && tabs.at((number + step) % tabs.length);
      if (next) next.focus(), next.click();
    };
  });
  showTab(state.tab);
}
