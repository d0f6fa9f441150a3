// A stored transmission, to hear and to correct.
import { clock, make } from "./board/dom.js";
import { act, field, form } from "./common.js";

const player = new Audio();

// `sounds` is the address of the audio, and `save` takes the line's number and its true words.
export function lineRow(line, detail, sounds, save) {
  const details = [...detail, line.original !== null && `first recorded as "${line.original}"`].filter(Boolean).join(" \u00B7 ");
  const hear = line.audio && act("\u25B6", () => Object.assign(player, { src: `${sounds}/${line.line}` }).play(), { "aria-label": `Hear line ${line.line}` });
  const edit = () => {
    const words = make("input", { value: line.text, maxlength: 1000 });
    const cancel = act("Cancel", () => row.replaceWith(lineRow(line, detail, sounds, save)));
    row.replaceChildren(...[hear].filter(Boolean), form(() => save(line.line, words.value), field("What was really said", words), make("button", { class: "primary" }, "Save"), cancel));
    row.lastChild.classList.add("grow");
    words.focus();
  };
  const words = make("span", { class: "grow" }, line.text || "(no words)", make("span", { class: "small" }, details));
  const row = make("li", { class: "row", "data-line": line.line }, make("time", {}, clock(line.at)), words, hear, act("Correct", edit, { "aria-label": `Correct line ${line.line}` }));
  return row;
}
