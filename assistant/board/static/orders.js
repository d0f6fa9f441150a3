// The commander's taps. Each sends the words of the matching spoken order.
import { button, byId, setText } from "./dom.js";

const TYPES = ["Engine", "Ladder", "Truck", "Rescue", "Medic", "Tender"];
const player = new Audio();
let opened = null;

function complain(text) {
  byId("said").classList.add("failed");
  setText(byId("said"), text);
}

export function play(line) {
  player.src = `audio/${line}`;
  player.play().catch((error) => error.name === "AbortError" || complain("No audio was kept for that."));
}

export async function order(text, details = {}) {
  document.querySelector("dialog[open]")?.close();
  try {
    const response = await fetch("order", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ text, ...details }),
      signal: AbortSignal.timeout(3000),
    });
    if (!response.ok) complain(await response.text());
  } catch {
    complain("That order may not have arrived. Check the board.");
  }
}

// `seen` lets the assistant refuse a confirmation if the unit's status changed while the finger was moving.
export const orderFor = (unit, text) => order(text, { unit: unit.name, seen: unit.seen });

function labelCount() {
  const count = byId("unit-count").value;
  setText(byId("unit-confirm"), `Confirm ${count} present`);
  setText(byId("unit-crew"), `Set crew size to ${count}`);
}

export function openUnit(unit, places) {
  opened = unit;
  setText(byId("unit-title"), unit.name);
  setText(byId("unit-detail"), `${unit.label}. Expected: ${unit.expected ?? "not known"}.`);
  byId("unit-count").value = unit.count ?? unit.expected ?? 1;
  byId("unit-places").replaceChildren(...places.map((place) => button(place, () => orderFor(unit, `move ${unit.name} to ${place}`))));
  byId("move-place").value = "";
  labelCount();
  byId("unit-dialog").showModal();
}

export function wireOrders() {
  const onTap = (id, text) => byId(id).addEventListener("click", () => orderFor(opened, text(opened.name, byId("unit-count").value)));
  onTap("unit-confirm", (name, count) => `confirm ${name} with ${count}`);
  onTap("unit-missing", (name) => `mark ${name} short`);
  onTap("unit-crew", (name, count) => `set ${name} crew to ${count}`);
  onTap("unit-release", (name) => `release ${name}`);
  for (const node of document.querySelectorAll("[data-order]")) node.addEventListener("click", () => order(node.dataset.order));
  for (const node of document.querySelectorAll(".close")) node.addEventListener("click", () => node.closest("dialog").close());
  for (const node of document.querySelectorAll("[data-step]")) {
    node.addEventListener("click", () => {
      const output = node.parentElement.querySelector("output");
      output.value = Math.min(29, Math.max(0, Number(output.value) + Number(node.dataset.step)));
      labelCount();
    });
  }
  const onSubmit = (id, act) => byId(id).addEventListener("submit", (event) => (event.preventDefault(), act()));
  const name = byId("add-name");
  onSubmit("move-form", () => orderFor(opened, `move ${opened.name} to ${byId("move-place").value}`));
  onSubmit("add-form", () => order(`add ${name.value} with ${byId("add-count").value}`));
  byId("add-types").append(...TYPES.map((type) => button(type, () => (name.value = `${type} `))));
  byId("add-digits").append(...[..."1234567890"].map((digit) => button(digit, () => (name.value += digit))));
  byId("add").addEventListener("click", () => {
    name.value = "";
    byId("add-dialog").showModal();
  });
}
