// Downloads. The server makes each from the form as it stands, and never from a preview.

import { post } from "./api.js";
import { button, byId, make } from "./dom.js";
import { keepEntry, question } from "./state.js";

async function download(control, more) {
  if (control.classList.contains("busy")) return;
  const say = (text, className) => control.after(make("p", { className: `outcome ${className}`, role: "alert" }, text));
  control.parentElement.querySelector(".outcome")?.remove();
  control.classList.add("busy");
  try {
    const response = await post("download", JSON.stringify(question(more))), { headers } = response;
    const href = URL.createObjectURL(await response.blob()), flaws = JSON.parse(headers.get("Geocoord-Warnings"));
    make("a", { href, download: decodeURIComponent(headers.get("Content-Disposition").split("''")[1]) }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    if (flaws.length) say(flaws.join("\n"), "lacking");
  } catch (fault) {
    say(fault.message, "wrong");
  } finally {
    control.classList.remove("busy");
  }
}

export function downloadButton(kind, name, about, more) {
  const control = button([make("b", {}, name), make("small", {}, about)], () => download(control, { kind, ...more }), { className: "download", "data-kind": kind });
  return control;
}

export function offerDownloads() {
  const [dispatched, final, also] = ["dispatched", "final", "also"].map(byId);
  for (const input of [dispatched, final, also]) keepEntry(input);
  for (const control of byId("files").querySelectorAll(".download")) {
    const { kind } = control.dataset;
    control.onclick = () => {
      if (kind === "requests" && !dispatched.reportValidity()) return;
      download(control, { kind, dispatched: dispatched.value, final: final.checked, also: also.value });
    };
  }
}
