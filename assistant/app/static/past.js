// Past incidents: the list, replaying recordings, and reviewing one.
import { clock, make, setText } from "./board/dom.js";
import { beganOf, call, complain, field, filePicker, form, guarded, link, section, titleOf, upload, warnings } from "./common.js";
import { lineRow } from "./lines.js";

const MOST_BYTES = 2e9;

async function filesIn(entry) {
  if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
  const [reader, files] = [entry.createReader(), []];
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) {
    files.push(...(await Promise.all(batch.map(filesIn))).flat());
  }
  return files;
}

function replayer() {
  const [bar, words, outcome] = [make("progress", { max: 100, hidden: "", "aria-label": "Progress" }), make("p", { role: "status" }), make("div")];
  const dispatch = make("input", { maxlength: 2000, placeholder: "E61 E23 L7" });
  const show = (text, percent) => {
    setText(words, text);
    Object.assign(bar, { hidden: percent === undefined, value: percent ?? 0 });
  };
  const follow = async () => {
    let progress;
    while ((progress = await call("replay/progress")).percent < 100) {
      show("Listening to the recordings.", progress.percent);
      await new Promise((resolve) => setTimeout(resolve, 400));
    }
    show("");
    if (progress.error) complain(progress.error);
    if (!progress.incident) return;
    if (!progress.skipped.length && node.isConnected) location.hash = `#/incident/${progress.incident}`;
    outcome.replaceChildren(...warnings(progress.skipped.map((why) => `Skipped ${why}`)), link("Open the replay", `#/incident/${progress.incident}`));
  };
  const replay = async (files) => {
    if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) throw new Error("That is over the limit of 2 GB.");
    await call("replay/begin");
    for (const [index, file] of files.entries()) {
      show(`Copying ${file.name}`, (100 * index) / files.length);
      await upload("replay/file", { name: file.name }, file).catch((error) => (show(""), Promise.reject(error)));
    }
    await call("replay/run", { dispatch: dispatch.value });
    await follow();
  };
  const node = section("Replay recordings", field("First, the units that were there. Without them, a silent unit is not missed", dispatch), filePicker("Drop recordings, a recorder's folder or a transcript here, up to 2 GB", replay, { multiple: "" }), words, bar, outcome);
  node.addEventListener("dragover", () => node.classList.add("over-it"));
  node.addEventListener("dragleave", () => node.classList.remove("over-it"));
  node.addEventListener("drop", guarded(async ({ dataTransfer }) => {
    node.classList.remove("over-it");
    const entries = [...dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    await replay(entries.length ? (await Promise.all(entries.map(filesIn))).flat() : [...dataTransfer.files]);
  }));
  call("replay/progress").then((progress) => progress.percent < 100 && guarded(follow)());
  return node;
}

const incidentRow = (incident) =>
  make(
    "li",
    { class: "row" },
    make("span", { class: "grow" }, make("strong", {}, titleOf(incident)), make("span", { class: "small" }, beganOf(incident), incident.live ? " \u00B7 live now" : incident.unfinished && " \u00B7 unfinished")),
    link("Open", incident.live ? "live/" : `#/incident/${incident.id}`, { "aria-label": `Open ${titleOf(incident)}, ${beganOf(incident)}` }),
  );

export async function pastPage() {
  const incidents = await call("incidents");
  return [make("h1", {}, "Past incidents"), replayer(), section("Incidents", incidents.length ? make("ul", {}, incidents.map(incidentRow)) : make("p", {}, "None yet."))];
}

export async function reviewPage(settings, id) {
  const [findings, lines, heading] = [make("div"), make("ul"), make("h1")];
  const draw = async (changed, meaning) => {
    const incident = await call(`incidents/${id}`);
    setText(heading, titleOf(incident));
    const serious = incident.findings.filter((finding) => finding.serious || finding.kind === "no_roster").map((finding) => `${clock(finding.at)} ${finding.text}`);
    findings.replaceChildren(...(serious.length ? warnings(serious) : [make("p", {}, "No late PAR, short count or distress call was heard.")]));
    lines.replaceChildren(...incident.lines.map((line) => lineRow(line, [line.nature, line.reason], `incidents/${id}/board/audio`, save)));
    lines.querySelector(`[data-line="${changed}"] .grow`)?.append(make("strong", { role: "status" }, `Now read as: ${meaning}.`));
    return incident;
  };
  const save = async (line, words) => draw(line, (await call(`incidents/${id}/correct`, { line, words })).meaning);
  const incident = await draw();
  const [name, address] = [make("input", { value: incident.name, maxlength: 80 }), make("input", { value: incident.address, maxlength: 120 })];
  const rename = () => call(`incidents/${id}/describe`, { name: name.value, address: address.value }).then(() => draw());
  const naming = form(rename, field("Name", name), field("Address", address), make("button", {}, "Save name"));
  const at = (file) => `incidents/${id}/${file}`;
  const saved = (label, file) => link(label, at(file), { download: `${id}-${file}` });
  return [
    heading,
    make("div", { class: "row" }, link("Report", at("report.html"), { class: "button primary" }), link("Board", at("board/")), link("ICS 214", at("ics-214.html")), link("ICS 211", at("ics-211.html"))),
    section("Findings", findings),
    section("Name and export", naming, make("div", { class: "row" }, saved("Save the report", "report.html"), saved("Save as CSV", "report.csv"), saved("Save as JSON", "report.json"))),
    section("What was heard", lines),
  ];
}
