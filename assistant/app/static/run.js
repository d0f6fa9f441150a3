// A drill that has been run: its marks, and the trainee's lines to correct.
import { make, setText } from "./board/dom.js";
import { call, link, section } from "./common.js";
import { lineRow } from "./lines.js";

const markRow = ({ points, text, rule }) =>
  make(
    "li",
    { class: "row" },
    make("span", { class: `mark ${points ? "mend" : "ok"}` }, points ? `\u2212${points}` : "\u2713"),
    make("span", { class: "grow" }, text, make("span", { class: "small" }, rule)),
  );

export async function runPage(settings, name) {
  const id = encodeURIComponent(name);
  const [score, marks, lines] = [make("p", { class: "score" }), make("ul"), make("ul", { id: "said" })];
  const draw = async () => {
    const run = await call(`runs/${id}`);
    setText(score, `${run.trainee}: ${run.score} of 100`);
    marks.replaceChildren(...run.marks.map(markRow));
    lines.replaceChildren(...run.lines.map((line) => lineRow(line, [], `runs/${id}/audio`, save)));
    return run;
  };
  const save = async (line, words) => {
    await call(`runs/${id}/correct`, { line, words });
    const run = await draw();
    lines.querySelector(`[data-line="${line}"] .grow`).append(make("strong", { role: "status" }, `Marked again: ${run.score} of 100.`));
  };
  const run = await draw();
  const onward = make("div", { class: "row" }, link("Debrief, with audio", `drills/debrief/${id}`, { class: "button primary" }), link("Back to drills", "#/drills"));
  return [
    make("h1", {}, `${run.drill}, ${run.mode} mode`),
    make("section", { id: "outcome" }, make("h2", {}, "Marks"), score, marks, onward),
    run.lines.length && section("What the trainee said", make("p", {}, "Correct a line that was misheard, and the run is marked again."), lines),
  ];
}
