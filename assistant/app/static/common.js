// Talking to the app, and the pieces that its pages share.
import { button, byId, make, setText } from "./board/dom.js";

const GONE = "radiopar is not running. Open it again from its shortcut.";

export const complain = (text) => setText(byId("complaint"), text);

async function post(path, body, type) {
  const response = await fetch(`api/${path}`, { method: "POST", headers: { "Content-Type": type }, body }).catch(() => {
    throw new Error(GONE);
  });
  if (!response.ok) throw new Error(await response.text());
  if (byId("complaint").textContent === GONE) complain("");
  return response.json();
}

export const call = (path, body = {}) => post(path, JSON.stringify(body), "application/json");
export const upload = (path, query, file) => post(`${path}?${new URLSearchParams(query)}`, file, "application/octet-stream");

// A handler whose failure is shown, and whose control takes no second tap meanwhile.
export const guarded = (work) => async (event) => {
  event?.preventDefault();
  const control = event?.currentTarget?.tagName === "BUTTON" ? event.currentTarget : {};
  control.disabled = true;
  complain("");
  try {
    await work(event);
  } catch (error) {
    complain(error.message);
  } finally {
    control.disabled = false;
  }
};

export const act = (label, work, attributes = {}) => button(label, guarded(work), attributes);
export const link = (label, href, attributes = {}) => make("a", { class: "button", href, ...attributes }, label);
export const section = (title, ...children) => make("section", {}, make("h2", {}, title), ...children);
export const field = (label, control) => make("label", { class: "field grow" }, label, control);
export const warnings = (texts) => texts.map((text) => make("p", { class: "warning" }, text));

export function select(options, chosen, changed = () => {}) {
  const node = make("select", {}, options.map(([value, text]) => make("option", { value, selected: value === chosen ? "" : null }, text)));
  node.addEventListener("change", guarded(() => changed(node.value)));
  return node;
}

export function form(submitted, ...children) {
  const node = make("form", { class: "row bottom" }, ...children);
  node.addEventListener("submit", guarded(submitted));
  return node;
}

export function filePicker(label, taken, attributes = {}) {
  const input = make("input", { type: "file", ...attributes });
  input.addEventListener("change", guarded(async () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) await taken(files);
  }));
  return make("label", { class: "field drop" }, label, input);
}

// Repeat for as long as the node is on the page.
export async function whileShown(node, milliseconds, work) {
  do {
    await work().catch((error) => node.isConnected && complain(error.message));
    await new Promise((resolve) => setTimeout(resolve, milliseconds));
  } while (node.isConnected);
}

export const titleOf = (incident) => [incident.name, incident.address].filter(Boolean).join(", ") || "Unnamed incident";
export const beganOf = (incident) => (incident.began ? incident.began.slice(0, 16).replace("T", " ") : incident.id);
