// Show the page that the address names.
import { byId, chosenTheme } from "./board/dom.js";
import { call, complain } from "./common.js";
import { drillPage } from "./drill.js";
import { drillsPage } from "./drills.js";
import { pastPage, reviewPage } from "./past.js";
import { runPage } from "./run.js";
import { setUpPage } from "./setup.js";
import { startPage } from "./start.js";
import { unitsPage } from "./units.js";

const PAGES = { "": startPage, setup: setUpPage, units: unitsPage, past: pastPage, incident: reviewPage, drills: drillsPage, drill: drillPage, run: runPage };

async function show() {
  const asked = location.hash;
  const [, name = "", ...rest] = asked.split("/").map(decodeURIComponent);
  complain("");
  try {
    const settings = await call("settings");
    if (!name && !settings.set_up) return location.replace("#/setup");
    const nodes = await (PAGES[name] ?? startPage)(settings, ...rest);
    if (location.hash !== asked) return;
    byId("page").replaceChildren(...nodes.filter(Boolean));
    document.title = `${byId("page").querySelector("h1").textContent} - radiopar`;
    for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#/${name}` ? "page" : null;
    scrollTo(0, 0);
  } catch (error) {
    complain(error.message);
  }
}

document.documentElement.dataset.theme = chosenTheme();
addEventListener("hashchange", show);
// The Back button may bring the page back as it was before an incident began.
addEventListener("pageshow", show);
// A file dropped beside its place would otherwise replace the page.
for (const kind of ["dragover", "drop"]) addEventListener(kind, (event) => event.preventDefault());
