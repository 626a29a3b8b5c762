// Runs a board's image with a rig's parts on its pins. pendulum_hardware/emulation/chip.py starts it.
// The first line on stdin is the set-up. Each later one asks for a slice of time, and gets one line back.
import { readFileSync, readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";

import { Avr } from "./avr.mjs";
import { Pico } from "./pico.mjs";
import { Wires } from "./wires.mjs";

function* requests() {
  const buffer = Buffer.alloc(1 << 16);
  let unfinished = "";
  for (let size; (size = readSync(0, buffer)) > 0; ) {
    const lines = (unfinished + buffer.toString("utf8", 0, size)).split("\n");
    unfinished = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}

const incoming = requests();
const setup = incoming.next().value;
const library = createRequire(import.meta.url)(setup.library);
const image = readFileSync(setup.image);
const wires = new Wires(setup, () => new (setup.chip === "rp2040" ? Pico : Avr)(library, image, setup));
try {
  for (const request of incoming) writeSync(1, JSON.stringify(wires.run(request)) + "\n");
} catch (error) {
  if (error.code !== "EPIPE") throw error;
}
