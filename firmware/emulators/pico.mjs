// A Raspberry Pi Pico on rp2040js. It starts at the image's vector table, and needs no copy of the boot ROM.
import { BYTE_US, EDGE_US } from "./i2c.mjs";

const CYCLE_NS = 8;
const VECTOR_TABLE = 0x10000100;
const JOINS_TX_FIFO = 1 << 30; // which rp2040js does not heed
const PIO_EVERY_NS = 2000;
// The counters' state machines only poll their pins. After this many cycles they have seen all there is.
const POLLING_DIVIDER = 20;
const POLLING_CYCLES = 40;

export class Pico {
  constructor(library, image) {
    const { rp2040, clock } = new library.Simulator();
    this.library = library;
    this.mcu = rp2040;
    this.clock = clock;
    rp2040.logger = { debug() {}, info() {}, warn() {}, error() {} };
    rp2040.flash.set(image);
    // The SDK asks the ROM for its flash routines. This one's look-up, at 0x40, finds a bare return for each.
    rp2040.bootrom[0x18 / 4] = 0x41;
    rp2040.bootrom[0x40 / 4] = 0x47702043; // movs r0, #0x43; bx lr
    rp2040.core.VTOR = VECTOR_TABLE;
    rp2040.core.SP = rp2040.readUint32(VECTOR_TABLE);
    rp2040.core.PC = rp2040.readUint32(VECTOR_TABLE + 4) & ~1;
    this.hasReset = false;
    rp2040.onBreak = rp2040.findPeripheral(0x40058000).onWatchdogTrigger = () => (this.hasReset = true);
    // rp2040js would run PIO from a timer of the host's, with no regard to its clock.
    for (const block of rp2040.pio) block.run = () => {};
    this.machines = rp2040.pio.flatMap((block) => block.machines.map((machine) => ({ block, machine, ns: 0 })));
    this.pioNs = 0;
    this.sent = [];
    this.usb = new library.USBCDC(rp2040.usbCtrl);
    this.usb.onSerialData = (bytes) => this.sent.push(...bytes);
    this.busyNs = 0;
  }

  nowUs() {
    return this.clock.nanos / 1000;
  }

  watch(pin, listener) {
    const { High, Low } = this.library.GPIOPinState;
    this.mcu.gpio[pin].addListener((state) => listener(state === High ? true : state === Low ? false : null));
  }

  set(pin, level) {
    this.mcu.gpio[pin].setInputValue(level);
  }

  attach(sda, bus) {
    const i2c = this.mcu.i2c[(sda >> 1) % 2];
    const after = (us, finish) => this.clock.createAlarm(finish).schedule(1000 * us);
    this.set(sda, true);
    i2c.onStart = () => after(EDGE_US, () => i2c.completeStart());
    i2c.onStop = () => after(EDGE_US, () => i2c.completeStop());
    i2c.onConnect = (address) => after(BYTE_US, () => i2c.completeConnect(bus.connect(address)));
    i2c.onWriteByte = (byte) => after(BYTE_US, () => i2c.completeWrite(bus.write(byte)));
    i2c.onReadByte = () => after(BYTE_US, () => i2c.completeRead(bus.read()));
  }

  receive(bytes) {
    for (const byte of bytes) this.usb.sendSerialByte(byte);
  }

  runPio() {
    const now = (this.pioNs = this.clock.nanos);
    for (const entry of this.machines) {
      const { block, machine } = entry;
      if (machine.shiftCtrl & JOINS_TX_FIFO && machine.txFIFO.size < 8) machine.txFIFO = new this.library.FIFO(8);
      const divider = machine.clockDivInt + machine.clockDivFrac / 256;
      const cycleNs = CYCLE_NS * divider;
      if (divider < POLLING_DIVIDER) entry.ns = Math.max(entry.ns, now - POLLING_CYCLES * cycleNs);
      while (machine.enabled && entry.ns < now) {
        const before = machine.cycles;
        machine.step();
        block.checkChangedPins();
        entry.ns += cycleNs * Math.max(1, machine.cycles - before);
        if (machine.waiting) break;
      }
      entry.ns = Math.max(entry.ns, now);
    }
  }

  runUntil(us) {
    const { clock } = this;
    const { core } = this.mcu;
    const end = 1000 * us;
    while (clock.nanos < end && !this.hasReset) {
      if (core.waiting) {
        clock.tick(Math.min(end - clock.nanos, clock.nextAlarm ? Math.max(clock.nanosToNextAlarm, 0) : Infinity));
        if (core.waiting) continue;
      } else {
        const spent = CYCLE_NS * core.executeInstruction();
        if (core.IPSR) this.busyNs += spent;
        clock.tick(spent);
      }
      if (clock.nanos - this.pioNs >= PIO_EVERY_NS) this.runPio();
    }
    this.runPio();
  }

  takeLoad() {
    const busy_us = this.busyNs / 1000;
    this.busyNs = 0;
    return { busy_us, free_ram: null };
  }
}
