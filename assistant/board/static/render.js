// Draw one view of the incident.
import { button, byId, clock, make, setText, sync } from "./dom.js";
import { askFirst, closeDialog, order, orderFor, play } from "./orders.js";
import { OUTSTANDING, follow, openUnit } from "./dialogs.js";

const SHAPES = { short: "\u25BC", over: "\u25B2", unsure: "\u25C6", unreported: "\u25CB", stale: "\u25D0", accounted: "\u2713", idle: "\u2013" };
const LAST_GROUPS = ["Unassigned", "Staging", "Rehab", "En route"];
const BASES = { read_back: "by read-back", supervisor: "by supervisor", confirmed: "by you" };
let places = [];
let lastSaid = "";
let lastCall = 0;

// A running time. It is filled in apart from its card, so the card need not be rebuilt each second.
const timer = (since, prefix = "", overdue = false) => make("span", { class: overdue ? "timer overdue" : "timer", "data-since": since, "data-prefix": prefix, "aria-live": "off" });

function tag(member) {
  const mark = { EMT: " *E", paramedic: " *P" }[member.medical] ?? "";
  const title = [member.role, member.medical, member.outside && "outside"].filter(Boolean).join(", ");
  return make("li", { class: `tag ${member.role}`, title }, member.name + mark + (member.outside ? " (outside)" : ""), make("span", { class: "hidden" }, `, ${title}`));
}

function card(unit) {
  const count = `${unit.count ?? "\u2013"} of ${unit.expected ?? "?"}`;
  const words = [make("span", { "aria-hidden": "true" }, SHAPES[unit.status]), ` ${unit.label}`];
  const status = unit.line
    ? button([...words, make("span", { class: "play", "aria-hidden": "true" }, "\u25B6")], () => play(unit.line), { class: "status", "aria-label": `${unit.name}: ${unit.label}. Play the audio` })
    : make("p", { class: "status" }, words);
  const title = [make("span", { class: "name" }, unit.name), make("span", { class: "count" }, count)];
  const answered = unit.answered && ["At", unit.answered, BASES[unit.basis]].filter(Boolean).join(" ");
  return make(
    "article",
    { class: `card ${unit.status} t-${unit.t_card}`, "data-unit": unit.name, "aria-label": unit.name },
    unit.drives ? button(title, () => openUnit(unit, places), { class: "title", "aria-label": `${unit.name}, ${count}. Orders` }) : make("p", { class: "title" }, title),
    status,
    make("p", { class: "where" }, [unit.location, unit.assignment].filter(Boolean).join(" \u00B7 ") || "No assignment"),
    make(
      "p",
      { class: "small" },
      unit.entered !== null && timer(unit.entered, "Inside ", unit.overdue),
      unit.presence === "staging" && timer(unit.since, "Staged "),
      [unit.air && `Air: ${unit.air}`, unit.at_apparatus > 0 && `${unit.at_apparatus} at the rig`, answered, unit.make_up && "Make-up passport", unit.agency].filter(Boolean).map((text) => make("span", {}, text)),
    ),
    unit.members.length > 0 && make("ul", { class: "tags" }, unit.members.map(tag)),
  );
}

function drawGroups(board, units) {
  const urgent = units.filter((unit) => OUTSTANDING.includes(unit.status));
  const rest = units.filter((unit) => !urgent.includes(unit));
  const names = [...new Set(rest.map((unit) => unit.group))].sort(
    (a, b) => LAST_GROUPS.indexOf(a) - LAST_GROUPS.indexOf(b) || a.localeCompare(b, "en", { numeric: true }),
  );
  const groups = [...(urgent.length ? [{ name: "Outstanding", urgent: true }] : []), ...names.map((name) => ({ name }))];
  const build = (group) => make("section", { class: group.urgent ? "outstanding" : "group" }, make("h2"), make("div", { class: "cards" }));
  sync(byId("groups"), groups, build).forEach((section, index) => {
    const group = groups[index];
    const members = group.urgent ? urgent : rest.filter((unit) => unit.group === group.name);
    setText(section.firstChild, `${group.name} (${members.length})`);
    section.style.setProperty("--cards", members.length);
    sync(section.lastChild, members, card);
  });
  document.body.classList.toggle("in-round", Boolean(board.round?.open) && urgent.length > 0);
  document.body.classList.toggle("crowded", units.length > 16);
}

function doubt(unit) {
  const heard = unit.count === null ? "" : ` with ${unit.count}`;
  const [text, yes, accept] = unit.proposal
    ? [`${unit.proposal}?`, "Approve", `approve ${unit.name}`]
    : [unit.words ? `\u201C${unit.words}\u201D` : "", `Confirm${heard}`, `confirm ${unit.name}${heard}`];
  return make(
    "div",
    { class: "doubt", "data-unit": unit.name },
    make("p", {}, make("strong", {}, unit.name), ` ${text}`, !unit.proposal && make("span", { class: "small" }, `Unsure: ${unit.reason}`)),
    !unit.proposal && unit.line && button("\u25B6 Hear", () => play(unit.line), { "aria-label": `Hear ${unit.name}` }),
    button(yes, () => orderFor(unit, accept), { class: "primary drives", "aria-label": `${yes}: ${unit.name}` }),
    button("Reject", () => orderFor(unit, `reject ${unit.name}`), { class: "drives", "aria-label": `Reject: ${unit.name}` }),
  );
}

function progress({ stage, rescuers, air }) {
  const steps = [stage !== "called" && stage[0].toUpperCase() + stage.slice(1), rescuers.length && `Sent: ${rescuers.join(", ")}`, air && `Air: ${air}`];
  return make("span", { class: "progress" }, steps.filter(Boolean).join(" \u00B7 "));
}

function distress(alert) {
  const clear = () => askFirst("Clear this mayday?", alert.text, "Clear the mayday", () => order("clear the mayday", { alert: alert.entry }));
  const clearable = alert.mayday && alert.resolved === null && alert.acknowledged !== null;
  return make(
    "div",
    { class: alert.acknowledged === null ? "call" : "call acknowledged" },
    make("p", {}, alert.text, alert.mayday && progress(alert.mayday)),
    timer(alert.at),
    alert.line && button("\u25B6 Hear", () => play(alert.line)),
    alert.acknowledged === null ? button("Acknowledge", () => order("acknowledge", { alert: alert.entry }), { class: "drives" }) : make("span", {}, "Acknowledged"),
    clearable && button("Clear", clear, { class: "drives" }),
  );
}

const concern = (alert) =>
  make(
    "div",
    { class: "concern" },
    make("p", {}, alert.text),
    alert.line && button("\u25B6", () => play(alert.line), { "aria-label": "Hear the concern" }),
    button("Settle", () => order("acknowledge", { alert: alert.entry }), { class: "drives" }),
  );

const untied = ({ radio, unit }) => button(`Tie radio ${radio.replace("0x", "")} to ${unit}`, () => order(`tie radio ${radio} to ${unit}`, { unit }));

function trafficRow(row) {
  const parts = [make("time", {}, clock(row.start)), make("span", {}, row.verdict === "unsure" ? "Unsure: " : "", row.text || "(no words)")];
  return make("li", { class: row.verdict }, button(parts, () => play(row.line)));
}

function drawHeader(board, mode) {
  const { round, health } = board;
  setText(byId("mode"), { live: "Live", replay: "Replay", stored: "Recorded" }[mode] + (board.level ? ` \u00B7 level ${board.level}` : ""));
  setText(byId("clock"), clock(board.now));
  setText(byId("round-caption"), round ? `PAR ${round.number} \u00B7 ${clock(round.seconds)}` : "PAR");
  setText(byId("round-text"), round ? `${round.accounted} of ${round.expected}` : "None yet");
  byId("round").className = `figure ${round ? (round.complete ? "good" : "warn") : ""}`;
  setText(byId("next-text"), board.answering ? "Under way" : board.due ? "DUE NOW" : board.next_par === null ? "Not timed" : clock(board.next_par));
  byId("next").classList.toggle("bad", Boolean(board.due) && !board.answering);
  sync(byId("roles"), board.roles, ({ role, unit }) => make("li", {}, `${role}: `, make("strong", {}, unit)));
  byId("input").hidden = !health;
  if (health) {
    byId("level").value = health.level_db;
    const behind = health.backlog >= 3 ? `, ${health.backlog} s behind` : "";
    setText(byId("traffic-age"), (health.on_air ? "On the air" : `Quiet ${clock(health.silent_for)}`) + behind);
  }
}

export function render({ board, mode, drives, about }) {
  const units = board.units.map((unit) => ({ ...unit, drives }));
  const known = units.flatMap((unit) => [unit.supervisor, unit.location]).filter(Boolean);
  places = [...new Set(["Rehab", "Staging", ...known.sort()])].slice(0, 12);
  document.body.classList.toggle("driving", drives);
  drawHeader(board, mode);
  follow(board, about);
  // Emergency traffic repeated on the air is shown once. Each mayday is its own, even with the same words.
  const calls = board.alerts.filter((alert) => alert.urgent);
  const firsts = calls.filter((alert, index) => alert.mayday || !calls.slice(0, index).some((other) => other.text === alert.text && other.acknowledged === alert.acknowledged));
  // An open dialog would cover a new distress call.
  if (calls.some((alert) => alert.entry > lastCall)) closeDialog();
  lastCall = Math.max(lastCall, ...calls.map((alert) => alert.entry));
  sync(byId("distress"), firsts.sort((a, b) => (a.acknowledged !== null) - (b.acknowledged !== null) || a.doubtful - b.doubtful), distress);
  sync(byId("doubts"), units.filter((unit) => unit.proposal || (unit.status === "unsure" && unit.basis === "doubtful")), doubt);
  drawGroups(board, units);
  const concerns = board.alerts.filter((alert) => alert.kind === "concern").slice(-2); // an older one shows once these are settled
  sync(byId("concerns"), concerns, concern);
  const alerts = board.alerts.filter((alert) => !alert.urgent && !concerns.includes(alert)).reverse().slice(0, 6);
  sync(byId("alerts"), alerts, (alert) => make("li", {}, make("time", {}, clock(alert.at)), make("span", {}, alert.text)));
  const outstanding = units.filter((unit) => OUTSTANDING.includes(unit.status)).length;
  const waiting = byId("doubts").children.length;
  document.body.classList.toggle("dense", outstanding + 3 * (firsts.length + waiting) + 2 * concerns.length > 6);
  sync(byId("radios"), board.radios, untied);
  sync(byId("traffic"), [...board.traffic].reverse().slice(0, 25), trafficRow);
  for (const node of document.querySelectorAll(".timer")) setText(node, node.dataset.prefix + clock(board.now - node.dataset.since));
  const said = board.said.at(-1);
  if (JSON.stringify(said ?? null) !== lastSaid) {
    lastSaid = JSON.stringify(said ?? null);
    byId("said").classList.remove("failed");
    setText(byId("said"), said ? `Said at ${clock(said.at)}: ${said.text}` : "");
  }
}
