// The s-plane. Distance from the origin is logarithmic, so that slow and fast poles both show, and angles are
// true, so that a ray is still one damping ratio.

import { element, rem, rounded, svgElement, withMinus } from "./dom.js";

const KNEE_RAD_S = 0.5;
const RINGS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000];
const DAMPINGS = [0.3, 0.5, 0.7, 0.9];
const TRAIL = 40;
const NEGLIGIBLE = 1e-3;

const bend = (size) => Math.log1p(size / KNEE_RAD_S);
const figure = (value) => withMinus(Math.abs(value) < NEGLIGIBLE ? 0 : rounded(value));

function poleTexts(poles) {
  return poles
    .filter(([, imaginary]) => imaginary > -NEGLIGIBLE)
    .map(([real, imaginary]) => figure(real) + (imaginary > NEGLIGIBLE ? ` ± ${figure(imaginary)}j` : ""));
}

function table(loop) {
  if (loop.problem) return [element("p", { class: "reason" }, loop.problem)];
  const row = (label, texts) =>
    element(
      "div",
      {},
      element("span", { class: "label" }, label),
      ...texts.map((text) => element("b", {}, text)),
    );
  const gains = row(
    "Gains K",
    Object.values(loop.gains).map((gain) => withMinus(rounded(gain, 4))),
  );
  gains.title = `u = −K x, for ${Object.keys(loop.gains).join(", ")}`;
  const delay = loop.delay_margin_s === null ? "any" : `${rounded(1000 * loop.delay_margin_s)} ms`;
  const margin = row("Delay margin", [
    { stable: delay, marginal: `${delay}, but marginal: it drifts`, unstable: "none: unstable on this rig" }[
      loop.stability
    ],
  ]);
  margin.title = "The delay that would make this loop unstable without plans";
  return [row("Values", poleTexts(loop.poles)), gains, margin];
}

export class PoleMap {
  constructor(svg, figures) {
    Object.assign(this, { svg, figures, history: [], loop: {} });
    new ResizeObserver(() => this.draw()).observe(svg.parentElement);
  }

  show(loop) {
    const sameRig = String(loop.open_poles) === String(this.loop.open_poles);
    this.history = sameRig && loop.poles ? [this.loop.poles, ...this.history].slice(0, TRAIL) : [];
    this.loop = loop;
    this.figures.replaceChildren(...table(loop));
    this.draw();
  }

  draw() {
    const { poles = [], open_poles: openPoles = [] } = this.loop;
    const { clientWidth: width, clientHeight: height } = this.svg.parentElement;
    const unit = rem();
    const fastest = Math.max(
      ...[poles, openPoles, ...this.history].flat().map((pole) => Math.hypot(...pole)),
    );
    const outer = RINGS.find((ring) => ring >= Math.max(30, fastest)) ?? fastest;
    const [reachY, reachX] = [height / 2 - 1.2 * unit, width / 2 - 1.5 * unit];
    const radius = Math.max(1, Math.min(reachY, reachX));
    const [x0, y0] = [width / 2, height / 2];
    const place = ([real, imaginary]) => {
      const size = Math.hypot(real, imaginary);
      const scale = size && (radius * bend(size)) / bend(outer) / size;
      return [x0 + real * scale, y0 - imaginary * scale];
    };
    const line = ([x1, y1], [x2, y2], kind) => svgElement("line", { x1, y1, x2, y2, class: kind });
    const label = ([x, y], text, anchor) => svgElement("text", { x, y, "text-anchor": anchor }, text);
    const dot = (pole, r, attributes) => {
      const [cx, cy] = place(pole);
      return svgElement("circle", { cx, cy, r, ...attributes });
    };

    const parts = [
      svgElement("path", {
        class: "unstable",
        d: `M${x0} ${y0 - radius}a${radius} ${radius} 0 0 1 0 ${2 * radius}z`,
      }),
      line([x0 - radius, y0], [x0 + radius, y0], "axis"),
      line([x0, y0 - radius], [x0, y0 + radius], "axis"),
      label([x0 + radius / 2, y0 + radius / 2], "unstable", "middle"),
    ];
    for (const ring of RINGS.filter((ring) => ring <= outer)) {
      const r = place([ring, 0])[0] - x0;
      parts.push(dot([0, 0], r, { class: "grid" }));
      const text = ring === outer ? `${ring} rad/s` : String(ring);
      if (ring === outer || outer < 300 || /^10*$/.test(text))
        parts.push(label([x0 + 0.3 * unit, y0 - r - 0.15 * unit], text, "start"));
    }
    for (const damping of DAMPINGS) {
      const [real, imaginary] = [-damping * outer, Math.sqrt(1 - damping ** 2) * outer];
      const [x, y] = place([real, imaginary]);
      parts.push(line([x0, y0], [x, y], "grid"), line([x0, y0], place([real, -imaginary]), "grid"));
      parts.push(
        label(
          [x - 0.2 * unit, y - 0.1 * unit],
          damping === DAMPINGS.at(-1) ? `ζ ${damping}` : damping,
          "end",
        ),
      );
    }
    this.history.forEach((earlier, age) => {
      const opacity = 0.7 * (1 - age / TRAIL);
      parts.push(...earlier.map((pole) => dot(pole, 0.16 * unit, { class: "earlier", opacity })));
    });
    parts.push(...openPoles.map((pole) => dot(pole, 0.3 * unit, { class: "open" })));
    for (const pole of poles) {
      const [[x, y], arm] = [place(pole), 0.4 * unit];
      const d = `M${x - arm} ${y - arm}L${x + arm} ${y + arm}M${x - arm} ${y + arm}L${x + arm} ${y - arm}`;
      parts.push(svgElement("path", { d, class: pole[0] > NEGLIGIBLE ? "closed growing" : "closed" }));
    }
    this.svg.replaceChildren(...parts);
  }
}
