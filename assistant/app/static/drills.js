// Choosing and making drills, and the training record.
import { make, setText } from "./board/dom.js";
import { act, call, field, form, link, section, select } from "./common.js";

const MODES = [["command", "Command: run the PAR"], ["listen", "Listen: say who is missing"], ["officer", "Officer: give reports"]];
const titled = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("-", " ");

function maker(scenarios, made) {
  const scenario = select([["", "A new fire with our units"], ...scenarios.map((name) => [name, titled(name)])], "");
  const difficulty = select(["easy", "normal", "hard"].map((name) => [name, titled(name)]), "normal");
  const seed = make("input", { type: "number", min: 0, max: 999999, placeholder: "Any" });
  const status = make("p", { role: "status" });
  const go = act("Make it", async () => {
    setText(status, "Recording the radio traffic. This takes up to a minute.");
    const wanted = { scenario: scenario.value, difficulty: difficulty.value, seed: seed.value === "" ? null : Number(seed.value) };
    await call("drills/make", wanted).finally(() => setText(status, ""));
    await made();
  });
  const fields = make("div", { class: "row bottom" }, field("Fire", scenario), field("Difficulty", difficulty), field("Drill number", seed), go);
  return section("Make a drill", fields, status);
}

function starter(drills) {
  if (!drills.length) return make("p", {}, "None yet. Make one below.");
  const drill = select(drills.map(({ id, title, facts }) => [id, `${title} (${facts})`]), drills[0].id);
  const mode = select(MODES, "command");
  const trainee = make("input", { required: "", maxlength: 80, value: localStorage.trainee ?? "" });
  const start = async () => {
    localStorage.trainee = trainee.value;
    await call(`drills/${drill.value}/start`, { mode: mode.value, trainee: trainee.value.trim() });
    location.hash = "#/drill";
  };
  const node = form(start, field("Drill", drill), field("Mode", mode), field("Trainee", trainee), make("button", { class: "primary" }, "Start the drill"));
  return node;
}

function record(rows) {
  const run = (row) =>
    make(
      "li",
      { class: "row" },
      make("output", {}, row.score),
      make("span", { class: "grow" }, `${row.drill}, ${row.mode}`, make("span", { class: "small" }, row.date.slice(0, 16).replace("T", " "))),
      link("Marks", `#/run/${encodeURIComponent(row.run)}`),
      link("Debrief", `drills/debrief/${encodeURIComponent(row.run)}`),
    );
  const trainees = [...new Set(rows.map((row) => row.trainee))].sort().map((name) => {
    const own = rows.filter((row) => row.trainee === name).reverse();
    return make("details", {}, make("summary", {}, `${name}: latest score ${own[0].score}, of ${own.length} run${own.length > 1 ? "s" : ""}`), make("ul", {}, own.map(run)));
  });
  return rows.length ? [...trainees, link("Save as CSV", "drills/training-record.csv", { download: "" })] : [make("p", {}, "Nobody has run a drill yet.")];
}

export async function drillsPage() {
  const choice = make("div");
  const draw = async () => {
    const listing = await call("drills");
    choice.replaceChildren(starter(listing.drills));
    return listing;
  };
  const { scenarios, record: rows } = await draw();
  return [make("h1", {}, "Drills"), section("Run a drill", choice), maker(scenarios, draw), section("Training record", ...record(rows))];
}
