// What is wired to a chip: a step counter, duty meters, quadrature encoders, switches and AS5600s.
import { I2cBus } from "./i2c.mjs";

// The levels of A and B through one cycle, in which A leads.
const PHASES = [[false, false], [true, false], [true, true], [false, true]];
const METERED = ["bridge_in1", "bridge_in2", "bridge_pwm"];
const modulo = (value, size) => ((value % size) + size) % size;

export class Wires {
  constructor(setup, newChip) {
    this.setup = setup;
    this.pins = setup.pins;
    this.newChip = newChip;
    this.counts = null;
    this.restart();
  }

  restart() {
    this.chip = this.newChip();
    this.levels = {}; // of the outputs; null for one that floats
    this.highSince = {};
    this.highFor = {};
    this.steps = 0;
    this.servoUs = 0;
    for (const signal of ["step", "dir", "stepper_enable", "bridge_enable", "servo", ...METERED]) {
      if (signal in this.pins) this.chip.watch(this.pins[signal], (level) => this.hear(signal, level));
    }
    const buses = new Map();
    ["pole", "base"].forEach((part, index) => {
      const sda = this.pins[`${part}_sda`];
      if (sda === undefined) return;
      if (!buses.has(sda)) buses.set(sda, new I2cBus(this.setup.multiplexer));
      buses.get(sda).addSensor(this.setup.channels[index], () => (this.unplugged ? null : this.counts[index]));
    });
    for (const [sda, bus] of buses) this.chip.attach(sda, bus);
    this.isFresh = true;
  }

  hear(signal, level) {
    const wasHigh = this.levels[signal] === true;
    const now = this.chip.nowUs();
    this.levels[signal] = level;
    if (level && !wasHigh) {
      this.highSince[signal] = now;
      if (signal === "step") this.steps += this.levels.dir ? 1 : -1;
    } else if (wasHigh && !level) {
      this.highFor[signal] = (this.highFor[signal] ?? 0) + now - this.highSince[signal];
      if (signal === "servo") this.servoUs = now - this.highSince.servo;
    }
  }

  takeDuty(signal, spanUs) {
    const now = this.chip.nowUs();
    const high = (this.highFor[signal] ?? 0) + (this.levels[signal] ? now - this.highSince[signal] : 0);
    this.highFor[signal] = 0;
    this.highSince[signal] = now;
    return high / spanUs;
  }

  set(signal, level) {
    if (signal in this.pins) this.chip.set(this.pins[signal], level);
  }

  showCount(index, count) {
    const part = index ? "base" : "pole";
    const [a, b] = PHASES[modulo(count, 4)];
    if (!index) this.set("pole_index", modulo(count - this.setup.index_count, this.setup.counts_per_rev) === 0);
    this.set(`${part}_a`, a);
    this.set(`${part}_b`, b);
  }

  // Each encoder's edges are spread evenly over the slice.
  edgesTo(counts, spanUs) {
    const edges = [];
    ["pole_a", "base_a"].forEach((signal, index) => {
      const change = signal in this.pins ? counts[index] - this.counts[index] : 0;
      const size = Math.abs(change);
      for (let edge = 1; edge <= size; edge++) {
        edges.push([((edge - 0.5) * spanUs) / size, index, this.counts[index] + Math.sign(change) * edge]);
      }
    });
    return edges.sort((first, second) => first[0] - second[0]);
  }

  run({ us, counts, switch_level, unplugged, restart, serial }) {
    const byWatchdog = this.chip.hasReset;
    if (restart || byWatchdog) this.restart();
    this.counts ??= counts;
    if (this.isFresh) {
      this.counts.forEach((count, index) => this.showCount(index, count));
      this.dueUs = this.chip.nowUs();
      this.isFresh = false;
    }
    this.unplugged = unplugged;
    this.set("end_switch", switch_level);
    this.set("second_end_switch", switch_level);
    this.chip.receive(Buffer.from(serial, "hex"));
    const edges = this.edgesTo(counts, us);
    this.counts = counts;
    for (const [after, index, count] of edges) {
      this.chip.runUntil(this.dueUs + after);
      this.showCount(index, count);
    }
    this.chip.runUntil((this.dueUs += us));
    const steps = this.steps;
    this.steps = 0;
    return {
      steps,
      duties: METERED.map((signal) => this.takeDuty(signal, us)),
      enable_level: this.levels.stepper_enable ?? this.levels.bridge_enable ?? null,
      servo_us: this.servoUs,
      serial: Buffer.from(this.chip.sent.splice(0)).toString("hex"),
      by_watchdog: byWatchdog,
      ...this.chip.takeLoad(),
    };
  }
}
