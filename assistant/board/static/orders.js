// The commander's taps. Each sends the words of the matching spoken order.
import { byId, setText } from "./dom.js";

const player = new Audio();

function complain(text) {
  byId("said").classList.add("failed");
  setText(byId("said"), text);
}

export function play(line) {
  player.src = `audio/${line}`;
  player.play().catch((error) => error.name === "AbortError" || complain("No audio was kept for that."));
}

export const closeDialog = () => document.querySelector("dialog[open]")?.close();

// Returns whether it was taken.
export async function send(path, body, patience = 3000) {
  try {
    const response = await fetch(path, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(patience),
    });
    if (response.ok) return true;
    complain(await response.text());
  } catch {
    complain("That order may not have arrived. Check the board.");
  }
  closeDialog();
  return false;
}

export function order(text, details = {}) {
  closeDialog();
  return send("order", { text, ...details });
}

// `seen` lets the assistant refuse a confirmation if the unit's status changed while the finger was moving.
export const orderFor = (unit, text) => order(text, { unit: unit.name, seen: unit.seen });

export function askFirst(question, detail, yes, act) {
  setText(byId("sure-title"), question);
  setText(byId("sure-detail"), detail);
  setText(byId("sure-yes"), yes);
  byId("sure-yes").onclick = act;
  byId("sure-dialog").showModal();
}
