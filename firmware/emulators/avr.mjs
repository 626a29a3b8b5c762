// An Arduino on avr8js, which also counts the cycles of the tick and the interrupts, and the stack's depth.
import { atmega2560, atmega328p } from "./avr_chips.mjs";
import { BYTE_US, EDGE_US } from "./i2c.mjs";

const CYCLES_PER_US = 16;
const RECEIVER_DEPTH = 2; // bytes that the UART holds before it loses one; avr8js holds only one
const STACK_POINTER = 0x5d;
const OUT_MASK = 0xfe0f;
const OUT_TO_SPL = 0xbe0d;
// avr8js takes two cycles to enter an interrupt. The chips take four or five.
const MISSING_ENTRY_CYCLES = 3;

export class Avr {
  constructor(library, image, { chip, tick_address, heap_address }) {
    const layout = (chip === "atmega2560" ? atmega2560 : atmega328p)(library);
    const flash = new Uint16Array(layout.flashBytes / 2).fill(0xffff);
    new Uint8Array(flash.buffer).set(image);
    const cpu = (this.cpu = new library.CPU(flash, layout.ramEnd + 1 - 0x100));
    const hz = CYCLES_PER_US * 1e6;
    this.library = library;
    this.places = layout.pins;
    this.ports = {};
    for (const [name, port] of Object.entries(layout.ports)) this.ports[name] = new library.AVRIOPort(cpu, port);
    for (const timer of layout.timers) new library.AVRTimer(cpu, timer);
    new library.AVRWatchdog(cpu, layout.watchdog, new library.AVRClock(cpu, hz, library.clockConfig));
    this.hasReset = false;
    cpu.reset = () => (this.hasReset = true); // only the watchdog calls it
    this.twi = new library.AVRTWI(cpu, layout.twi, hz);
    // Only the prescaler's two bits can be written.
    cpu.writeHooks[layout.twi.TWSR] = (value, old) => ((cpu.data[layout.twi.TWSR] = (old & 0xf8) | (value & 3)), true);
    this.sent = [];
    this.incoming = [];
    this.uart = new library.AVRUSART(cpu, layout.uart, hz);
    this.uart.onByteTransmit = (byte) => this.sent.push(byte);
    this.received = [];
    this.isReceiving = false;
    const readByte = cpu.readHooks[layout.uart.UDR];
    cpu.readHooks[layout.uart.UDR] = () => {
      const byte = readByte();
      this.received.shift();
      if (this.received.length) this.uart.writeByte(this.received[0], true);
      return byte;
    };
    this.tickWord = tick_address / 2;
    this.heapAddress = heap_address;
    this.lowestStack = layout.ramEnd;
    this.busyBelow = 0; // the stack pointer with which the tick or an interrupt began
    this.busyCycles = 0;
  }

  nowUs() {
    return this.cpu.cycles / CYCLES_PER_US;
  }

  watch(pin, listener) {
    const [name, bit] = this.places[pin];
    const { High, Low } = this.library.PinState;
    this.ports[name].addListener(() => {
      const state = this.ports[name].pinState(+bit);
      listener(state === High ? true : state === Low ? false : null);
    });
  }

  set(pin, level) {
    const [name, bit] = this.places[pin];
    this.ports[name].setPin(+bit, level);
  }

  attach(sda, bus) {
    const twi = this.twi;
    const after = (us, finish) => this.cpu.addClockEvent(finish, Math.round(us * CYCLES_PER_US));
    this.set(sda, true);
    twi.eventHandler = {
      start: () => after(EDGE_US, () => twi.completeStart()),
      stop: () => after(EDGE_US, () => twi.completeStop()),
      connectToSlave: (address) => after(BYTE_US, () => twi.completeConnect(bus.connect(address))),
      writeByte: (byte) => after(BYTE_US, () => twi.completeWrite(bus.write(byte))),
      readByte: () => after(BYTE_US, () => twi.completeRead(bus.read())),
    };
  }

  feed() {
    if (this.isReceiving || !this.incoming.length) return;
    this.isReceiving = true;
    this.cpu.addClockEvent(() => {
      const byte = this.incoming.shift();
      if (this.received.length < RECEIVER_DEPTH && this.received.push(byte) === 1) this.uart.writeByte(byte, true);
      this.isReceiving = false;
      this.feed();
    }, this.uart.cyclesPerChar);
  }

  receive(bytes) {
    if (this.uart.rxEnable) this.incoming.push(...bytes);
    this.feed();
  }

  // A function moves the stack pointer a byte at a time, and between the two it means nothing.
  isHalfMoved(word) {
    const { progMem } = this.cpu;
    return (progMem[word] & OUT_MASK) === OUT_TO_SPL || (progMem[word + 1] & OUT_MASK) === OUT_TO_SPL;
  }

  runUntil(us) {
    const { cpu } = this;
    const { data } = cpu;
    const { avrInstruction } = this.library;
    const end = us * CYCLES_PER_US;
    while (cpu.cycles < end && !this.hasReset) {
      const started = cpu.cycles;
      avrInstruction(cpu);
      const next = cpu.pc;
      let stack = data[STACK_POINTER] | (data[STACK_POINTER + 1] << 8);
      if (this.busyBelow) {
        this.busyCycles += cpu.cycles - started;
        if (stack > this.busyBelow && !this.isHalfMoved(next)) this.busyBelow = 0;
      }
      // A chip runs one more instruction after interrupts come back on, which is how that move is made safe.
      if ((cpu.progMem[next] & OUT_MASK) !== OUT_TO_SPL) cpu.tick();
      if (cpu.pc !== next) {
        cpu.cycles += MISSING_ENTRY_CYCLES;
        this.busyCycles += 2 + MISSING_ENTRY_CYCLES;
        stack = data[STACK_POINTER] | (data[STACK_POINTER + 1] << 8);
      }
      if (!this.busyBelow && (cpu.pc !== next || next === this.tickWord)) this.busyBelow = stack;
      if (stack < this.lowestStack && !this.isHalfMoved(next)) this.lowestStack = stack;
    }
  }

  takeLoad() {
    const busy_us = this.busyCycles / CYCLES_PER_US;
    this.busyCycles = 0;
    return { busy_us, free_ram: this.lowestStack + 1 - this.heapAddress };
  }
}
