// A drill under way: the briefing, the radio, and the trainee's microphone or keyboard.
import { make, setText, sync } from "./board/dom.js";
import { act, call, complain, field, form, guarded, link, section, upload, whileShown } from "./common.js";

// A word's last sound is still on its way when the finger lifts.
const RELEASE_MS = 250;

function pushToTalk() {
  const key = make("button", { type: "button", class: "huge danger", id: "talk" }, "Hold to talk");
  let [microphone, recorder] = [null, null];
  const press = (event) => {
    if (recorder || key.disabled || event.repeat) return;
    if (!microphone) return complain("The microphone is not open. Allow it in the browser, or type.");
    const pieces = [];
    recorder = new MediaRecorder(microphone);
    recorder.ondataavailable = ({ data }) => pieces.push(data);
    recorder.onstop = guarded(() => upload("drill/speak", {}, new Blob(pieces)).finally(() => (recorder = null)));
    recorder.start();
    setText(key, "On the air");
  };
  const release = () => {
    const held = recorder;
    setText(key, "Hold to talk");
    setTimeout(() => held?.state === "recording" && held.stop(), RELEASE_MS);
  };
  key.addEventListener("pointerdown", (event) => (key.setPointerCapture(event.pointerId), press(event)));
  key.addEventListener("keydown", (event) => event.key === " " && press(event));
  for (const kind of ["pointerup", "pointercancel", "keyup", "blur"]) key.addEventListener(kind, release);
  key.addEventListener("contextmenu", (event) => event.preventDefault());
  const sound = { echoCancellation: false, noiseSuppression: false };
  const open = () => navigator.mediaDevices?.getUserMedia({ audio: sound }).then((stream) => (microphone = stream), () => {});
  return { key, open, close: () => microphone?.getTracks().forEach((track) => track.stop()) };
}

export async function drillPage() {
  await call("drill/state");
  const [briefing, lines, outcome, status] = [make("ul", { id: "briefing" }), make("ul", { id: "lines", tabindex: 0 }), make("div"), make("p", { role: "status", id: "turn" })];
  const [talk, player] = [pushToTalk(), new Audio()];
  const words = make("input", { required: "", maxlength: 1000, autocomplete: "off" });
  const send = make("button", {}, "Send");
  const typing = form(() => call("drill/type", { text: words.value }).then(() => (words.value = "")), field("Or type it", words), send);
  words.addEventListener("keydown", ({ key }) => key === "Enter" && send.disabled && complain("Wait until the radio is quiet, then send it."));
  const captions = make("input", { type: "checkbox" });
  const begin = act("Begin", () => call("drill/begin"), { class: "primary huge" });
  const skip = act("Skip", () => player.dispatchEvent(new Event("ended")));
  const options = make("div", { class: "row" }, make("label", { class: "row grow" }, captions, "Show the radio's words"), skip, act("End the drill", () => call("drill/end")));
  const radio = section("Radio", status, talk.key, typing, options, lines);
  const played = () => new Promise((resolve) => (player.onended = resolve));
  // With no loudspeaker the drill goes on in words.
  const mute = () => (captions.checked = true);
  const line = ({ kind, text }) => make("li", { class: kind }, { you: "You: ", radio: "Radio: ", note: "" }[kind] + text);
  radio.hidden = true;
  talk.open();
  whileShown(briefing, 150, async () => {
    if (outcome.children.length) return;
    const { waits_for: waiting, briefing: told, events, result } = await call("drill/state");
    sync(briefing, told, (text) => make("li", {}, text));
    sync(lines, events.filter((event) => event.kind !== "radio" || captions.checked).reverse().slice(0, 8), line);
    begin.hidden = waiting !== "begin";
    radio.hidden = Boolean(result) || waiting === "begin" || !told.length;
    talk.key.disabled = send.disabled = waiting !== "turn";
    skip.disabled = waiting !== "played";
    setText(status, waiting === "turn" ? "The channel is yours." : "Listen.");
    if (result) talk.close();
    if (result?.error) outcome.replaceChildren(make("p", { class: "warning" }, result.error), link("Back to drills", "#/drills"));
    else if (result && location.hash === "#/drill") location.replace(`#/run/${result.run}`);
    if (waiting !== "played") return;
    player.src = `drill/radio/${events.findLast((event) => event.kind === "radio").number}`;
    const ended = played();
    await player.play().then(() => ended, mute);
    player.pause();
    await call("drill/played").catch(() => {});
  }).then(talk.close);
  return [make("h1", {}, "Drill"), outcome, radio, section("Briefing", briefing, begin)];
}
