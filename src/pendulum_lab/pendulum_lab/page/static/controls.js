// One editor for each parameter that the node offers. The node's value is always what is shown in the end.

import { byId, element, rounded } from "./dom.js";
import { change } from "./requests.js";

const SLIDER_STEPS = 200;
// How long an accepted value is shown before the node's own word on it must have come.
const ECHO_MS = 1000;

// Each editor gives its elements, and `show` to put a value in them.
function numberEditor(spec, row) {
  const bend = (value) => Math.asinh(value / spec.knee);
  const [from, span] = [bend(spec.low), bend(spec.high) - bend(spec.low)];
  const slider = element("input", {
    type: "range",
    min: 0,
    max: SLIDER_STEPS,
    "aria-label": `${spec.name} slider`,
  });
  const field = element("input", { type: "text", id: row.id, autocomplete: "off", spellcheck: "false" });
  let typing = false;

  function sliderValue() {
    const share = slider.valueAsNumber / SLIDER_STEPS;
    if (share === 0 || share === 1) return share ? spec.high : spec.low;
    const value = spec.knee * Math.sinh(from + share * span);
    if (Math.abs(value) < 1e-9 * spec.knee) return 0;
    return Math.min(spec.high, Math.max(spec.low, spec.whole ? Math.round(value) : rounded(value)));
  }

  if (spec.whole) Object.assign(slider, { min: spec.low, max: spec.high });
  slider.addEventListener("input", () => {
    field.value = spec.whole ? slider.value : sliderValue();
    row.send(field.value);
  });
  slider.addEventListener("pointerdown", () => row.hold());
  field.addEventListener("input", () => (typing = true));
  field.addEventListener("blur", () => (typing = false));
  field.addEventListener("change", () => {
    typing = false;
    row.send(field.value.trim());
  });
  field.title = `From ${rounded(spec.low, 4)} to ${rounded(spec.high, 4)} ${spec.unit}`.trim();
  const show = (value) => {
    if (!typing) field.value = rounded(value, 6);
    slider.value = spec.whole ? value : ((bend(value) - from) / span) * SLIDER_STEPS;
  };
  return { parts: [field, slider], show };
}

function choiceEditor(spec, row) {
  const buttons = spec.choices.map((choice) =>
    element("button", { value: choice }, choice.replaceAll("_", " ")),
  );
  for (const button of buttons) button.addEventListener("click", () => row.send(button.value));
  const show = (value) =>
    buttons.forEach((button) => button.setAttribute("aria-pressed", button.value === value));
  return {
    parts: [element("div", { class: "choices", role: "group", "aria-label": spec.name }, ...buttons)],
    show,
  };
}

function inputEditor(type, property) {
  return (_, row) => {
    const input = element("input", { type, id: row.id });
    input.addEventListener("change", () => row.send(input[property]));
    return { parts: [input], show: (value) => (input[property] = value) };
  };
}

const EDITORS = {
  number: numberEditor,
  choice: choiceEditor,
  switch: inputEditor("checkbox", "checked"),
  text: inputEditor("text", "value"),
};

class Row {
  constructor(spec) {
    this.id = `parameter-${spec.name}`;
    this.editor = EDITORS[spec.form](spec, this);
    this.reason = element("p", { class: "reason", role: "alert" });
    this.reset = element("button", { class: "reset", title: `Back to the default, ${spec.default}` }, "↺");
    this.reset.addEventListener("click", () => this.send(spec.default));
    const label = element("label", { for: this.id }, spec.name);
    if (spec.unit) label.append(" ", element("small", { "aria-hidden": "true" }, spec.unit));
    const help = element("p", { class: "help" }, spec.description);
    const attributes = { class: `control ${spec.form}`, "data-name": spec.name };
    this.element = element(
      "fieldset",
      attributes,
      label,
      this.reset,
      ...this.editor.parts,
      help,
      this.reason,
    );
  }

  update(spec, enabled) {
    if (this.spec?.value !== spec.value && !this.held && !this.unanswered) this.reason.textContent = "";
    this.spec = spec;
    this.element.disabled = !enabled;
    this.reset.hidden = spec.value === spec.default;
    this.settle();
  }

  settle() {
    if (!this.held && !this.unanswered) this.editor.show(this.spec.value);
  }

  // A slider stays under the hand that drags it.
  hold() {
    this.held = true;
    const ended = new AbortController();
    for (const type of ["pointerup", "pointercancel"]) {
      const release = () => {
        ended.abort();
        this.held = false;
        this.settle();
      };
      window.addEventListener(type, release, { signal: ended.signal });
    }
  }

  send(value) {
    this.unanswered = true;
    clearTimeout(this.echo);
    change(this.spec.node, this.spec.name, value, (answer) => {
      this.reason.textContent = answer.ok ? "" : answer.message;
      this.unanswered = false;
      this.echo = setTimeout(() => this.settle(), answer.ok ? ECHO_MS : 0);
    });
  }
}

const rows = new Map();
const folds = new Map();
const tabs = new Map();
let chosenSheet = "Law";

function rowFor(spec, enabled) {
  const key = JSON.stringify({ ...spec, value: null });
  if (!rows.has(key)) rows.set(key, new Row(spec));
  rows.get(key).update(spec, enabled);
  return rows.get(key).element;
}

// Elements that stay are not moved, because that would take the focus and end a drag.
function arrange(parent, wanted) {
  for (const child of [...parent.children]) if (!wanted.includes(child)) child.remove();
  wanted.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

function showSheet(name) {
  chosenSheet = name;
  for (const [sheet, tab] of tabs) tab.setAttribute("aria-pressed", sheet === name);
  for (const fold of folds.values()) fold.hidden = ![name, ""].includes(fold.dataset.sheet);
}

function tabFor(sheet) {
  if (!tabs.has(sheet)) {
    tabs.set(sheet, element("button", {}, sheet));
    tabs.get(sheet).addEventListener("click", () => showSheet(sheet));
  }
  return tabs.get(sheet);
}

export function showControls(groups, present) {
  const shown = groups.map(({ sheet, title, controls }) => {
    const siblings = groups.filter((group) => group.sheet === sheet);
    if (!folds.has(title))
      folds.set(title, element("details", { "data-sheet": sheet }, element("summary", {}, title)));
    const fold = folds.get(title);
    fold.firstChild.hidden = siblings.length === 1;
    if (fold.firstChild.hidden || (!fold.isConnected && siblings[0].title === title)) fold.open = true;
    arrange(fold, [fold.firstChild, ...controls.map((spec) => rowFor(spec, present.includes(spec.node)))]);
    return fold;
  });
  arrange(
    byId("pinned"),
    shown.filter((fold) => !fold.dataset.sheet),
  );
  arrange(
    byId("groups"),
    shown.filter((fold) => fold.dataset.sheet),
  );
  arrange(byId("sheets"), [...new Set(groups.map(({ sheet }) => sheet).filter(Boolean))].map(tabFor));
  showSheet(chosenSheet);
}
