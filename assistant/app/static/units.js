// The department's list and today's staffing, by hand or from a file.
import { make } from "./board/dom.js";
import { act, call, field, filePicker, form, section, select, upload, warnings } from "./common.js";

const names = (unit) => unit.members.map((member) => member.name).join(" \u00B7 ");

function unitRow(unit, units, save) {
  const withCrew = (crew) => () => save(units.map((other) => (other === unit ? { ...unit, crew, outside: Math.min(unit.outside, crew) } : other)));
  return make(
    "li",
    { class: "row", "data-unit": unit.unit },
    make("span", { class: "grow" }, make("strong", {}, unit.unit), make("span", { class: "small" }, names(unit))),
    act("\u2212", withCrew(Math.max(1, unit.crew - 1)), { "aria-label": `One fewer on ${unit.unit}` }),
    make("output", {}, String(unit.crew ?? "?")),
    act("+", withCrew(unit.crew + 1), { "aria-label": `One more on ${unit.unit}` }),
    act("Remove", () => save(units.filter((other) => other !== unit)), { "aria-label": `Remove ${unit.unit}` }),
  );
}

function adder(redraw) {
  const name = make("input", { required: "", maxlength: 60, placeholder: "Engine 61", autocomplete: "off" });
  const crew = select([1, 2, 3, 4, 5, 6].map((size) => [String(size), String(size)]), "4");
  const add = async () => {
    redraw(await call("units", { unit: name.value, crew: Number(crew.value) }));
    name.value = "";
  };
  const node = form(add, field("Call sign", name), field("Crew", crew), make("button", { class: "primary" }, "Add"));
  return node;
}

function columnChoices(found, reread) {
  const meanings = Object.fromEntries(found.columns.map((column) => [column.heading, column.meaning]));
  return found.columns.map(({ heading, meaning, samples }) => {
    const options = Object.entries({ [meaning]: meaning.replace("_", " "), ...found.meanings });
    return field(`"${heading}" (${samples.join(", ")})`, select(options, meaning, (chosen) => reread({ ...meanings, [heading]: chosen })));
  });
}

async function preview(node, file, chosen, current, saved) {
  const found = await upload("roster", { name: file.name, columns: JSON.stringify(chosen) }, file);
  const columns = columnChoices(found, (meanings) => preview(node, file, meanings, current, saved));
  if (!found.units) return node.replaceChildren(make("h2", {}, "Which column is which?"), ...warnings(found.notes), make("p", {}, "One must hold the call sign, and one the crew size or the names."), ...columns);
  const use = (units) => async () => {
    const remembered = Object.keys(chosen).length ? { columns: { ...current().columns, [found.header]: chosen } } : {};
    saved(await call("settings", { units, ...remembered }));
    node.replaceChildren();
  };
  // Staffing changes each day, but a unit's other call signs and radio IDs do not.
  const before = new Map(current().units.map((unit) => [unit.unit, unit]));
  const kept = (unit, key) => (unit[key].length ? unit[key] : (before.get(unit.unit)?.[key] ?? []));
  const fresh = found.units.map((unit) => ({ ...unit, aliases: kept(unit, "aliases"), radio_ids: kept(unit, "radio_ids") }));
  const others = current().units.filter((unit) => !fresh.some((other) => other.unit === unit.unit));
  node.replaceChildren(
    make("h2", {}, `What I understood of ${file.name}`),
    ...warnings(found.notes),
    make("ul", {}, found.units.map((unit) => make("li", { class: "row" }, make("strong", {}, unit.unit), `crew of ${unit.crew ?? "unknown size"}`, make("span", { class: "small" }, names(unit))))),
    make("details", {}, make("summary", {}, "Change which column is which"), columns),
    make(
      "div",
      { class: "row" },
      act(`Use these ${fresh.length} units`, use([...fresh, ...others]), { class: "primary" }),
      others.length > 0 && act(`Use them, and remove the other ${others.length}`, use(fresh)),
      act("Cancel", () => node.replaceChildren()),
    ),
  );
}

export function unitList(settings, title) {
  const [list, notes, understood] = [make("ul"), make("div"), make("section", { id: "understood" })];
  const redraw = (saved) => {
    const focused = list.contains(document.activeElement) && document.activeElement.ariaLabel;
    settings = saved;
    const save = async (units) => redraw(await call("settings", { units }));
    list.replaceChildren(...settings.units.map((unit) => unitRow(unit, settings.units, save)));
    notes.replaceChildren(...warnings(settings.warnings));
    [...list.querySelectorAll("button")].find((node) => node.ariaLabel === focused)?.focus();
  };
  redraw(settings);
  const picker = filePicker("Or read them from a roster file", async ([file]) => {
    await preview(understood, file, {}, () => settings, redraw);
    understood.scrollIntoView();
  });
  return [section(title, notes, list, adder(redraw), picker), understood];
}

export const unitsPage = (settings) => [make("h1", {}, "Units"), ...unitList(settings, "Today's staffing")];
