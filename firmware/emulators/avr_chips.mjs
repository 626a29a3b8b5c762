// The two chips for avr8js, from their data sheets, with Arduino's pin numbers. Vectors are word addresses.
const places = (text) => text.split(" ");

export function atmega328p(avr) {
  return {
    flashBytes: 32 * 1024,
    ramEnd: 0x8ff,
    pins: places("D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5"),
    ports: { B: avr.portBConfig, C: avr.portCConfig, D: avr.portDConfig },
    timers: [avr.timer0Config, avr.timer1Config, avr.timer2Config],
    uart: avr.usart0Config,
    twi: avr.twiConfig,
    watchdog: avr.watchdogConfig,
  };
}

export function atmega2560(avr) {
  const port = (name, more) => ({ ...avr[`port${name}Config`], pinChange: null, externalInterrupts: [], ...more });
  const own = (index) => ({
    ...avr.INT0,
    EICR: index < 4 ? 0x69 : 0x6a,
    index,
    iscOffset: 2 * (index % 4),
    interrupt: 0x02 + 2 * index,
  });
  const shared = (group, more) => ({
    pinChange: { ...avr[`PCINT${group}`], pinChangeInterrupt: 0x12 + 2 * group, ...more },
  });
  const outputs = (text) => {
    const pins = places(text).map(([name, bit], index) => [
      [`compPort${"ABC"[index]}`, avr[`port${name}Config`].PORT],
      [`compPin${"ABC"[index]}`, +bit],
    ]);
    return { ...Object.fromEntries(pins.flat()), externalClockPort: 0 };
  };
  const narrow = (timer, vector, pins) => ({
    ...timer,
    ...outputs(pins),
    compAInterrupt: vector,
    compBInterrupt: vector + 2,
    ovfInterrupt: vector + 4,
  });
  const wide = (number, control, vector, pins) => ({
    ...avr.timer1Config,
    ...outputs(pins),
    captureInterrupt: vector,
    compAInterrupt: vector + 2,
    compBInterrupt: vector + 4,
    compCInterrupt: vector + 6,
    ovfInterrupt: vector + 8,
    TIFR: 0x35 + number,
    TIMSK: 0x6e + number,
    TCCRA: control,
    TCCRB: control + 1,
    TCCRC: control + 2,
    TCNT: control + 4,
    ICR: control + 6,
    OCRA: control + 8,
    OCRB: control + 10,
    OCRC: control + 12,
    OCFC: 8,
    OCIEC: 8,
  });
  return {
    flashBytes: 256 * 1024,
    ramEnd: 0x21ff,
    pins: places(
      "E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0 A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 C3 " +
        "C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0 F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7",
    ),
    ports: {
      ...Object.fromEntries([..."ACFGHL"].map((name) => [name, port(name)])),
      B: port("B", shared(0)),
      D: port("D", { externalInterrupts: [0, 1, 2, 3].map(own) }),
      E: port("E", { externalInterrupts: [null, null, null, null, own(4), own(5)] }),
      J: port("J", shared(1, { mask: 0x7f, offset: 1 })),
      K: port("K", shared(2)),
    },
    timers: [
      narrow(avr.timer0Config, 0x2a, "B7 G5"),
      wide(1, 0x80, 0x20, "B5 B6 B7"),
      narrow(avr.timer2Config, 0x1a, "B4 H6"),
      wide(3, 0x90, 0x3e, "E3 E4 E5"),
      wide(4, 0xa0, 0x52, "H3 H4 H5"),
      wide(5, 0x120, 0x5c, "L3 L4 L5"),
    ],
    uart: {
      ...avr.usart0Config,
      rxCompleteInterrupt: 0x32,
      dataRegisterEmptyInterrupt: 0x34,
      txCompleteInterrupt: 0x36,
    },
    twi: { ...avr.twiConfig, twiInterrupt: 0x4e },
    watchdog: { ...avr.watchdogConfig, watchdogInterrupt: 0x18 },
  };
}
