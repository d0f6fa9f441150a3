// The start page: one tap to listen, and the pre-shift check.
import { make, setText, sync } from "./board/dom.js";
import { act, beganOf, call, link, section, titleOf, whileShown } from "./common.js";

const listen = (path) => async () => {
  await call(path);
  location.assign("live/");
};

function unfinished(incident) {
  const node = section(
    "Unfinished",
    make(
      "div",
      { class: "row" },
      make("p", { class: "grow" }, make("strong", {}, titleOf(incident)), `, begun ${beganOf(incident)}`),
      act("Resume", listen(`incidents/${incident.id}/resume`), { class: "primary" }),
      act("It is over", () => call(`incidents/${incident.id}/end`).then(() => node.remove())),
    ),
  );
  node.className = "unfinished";
  return node;
}

function checkRow(check) {
  const [mark, look] = check === null ? ["\u2026", ""] : check.ok ? ["\u2713 OK", "ok"] : ["MEND", "mend"];
  const words = check === null ? ["Checking"] : [make("strong", {}, `${check.check}. `), check.detail, !check.ok && make("strong", {}, ` ${check.remedy}`)];
  return make("li", { class: "row" }, make("span", { class: `mark ${look}` }, mark), make("span", { class: "grow" }, words));
}

function preShiftCheck() {
  const [verdict, list] = [make("p", { role: "status" }), make("ul")];
  const node = section("Pre-shift check", verdict, list);
  whileShown(node, 1000, async () => {
    const { checks } = await call("check").catch((error) => {
      list.replaceChildren();
      setText(verdict, "Not ready.");
      throw error;
    });
    if (!checks.length) return location.assign("live/");
    sync(list, checks, checkRow);
    setText(verdict, checks.some((check) => check && !check.ok) ? "Not ready: mend what is marked." : checks.includes(null) ? "Checking." : "Ready.");
  });
  return node;
}

export async function startPage() {
  const incidents = await call("incidents");
  const live = incidents.find((incident) => incident.live);
  const heading = make("h1", { class: "hidden" }, "Start");
  if (live) return [heading, link("Listening now: open the board", "live/", { class: "button primary huge" }), make("p", {}, titleOf(live))];
  return [
    heading,
    act("Start incident", listen("start"), { class: "primary huge" }),
    ...incidents.filter((incident) => incident.unfinished).slice(0, 3).map(unfinished),
    preShiftCheck(),
  ];
}
