// Building the page. Text only ever goes in as text nodes.

export const byId = (id) => document.getElementById(id);

export function make(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") node.addEventListener("click", value);
    else if (value !== null && value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

export const button = (label, onclick, attributes = {}) => make("button", { type: "button", onclick, ...attributes }, label);

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function clock(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (number) => String(number).padStart(2, "0");
  const hours = Math.floor(whole / 3600);
  return `${hours ? `${hours}:` : ""}${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}`;
}

// Keep the nodes whose data is unchanged, so that a tap, the focus and a screen reader's place survive an update.
export function sync(parent, items, build) {
  const existing = new Map([...parent.children].map((node) => [node.dataset.key, node]));
  const wanted = items.map((item) => {
    const key = JSON.stringify(item);
    const node = existing.get(key) ?? build(item);
    existing.delete(key);
    node.dataset.key = key;
    return node;
  });
  existing.forEach((node) => node.remove());
  wanted.forEach((node, index) => {
    if (parent.children[index] !== node) parent.insertBefore(node, parent.children[index] ?? null);
  });
  return wanted;
}

export const chosenTheme = () => localStorage.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day");
