// The first run, and later changes to it. Each choice is saved as it is made.
import { byId, make, setText } from "./board/dom.js";
import { act, call, field, form, section, select, whileShown } from "./common.js";
import { unitList } from "./units.js";

const choices = (names, chosen, none = "The computer's default") => [["", none], ...new Set([...names, chosen].filter(Boolean))].map((name) => (Array.isArray(name) ? name : [name, name]));

function feed(settings) {
  const value = settings.input?.includes("://") ? settings.input : "";
  const address = make("input", { value, required: "", maxlength: 300, autocomplete: "off", placeholder: "simplestream://127.0.0.1:9123?talkgroup=4107" });
  const use = () => call("settings", { input: address.value.includes("://") ? address.value : `udp://${address.value}` }).then(() => location.reload());
  const kinds = make("p", {}, "Its kind is udp, rtp, simplestream or rdio. After ? you may give talkgroup, sender, key or rate, joined by &.");
  return make("details", { open: value ? "" : null }, make("summary", {}, "Or take it from a scanner program or gateway"), kinds, form(use, field("Feed address", address), make("button", {}, "Use this feed")));
}

function radio(settings, devices) {
  const [meter, verdict] = [make("meter", { min: -70, max: 0, high: -3, optimum: -20, value: -70, "aria-label": "Input level" }), make("p", { role: "status" })];
  const input = select(choices(devices.input, settings.input), settings.input ?? "", (name) => call("settings", { input: name || null }));
  const node = section("1. The radio", field("Input", input), make("p", {}, "Ask for a radio check. The bar should jump with speech, and never fill."), meter, verdict, feed(settings));
  whileShown(node, 200, async () => {
    const { level, checks: [check] } = await call("check");
    meter.value = level ?? -70;
    setText(verdict, level === null ? "An incident is live. A change applies to the next." : check ? `${check.detail} ${check.ok ? "" : check.remedy}` : "Opening it.");
  });
  return node;
}

function voice(settings, devices) {
  const verdict = make("p", { role: "status" });
  const output = select(choices(devices.output, settings.output), settings.output ?? "", (name) => call("settings", { output: name || null }));
  const hear = act("Hear the voice", async () => {
    const check = await call("voice");
    setText(verdict, `${check.detail} ${check.ok ? "" : check.remedy}`);
  });
  const microphone = select(choices(devices.input, settings.microphone, "None: anyone on the channel can give them"), settings.microphone ?? "", (name) => call("settings", { microphone: name || null }));
  return section("2. The voice", field("Speaker or headset", output), hear, verdict, field("Microphone for spoken orders", microphone));
}

function policy(settings) {
  const options = Object.entries(settings.policies).map(([name, description]) => [name, `${name}: ${description}`]);
  return section("3. Your rules", field("Policy", select(options, settings.policy, (name) => call("settings", { policy: name }))));
}

function computer() {
  const verdict = make("p", { role: "status" });
  const shortcut = act("Put a shortcut on the desktop", async () => setText(verdict, `Wrote ${(await call("shortcut")).path}`));
  const quit = act("Close radiopar", async () => {
    await call("quit");
    byId("page").replaceChildren(make("h1", {}, "radiopar is closed"));
  });
  return section("This computer", make("div", { class: "row" }, shortcut, quit), verdict);
}

export async function setUpPage(settings) {
  const devices = await call("devices");
  const done = act("Done", async () => {
    await call("settings", { set_up: true });
    location.hash = "#/";
  }, { class: "primary" });
  return [make("h1", {}, "Set up"), radio(settings, devices), voice(settings, devices), policy(settings), ...unitList(settings, "4. Your units"), computer(), done];
}
