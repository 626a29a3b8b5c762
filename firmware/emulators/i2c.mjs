// An I²C bus with AS5600s on it, and a TCA9548A before them if it has that one's address.
const AS5600 = 0x36;
const STATUS = 0x0b;
const RAW_ANGLE = 0x0c;
const MAGNET_DETECTED = 0x20;

// A byte and its acknowledgement, at 400 kHz.
export const BYTE_US = 22.5;
export const EDGE_US = 2.5;

export class I2cBus {
  constructor(multiplexer) {
    this.multiplexer = multiplexer;
    this.openChannels = 0;
    this.sensors = [];
  }

  // `read` gives the count, or null while the sensor is unplugged.
  addSensor(channel, read) {
    this.sensors.push({ channel, read, registers: new Uint8Array(256), pointer: 0 });
  }

  connect(address) {
    this.toMultiplexer = this.multiplexer !== 0 && address === this.multiplexer;
    const reached = this.sensors.filter(({ channel }) => !this.multiplexer || this.openChannels & (1 << channel));
    const count = address === AS5600 && reached.length === 1 ? reached[0].read() : null;
    this.sensor = count === null ? null : reached[0];
    this.setsPointer = true;
    this.sensor?.registers.set([MAGNET_DETECTED], STATUS);
    this.sensor?.registers.set([(count >> 8) & 0x0f, count & 0xff], RAW_ANGLE);
    return this.toMultiplexer || this.sensor !== null;
  }

  write(byte) {
    if (this.toMultiplexer) this.openChannels = byte;
    else if (!this.sensor) return false;
    else if (this.setsPointer) this.sensor.pointer = byte;
    else this.sensor.registers[this.sensor.pointer++] = byte;
    this.setsPointer = false;
    return true;
  }

  read() {
    return this.sensor ? this.sensor.registers[this.sensor.pointer++] : 0xff;
  }
}
