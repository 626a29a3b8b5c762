// The scrolling plots, on the rig's own time.

import { colour, element, font, rem, rounded, setText, withMinus } from "./dom.js";

export const WINDOW_S = 10;
const AHEAD_S = 1;
const GAP_S = 0.5;
const COLOURS = ["pole", "base", "input"];

// Ranges move in steps, so that the size of a response can be compared with the one before it.
function roundUp(size, unit) {
  if (unit === "°" && size > 50) return size > 90 ? 180 : 90;
  const decade = 10 ** Math.floor(Math.log10(size));
  return rounded(decade * [1, 2, 3, 5, 10].find((step) => step * decade >= size * (1 - 1e-9)));
}

function series(channel, samples, rate) {
  const [times, values, references] = [[], [], []];
  samples.forEach((sample, index) => {
    const [value, before] = [sample[channel.signal], samples[index - 1] ?? sample];
    const wrapped = channel.signal === "pole_angle" && Math.abs(value - before.pole_angle) > Math.PI;
    if (wrapped || sample.tick - before.tick > GAP_S * rate) {
      times.push((sample.tick - 0.5) / rate);
      values.push(null);
      references.push(null);
    }
    times.push(sample.tick / rate);
    values.push(value === null ? null : value * channel.scale);
    references.push(sample.tracked === channel.signal ? sample.reference * channel.scale : null);
  });
  return [times, references, values];
}

// uPlot's own path clips its gaps, which leaves a ghost of the jump where the angle wraps.
function brokenLine(plot, index) {
  const stroke = new Path2D();
  plot.data[index].forEach((value, i, values) => {
    if (value === null) return;
    const point = [plot.valToPos(plot.data[0][i], "x", true), plot.valToPos(value, "y", true)];
    stroke[values[i - 1] === null ? "moveTo" : "lineTo"](...point);
  });
  return { stroke };
}

class Plot {
  constructor(channel, index, isLast, container) {
    Object.assign(this, { channel, isFirst: index === 0, isLast, tint: COLOURS[index], marks: [], size: 1 });
    this.readout = element("output", { "aria-live": "off" });
    this.key = element("span", { class: "aside", hidden: "" }, "╌ reference");
    this.aheadKey = element("span", { class: "aside", hidden: "" }, "┈ predicted");
    this.ahead = [];
    this.stage = element("div", { class: "stage" });
    const reading = element("span", { class: "reading" }, this.readout, element("small", {}, channel.unit));
    const title = element("span", { class: "title" }, channel.title);
    const heading = element("h2", {}, title, reading, this.key, this.aheadKey);
    container.append(
      element("div", { class: `plot ${this.tint}`, "data-signal": channel.signal }, heading, this.stage),
    );
  }

  build() {
    const unit = rem();
    const axis = { stroke: colour("muted"), font: font(0.9 * unit), ticks: { show: false }, gap: 0.4 * unit };
    const grid = { stroke: colour("grid"), width: 1 };
    const line = { points: { show: false }, pxAlign: false, paths: brokenLine };
    const options = {
      width: this.stage.clientWidth,
      height: this.stage.clientHeight,
      padding: [0.6 * unit, unit, this.isLast ? 0 : 0.6 * unit, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false }, points: { show: false }, sync: { key: "time" } },
      scales: {
        x: { time: false, range: (_, __, newest) => [(newest ?? 0) - WINDOW_S, (newest ?? 0) + AHEAD_S] },
        y: { range: () => [-this.size, this.size] },
      },
      axes: [
        {
          ...axis,
          grid,
          size: this.isLast ? 1.7 * unit : 0,
          incrs: [1, 2, 5],
          space: 3.4 * unit,
          values: (_, times) => times.map((time) => (this.isLast && time >= 0 ? `${time} s` : "")),
        },
        {
          ...axis,
          grid,
          size: 3.6 * unit,
          splits: () => [-1, -0.5, 0, 0.5, 1].map((share) => share * this.size),
          values: (_, values) => values.map((value) => withMinus(rounded(value))),
        },
      ],
      series: [
        {},
        { ...line, stroke: colour("text"), width: 0.1 * unit, dash: [0.5 * unit, 0.4 * unit] },
        { ...line, stroke: colour(this.tint), width: 0.16 * unit },
      ],
      hooks: {
        drawAxes: [(plot) => this.drawMarks(plot)],
        draw: [(plot) => this.drawPrediction(plot)],
        setCursor: [() => this.showReading()],
      },
    };
    this.plot?.destroy();
    this.plot = new uPlot(options, this.plot?.data ?? [[], [], []], this.stage);
  }

  show(samples, marks, rate, prediction) {
    const ahead = prediction?.[this.channel.signal] ?? [];
    this.ahead = ahead.map((value, index) => [prediction.tick / rate + index * prediction.step_s, value]);
    this.aheadKey.hidden = !this.isFirst || !ahead.length;
    const data = series(this.channel, samples, rate);
    const { least, unit } = this.channel;
    this.size = roundUp(Math.max(least, ...data[1].map(Math.abs), ...data[2].map(Math.abs)), unit);
    this.marks = marks.map((mark) => ({ ...mark, time: mark.tick / rate }));
    this.key.hidden = data[1].every((value) => value === null);
    this.plot.setData(data);
    this.showReading();
  }

  // The value under the cursor, or else the newest.
  showReading() {
    if (!this.plot) return;
    const value = this.plot.data[2].at(this.plot.cursor.idx ?? -1);
    const decimals = Math.min(3, Math.max(0, 2 - Math.floor(Math.log10(this.channel.least))));
    setText(this.readout, value == null ? "–" : withMinus(Number(value.toFixed(decimals)).toFixed(decimals)));
  }

  drawPrediction(plot) {
    const { ctx, bbox } = plot;
    const unit = rem() * devicePixelRatio;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    Object.assign(ctx, { strokeStyle: colour(this.tint), lineWidth: 0.14 * unit });
    ctx.setLineDash([0.15 * unit, 0.2 * unit]);
    ctx.beginPath();
    this.ahead.forEach(([time, value], index) => {
      const wrapped = this.channel.signal === "pole_angle" && Math.abs(value - this.ahead[index - 1]?.[1]) > Math.PI;
      const point = [plot.valToPos(time, "x", true), plot.valToPos(value * this.channel.scale, "y", true)];
      ctx[wrapped ? "moveTo" : "lineTo"](...point);
    });
    ctx.stroke();
    ctx.restore();
  }

  // Newest first: of a dragged slider's many changes, the last is the one to name.
  drawMarks(plot) {
    const { ctx, bbox } = plot;
    const unit = rem() * devicePixelRatio;
    const free = { tap: Infinity, change: Infinity };
    ctx.save();
    Object.assign(ctx, {
      font: font(0.85 * unit),
      textAlign: "right",
      textBaseline: "top",
      lineWidth: 0.08 * unit,
    });
    for (const mark of [...this.marks].sort((a, b) => b.time - a.time)) {
      const x = plot.valToPos(mark.time, "x", true);
      if (x < bbox.left || (mark.kind === "change" && x > free.change)) continue;
      ctx.strokeStyle = ctx.fillStyle = colour(mark.kind === "tap" ? "tap" : "muted");
      ctx.beginPath();
      ctx.moveTo(x, bbox.top);
      ctx.lineTo(x, bbox.top + bbox.height);
      ctx.stroke();
      if (x > free[mark.kind]) continue;
      free[mark.kind] = x - ctx.measureText(mark.text).width - 0.8 * unit;
      const y = mark.kind === "tap" ? bbox.top + 0.3 * unit : bbox.top + bbox.height - 1.1 * unit;
      if (this.isFirst && free[mark.kind] > bbox.left) ctx.fillText(mark.text, x - 0.4 * unit, y);
    }
    ctx.restore();
  }
}

export class Plots {
  constructor(container) {
    Object.assign(this, { container, plots: [], held: false });
  }

  arrange(channels) {
    for (const { plot } of this.plots) plot.destroy();
    this.container.replaceChildren();
    this.plots = channels.map(
      (channel, i) => new Plot(channel, i, i === channels.length - 1, this.container),
    );
    this.rebuild();
  }

  // uPlot takes its sizes and colours once.
  rebuild() {
    for (const plot of this.plots) plot.build();
    if (this.shown) for (const plot of this.plots) plot.show(...this.shown);
  }

  show(...shown) {
    if (this.held) return;
    this.shown = shown;
    for (const plot of this.plots) plot.show(...shown);
  }
}
