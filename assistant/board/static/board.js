// The connection. The page counts as live only while packets keep coming.
import { byId, chosenTheme, clock, setText } from "./dom.js";
import { wireDialogs } from "./dialogs.js";
import { closeDialog } from "./orders.js";
import { render } from "./render.js";

const SILENCE_MS = 2500;
const RETRY_MS = 1000;
let source = null;
let watchdog = null;
let lastTime = null;
let lastPacket = 0;
let stored = false;

function showTrouble(text, offline) {
  setText(byId("trouble"), text);
  document.body.classList.toggle("offline", offline);
  document.title = `${offline ? "NOT LIVE: " : ""}radiopar command board`;
  for (const node of [byId("orders"), byId("columns")]) node.inert = offline;
  if (!offline) return;
  setText(byId("mode"), "Not live");
  closeDialog();
}

async function sayIfEnded() {
  const inApp = document.body.classList.contains("in-app");
  if (inApp && (await fetch("state").catch(() => ({}))).status === 404) showTrouble("THIS INCIDENT HAS ENDED. This board is NOT LIVE. Tap Home.", true);
}

function lose() {
  source?.close();
  clearTimeout(watchdog);
  const since = lastTime === null ? "" : ` What is shown is from ${clock(lastTime)}.`;
  showTrouble(`CONNECTION LOST. This board is NOT LIVE.${since} Reconnecting\u2026`, true);
  sayIfEnded();
  watchdog = setTimeout(connect, RETRY_MS);
}

function show(packet) {
  const { board } = packet;
  if (!board) return;
  render(packet);
  lastTime = board.now;
  if (packet.frozen) return showTrouble("THE ASSISTANT IS NOT RESPONDING. This board is NOT LIVE.", true);
  const deaf = board.health && !board.health.hearing;
  showTrouble([deaf && "NOT HEARING THE RADIO.", ...board.faults].filter(Boolean).join(" "), false);
  document.body.classList.toggle("deaf", Boolean(deaf));
}

function expectPacket() {
  clearTimeout(watchdog);
  lastPacket = Date.now();
  watchdog = setTimeout(lose, SILENCE_MS);
}

function connect() {
  source = new EventSource("events");
  expectPacket();
  source.onerror = lose;
  source.onmessage = (event) => {
    const packet = JSON.parse(event.data);
    expectPacket();
    show(packet);
    if (packet.mode === "stored" && packet.board?.end !== undefined) showSlider(packet.board.end);
  };
}

function showSlider(end) {
  stored = true;
  source.close();
  clearTimeout(watchdog);
  const slider = byId("slider");
  slider.max = Math.ceil(end);
  slider.value = slider.max;
  byId("slider-row").hidden = false;
  slider.oninput = async () => {
    const wanted = slider.value;
    slider.setAttribute("aria-valuetext", clock(wanted));
    try {
      const packet = await (await fetch(`state?at=${wanted}`)).json();
      if (wanted === slider.value) show(packet);
    } catch {
      lose();
    }
  };
}

function setTheme(night) {
  document.documentElement.dataset.theme = night ? "night" : "day";
  setText(byId("theme"), night ? "Day" : "Night");
}

setTheme(chosenTheme() === "night");
byId("theme").addEventListener("click", () => {
  setTheme(document.documentElement.dataset.theme !== "night");
  localStorage.theme = document.documentElement.dataset.theme;
});
// A sleeping tablet stops its timers, so on waking it must not trust what it last drew.
document.addEventListener("visibilitychange", () => stored || Date.now() - lastPacket < SILENCE_MS || lose());
wireDialogs();
connect();
