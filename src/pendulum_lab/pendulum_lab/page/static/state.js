// The header and the health strip: what the lab is doing, in words.

import { byId, element, rounded, setText } from "./dom.js";

const TONES = ["good", "warning", "bad", "quiet"]; // by diagnostic level
const FIGURES = [
  ["rate_hz", "Loop rate", "Hz", "States that the controller answered in the last second"],
  ["round_trip_median_ms", "Round trip", "ms", "From a state to its plan reaching the rig: the median"],
  ["round_trip_max_ms", "Worst trip", "ms", "The longest round trip of the last second"],
  ["lost_ticks", "Lost", "ticks", "States of the last second that the controller never saw"],
  ["saturated_ticks", "Saturated", "ticks", "Ticks of the last second in which the input was limited"],
  ["starved_ticks", "No plan", "ticks", "Ticks of the last second after a plan had run out"],
];

const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function describe({ connected, status, health, problem, swings_up, present, board }) {
  const canEnable = present.includes("controller");
  if (!connected)
    return ["bad", "Disconnected", "The lab has ended or does not answer. This does not stop a rig."];
  if (present.includes("bridge") && board) {
    if (!board.connected) return ["bad", "No board", ""];
    if (["waiting", "seeking"].includes(board.homing)) return ["warning", "Homing", ""];
    if (board.homing !== "homed") return ["warning", "Not homed", "The rig will not drive until it is homed."];
  }
  if (!status)
    return ["quiet", "No signal", problem || health?.message.split(". ")[0] || "No controller is reporting."];
  if (status.phase === "fault") {
    return ["bad", "Fault", `${sentence(status.fault)}.${canEnable ? " Enable clears this." : ""}`];
  }
  if (!status.enabled) return ["quiet", "Stopped", canEnable ? "Press Enable to start." : ""];
  if (status.stand_in) return ["warning", "Standing in", `No command is arriving, so ${status.stand_in} is in charge.`];
  if (status.phase === "balance") return ["good", "Balancing", problem];
  if (status.phase === "swing_up") return ["warning", "Swinging up", problem];
  return ["warning", "Waiting", swings_up ? problem : "Raise the pole by hand and hold it still."];
}

function source({ present, status, board }) {
  if (present.includes("player")) return "Replay";
  if (present.includes("bridge"))
    return `${present.includes("simulation") ? "Emulated" : "Real rig"} ${board?.board ?? ""}`.trim();
  if (present.includes("simulation")) return "Simulated";
  return present.includes("controller") && status ? "Real rig" : "";
}

// What a board on a serial line needs of the user. It gives way while the rig runs. True if it may be enabled.
function showBoard({ present, board, status }) {
  const isOurs = present.includes("bridge") && Boolean(board);
  const isReady = !isOurs || (board.connected && board.homing === "homed");
  byId("board").hidden = !isOurs || (isReady && Boolean(status?.enabled));
  if (isOurs) {
    byId("board").className = isReady ? "quiet" : "warning";
    setText(byId("board-message"), board.message);
    byId("home").hidden = !board.homes_by_switches;
    for (const id of ["confirm-pose", "home"]) byId(id).disabled = !board.connected || board.homing === "seeking";
  }
  return isReady;
}

export function showState(lab) {
  const boardIsReady = showBoard(lab);
  const [tone, phase, explanation] = describe(lab);
  byId("state").className = tone;
  setText(byId("phase"), phase);
  setText(byId("explanation"), explanation);
  byId("explanation").title = explanation;

  const controllable = lab.present.includes("controller");
  document.body.classList.toggle("view-only", lab.connected && !controllable);
  document.body.classList.toggle("stale", !lab.status);
  if (lab.rig) {
    setText(byId("rig-name"), lab.rig.name);
    document.title = `${lab.rig.name} · Pendulum lab`;
    const words = [source(lab), `${rounded(lab.rig.rate_hz, 4)} Hz`, controllable ? "" : "view only"];
    setText(byId("source"), words.filter(Boolean).join(" · "));
  }

  const recording = lab.present.includes("recorder") && Boolean(lab.recorder.recording);
  setText(byId("record"), recording ? "End recording" : "Record");
  byId("record").classList.toggle("recording", recording);
  byId("record").title = recording ? lab.recorder.bag : "";
  byId("record").disabled = !lab.present.includes("recorder");
  byId("tap").disabled = !lab.present.includes("tapper");
  byId("enable").disabled = !controllable || !boardIsReady || !lab.status || lab.status.enabled;
  byId("save").disabled = !(lab.connected && lab.rig);
}

export function showHealth(health) {
  byId("verdict").className = TONES[health?.level] ?? "quiet";
  setText(byId("verdict"), health ? sentence(health.message) : "No report on the loop's health.");
  byId("verdict").title = byId("verdict").textContent;
  const tiles = FIGURES.map(([key, label, unit, title]) => {
    const text = health?.figures[key] ? String(Math.round(10 * health.figures[key]) / 10) : "–";
    const figure = element("dd", { "data-figure": key }, text, element("small", {}, unit));
    return element("div", { title }, element("dt", {}, label), figure);
  });
  byId("figures").replaceChildren(...tiles);
}
