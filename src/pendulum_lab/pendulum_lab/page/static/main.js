// Asks the node for one frame after another, and hands each part to the panel that shows it.

import { showControls } from "./controls.js";
import { byId, setText } from "./dom.js";
import { Plots, WINDOW_S } from "./plots.js";
import { PoleMap } from "./poles.js";
import { ask, notify, saveTuning, settle } from "./requests.js";
import { RigView } from "./rig.js";
import { showHealth, showState } from "./state.js";

const RECONNECT_MS = 1000;
const SILENCE_MS = 3000;

const lab = { connected: false, present: [], groups: [], marks: [], recorder: {} };
let samples = [];
const plots = new Plots(byId("plots"));
const poleMap = new PoleMap(document.querySelector("#poles svg"), byId("loop"));
const rigView = new RigView(document.querySelector("#rig canvas"));

function drawMotion() {
  if (!lab.rig) return;
  plots.show(samples, lab.marks, lab.rig.rate_hz, lab.prediction);
  rigView.show(samples, lab.marks, lab.rig.rate_hz);
  setText(byId("clock"), samples.length ? `${(samples.at(-1).tick / lab.rig.rate_hz).toFixed(1)} s` : "");
}

function update(changed) {
  const failure = changed.recorder?.error;
  if (failure && failure !== lab.recorder.error) notify({ ok: false, message: failure }, "recorder");
  if (changed.status?.enabled === false) settle("stop");
  Object.assign(lab, changed);
  if (changed.rig) rigView.load(lab.rig.urdf);
  if (changed.channels) plots.arrange(lab.channels);
  if (changed.loop) poleMap.show(lab.loop);
  if (changed.groups || changed.present) showControls(lab.groups, lab.present);
  showState(lab);
  showHealth(lab.health);
}

function takeFrame(frame) {
  if (Object.keys(frame.sections).length || !lab.connected) update({ ...frame.sections, connected: true });
  samples = (frame.restarted ? [] : samples).concat(frame.samples);
  const oldest = samples.at(-1)?.tick - (WINDOW_S + 0.1) * (lab.rig?.rate_hz ?? 0);
  samples = samples.filter((sample) => sample.tick >= oldest);
  if (frame.samples.length || frame.sections.channels || frame.sections.marks) drawMotion();
}

function connect() {
  const socket = new WebSocket(`ws://${location.host}/frames`);
  let silence;
  const lose = () => update({ connected: false, present: [], status: null, health: null });
  const askForFrame = () => {
    if (socket.readyState !== WebSocket.OPEN) return;
    socket.send("");
    // A node that hangs keeps its socket open. Starting afresh gets every section again.
    silence = setTimeout(() => (lose(), socket.close()), SILENCE_MS);
  };
  socket.onopen = askForFrame;
  socket.onmessage = (message) => {
    clearTimeout(silence);
    requestAnimationFrame(askForFrame);
    takeFrame(JSON.parse(message.data));
  };
  socket.onclose = () => {
    clearTimeout(silence);
    lose();
    setTimeout(connect, RECONNECT_MS);
  };
}

// A button takes no second press while its first is unanswered.
function onPress(id, action) {
  const button = byId(id);
  button.addEventListener("click", async () => {
    if (button.ariaDisabled === "true") return;
    button.ariaDisabled = "true";
    await action().finally(() => (button.ariaDisabled = "false"));
  });
}

const tellIfRefused = (answer) => answer.ok || notify(answer);
onPress("enable", () => ask("enable", { stops: lab.stops }).then(tellIfRefused));
onPress("confirm-pose", () => ask("confirm_pose").then(notify));
onPress("home", () => ask("home", { stops: lab.stops }).then(notify));
onPress("tap", () => ask("tap").then(tellIfRefused));
onPress("record", async () => {
  const [action, done] = lab.recorder.recording
    ? ["stop_recording", "Saved"]
    : ["start_recording", "Recording to"];
  const answer = await ask(action);
  notify(answer.ok ? { ok: true, message: `${done} ${answer.message}` } : answer);
});
onPress("save", () => saveTuning(lab.rig.name));

byId("hold").addEventListener("click", () => {
  plots.held = !plots.held;
  byId("hold").setAttribute("aria-pressed", plots.held);
  drawMotion();
});

byId("theme").addEventListener("click", () => {
  localStorage.setItem("light", document.documentElement.classList.toggle("light"));
  plots.rebuild();
  drawMotion();
});

document.documentElement.classList.toggle("light", localStorage.getItem("light") === "true");
new ResizeObserver(() => {
  plots.rebuild();
  poleMap.draw();
  drawMotion();
}).observe(byId("plots"));
connect();
