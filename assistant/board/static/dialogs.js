// The row of orders, and the dialogs that it and the cards open.
import { button, byId, make, setText, sync } from "./dom.js";
import { askFirst, closeDialog, order, orderFor, play, send } from "./orders.js";

const TYPES = ["Engine", "Ladder", "Truck", "Rescue", "Medic", "Tender"];
const ROLES = ["Command", "Safety", "Accountability", "RIT"];
export const OUTSTANDING = ["short", "over", "unsure", "unreported"];
let opened = null;
let board = null;
let about = null;

const onTap = (id, act) => byId(id).addEventListener("click", act);
const onSubmit = (id, act) => byId(id).addEventListener("submit", (event) => (event.preventDefault(), act()));
const outstanding = () => board.units.filter((unit) => OUTSTANDING.includes(unit.status)).map((unit) => unit.name);

function listed({ name, crew, here }) {
  const give = (text) => () => send("order", { text, unit: name });
  return make(
    "li",
    {},
    here ? make("span", {}, `\u2713 ${name}`) : button(name, give(`add ${name}`), { class: "primary" }),
    button("\u2212", give(`set ${name} crew to ${Math.max(1, crew - 1)}`), { "aria-label": `One fewer on ${name}` }),
    String(crew ?? "?"),
    button("+", give(`set ${name} crew to ${crew + 1}`), { "aria-label": `One more on ${name}` }),
  );
}

export function follow(latest, incident) {
  [board, about] = [latest, incident];
  document.body.classList.toggle("in-app", Boolean(about));
  setText(byId("about"), [about?.name, about?.address].filter(Boolean).join(", ") || "Name it");
  byId("close-par").disabled = !board.round?.open;
  sync(byId("department"), board.department, listed);
}

function labelCount() {
  const count = byId("unit-count").value;
  setText(byId("unit-confirm"), `Confirm ${count} present`);
  setText(byId("unit-crew"), `Set crew size to ${count}`);
}

export function openUnit(unit, places) {
  opened = unit;
  const outside = unit.outside + unit.at_apparatus;
  setText(byId("unit-title"), unit.name);
  setText(byId("unit-detail"), `${unit.label}. Expected: ${unit.expected ?? "not known"}. ${unit.location ?? ""}`);
  setText(byId("unit-outside"), outside ? "Nobody is outside" : "A member is outside");
  byId("unit-outside").onclick = () => orderFor(unit, `mark ${unit.name} ${outside ? 0 : 1} outside`);
  byId("unit-hear").hidden = !unit.line;
  byId("unit-count").value = unit.count ?? unit.expected ?? 1;
  const size = (crew) => button(String(crew), () => orderFor(unit, `set ${unit.name} crew to ${crew}`), { "aria-label": `Crew of ${crew}`, "aria-pressed": String(crew === unit.crew) });
  byId("unit-sizes").replaceChildren(...[1, 2, 3, 4, 5, 6].map(size));
  byId("unit-roles").replaceChildren(...ROLES.map((role) => button(role, () => orderFor(unit, `make ${unit.name} ${role}`))));
  byId("unit-places").replaceChildren(...places.map((place) => button(place, () => orderFor(unit, `move ${unit.name} to ${place}`))));
  byId("move-place").value = "";
  labelCount();
  byId("unit-dialog").showModal();
}

function wireUnit() {
  const gives = (id, text) => onTap(id, () => orderFor(opened, text(opened.name, byId("unit-count").value)));
  gives("unit-confirm", (name, count) => `confirm ${name} with ${count}`);
  gives("unit-missing", (name) => `mark ${name} short`);
  gives("unit-crew", (name, count) => `set ${name} crew to ${count}`);
  gives("unit-release", (name) => `release ${name}`);
  onTap("unit-hear", () => play(opened.line));
  onSubmit("move-form", () => orderFor(opened, `move ${opened.name} to ${byId("move-place").value}`));
}

function wireAdding() {
  const name = byId("add-name");
  onSubmit("add-form", () => order(`add ${name.value} with ${byId("add-count").value}`));
  onSubmit("dispatch-form", async () => (await send("dispatch", { text: byId("dispatch-page").value })) && closeDialog());
  byId("add-types").append(...TYPES.map((type) => button(type, () => (name.value = `${type} `))));
  byId("add-digits").append(...[..."1234567890"].map((digit) => button(digit, () => (name.value += digit))));
  onTap("add", () => {
    name.value = byId("dispatch-page").value = "";
    byId("add-dialog").showModal();
  });
}

function startPar() {
  const start = () => order("start a PAR");
  if (!board.round?.open || !outstanding().length) return start();
  askFirst("A PAR is running", `Starting again discards its answers. Still outstanding: ${outstanding().join(", ")}.`, "Start again", start);
}

// One tap silences one call, the uppermost, so that none is silenced unseen.
function acknowledge() {
  const call = byId("distress").querySelector(".call:not(.acknowledged) .drives");
  if (call) return call.click();
  const alert = board.alerts.findLast((other) => !other.urgent && other.kind !== "concern");
  order("acknowledge", { alert: alert?.entry ?? 0 });
}

function endIncident() {
  const inside = board.units.filter((unit) => unit.entered !== null).map((unit) => unit.name);
  const open = [
    board.alerts.some((alert) => alert.mayday && alert.resolved === null) && "A MAYDAY IS STILL OPEN.",
    outstanding().length && `Not accounted for: ${outstanding().join(", ")}.`,
    inside.length && `Last heard inside: ${inside.join(", ")}.`,
  ];
  const { id } = about;
  const end = async () => (await send(`/api/incidents/${id}/end`, {}, 30_000)) && location.assign(`/#/incident/${id}`);
  askFirst("End this incident?", ["Listening stops.", ...open].filter(Boolean).join(" "), "End it", end);
}

export function wireDialogs() {
  wireUnit();
  wireAdding();
  onTap("start-par", startPar);
  onTap("acknowledge", acknowledge);
  onTap("end", endIncident);
  onTap("note", () => byId("note-dialog").showModal());
  onSubmit("note-form", async () => (await order(`note ${byId("note-text").value}`)) && (byId("note-text").value = ""));
  onTap("about", () => {
    [byId("about-name").value, byId("about-address").value] = [about.name, about.address];
    byId("about-dialog").showModal();
  });
  onSubmit("about-form", () => send(`/api/incidents/${about.id}/describe`, { name: byId("about-name").value, address: byId("about-address").value }).then(closeDialog));
  for (const node of document.querySelectorAll("[data-order]")) node.addEventListener("click", () => order(node.dataset.order));
  for (const node of document.querySelectorAll(".close")) node.addEventListener("click", closeDialog);
  for (const node of document.querySelectorAll("[data-step]")) {
    node.addEventListener("click", () => {
      const output = node.parentElement.querySelector("output");
      output.value = Math.min(29, Math.max(0, Number(output.value) + Number(node.dataset.step)));
      labelCount();
    });
  }
}
