// The panels on one axis of time, with the zoom, the cursor and the read-out that they share.
"use strict";

const HINTS = [
  "Point at a frame to read it; click to keep it.",
  "Drag to zoom, Shift-drag to pan, double-click for all.",
];

class Timeline {
  constructor(shown) {
    this.shown = shown;
    this.whole = {
      from: Math.min(...shown.map(run => run.start)),
      to: Math.max(...shown.map(run => run.end)),
    };
    this.view = {...this.whole};
    this.binS = Math.min(...shown.map(run => run.binFrames * run.frameS));
    this.losses = shown.flatMap(run => run.losses).sort((a, b) => a.from - b.from);
    this.pinned = null; // the moment that the cursor goes back to when the pointer leaves
    this.onView = [];

    this.panels = panelsOf(shown).map(panel => ({
      ...panel,
      canvas: el("canvas", {style: `height: ${panel.height}px`}),
      keys: (panel.keys ?? []).map(key => ({...key, output: el("output", {"aria-live": "off"})})),
    }));
    this.cursor = el("div.cursor", {hidden: true});
    this.selection = el("div.selection", {hidden: true});
    this.readout = el("div.readout");
    this.plots = el(
      "div.plots",
      {tabIndex: 0, role: "group", "aria-label": "Charts. Arrows pan, plus and minus zoom."},
      this.panels.map(panel => [Timeline.legend(panel), panel.canvas]),
      this.selection,
      this.cursor,
    );
    this.element = el(
      "section.card.timeline",
      this.toolbar(),
      this.readout,
      this.plots,
      this.footnote(),
    );
    this.listen();
    keepDrawn(this.plots, () => this.draw());
  }

  static legend({title, keys}) {
    return (
      title &&
      el(
        "div.row.legend",
        el("h3", title),
        keys.map(key =>
          el("span", key.colour && swatch(key.colour), el("span.muted", key.label), key.output),
        ),
      )
    );
  }

  toolbar() {
    const button = (text, title, onclick) => el("button", {title, onclick}, text);
    this.range = el("span.note.fill");
    this.buttons = {
      earlier: button("‹ Loss", "The lost frames before (p)", () => this.visitLoss(-1)),
      later: button("Loss ›", "The next lost frames (n)", () => this.visitLoss(1)),
      closer: button("+", "Zoom in (+)", () => this.zoom(0.5)),
      wider: button("−", "Zoom out (-)", () => this.zoom(2)),
      all: button("All", "The whole run (0)", () => this.reset()),
    };
    return el("div.row.toolbar", el("h2", "Timeline"), this.range, Object.values(this.buttons));
  }

  footnote() {
    const sampled = ["scripted", "phase_jump", "message"].filter(kind =>
      this.shown.some(run => run.thinned.some(one => one.kind === kind)),
    );
    const most = Math.max(...this.shown.map(run => run.binFrames));
    return el(
      "p.note",
      "Time is when a frame was sent. Dashed levels are the SNR that each mode needs. ",
      "A band spans the least and greatest values under a line. ",
      sampled.length > 0 && `Only a sample is marked of: ${sampled.map(eventName).join(", ")}. `,
      most > 1 && [
        `A point holds ${most} frames; `,
        el("code", "fadelink report --from TIME --to TIME"),
        " shows a part frame by frame.",
      ],
    );
  }

  // The view keeps its length if it can, and stays within the runs.
  setView(from, to) {
    const {whole} = this,
      span = Math.min(Math.max(to - from, 8 * this.binS), whole.to - whole.from);
    from = clamp((from + to - span) / 2, whole.from, whole.to - span);
    this.view = {from, to: from + span};
    this.draw();
    for (const listener of this.onView) listener(this.view);
  }

  get span() {
    return this.view.to - this.view.from;
  }

  reset() {
    this.pinned = null;
    this.setView(this.whole.from, this.whole.to);
  }

  zoom(factor, about = this.holds(this.pinned) ? this.pinned : this.view.from + this.span / 2) {
    if (factor < 1 && this.buttons.closer.disabled) return;
    this.setView(
      about - (about - this.view.from) * factor,
      about + (this.view.to - about) * factor,
    );
  }

  pan(by) {
    this.setView(this.view.from + by, this.view.to + by);
  }
  holds(time) {
    return time !== null && time >= this.view.from && time <= this.view.to;
  }

  reveal(from, to, pinned = null) {
    this.pinned = pinned;
    this.setView(from, to);
    this.element.scrollIntoView({block: "nearest"});
  }

  revealMoment(time, length = 0) {
    const margin = Math.max(40 * this.binS, length);
    this.reveal(time - margin, time + length + margin, time);
  }

  nextLoss(direction) {
    const now = this.holds(this.pinned)
      ? this.pinned
      : direction > 0
        ? this.view.from - 1e-9
        : this.view.to;
    return direction > 0
      ? this.losses.find(loss => loss.from > now)
      : this.losses.findLast(loss => loss.from < now);
  }

  visitLoss(direction) {
    const loss = this.nextLoss(direction);
    if (loss) this.revealMoment(loss.from, loss.to - loss.from);
  }

  draw() {
    const width = this.plots.clientWidth,
      {view, buttons} = this;
    if (!width) return;
    const left = width < 600 ? 76 : 80,
      right = width - (width < 600 ? 2 : 74);
    const x = (this.x = linearScale(view.from, view.to, left, right));
    for (const {canvas, height, draw} of this.panels)
      draw({context: freshContext(canvas), view, x, left, right, height});

    const time = value =>
      rounded(Number(value.toFixed(clamp(3 - Math.floor(Math.log10(this.span)), 0, 9))), 12);
    this.range.textContent = `${time(view.from)} to ${time(view.to)} s`;
    buttons.earlier.disabled = !this.nextLoss(-1);
    buttons.later.disabled = !this.nextLoss(1);
    buttons.closer.disabled = this.span < 8.001 * this.binS;
    buttons.wider.disabled = buttons.all.disabled =
      this.span > 0.999999 * (this.whole.to - this.whole.from);
    this.read(this.pinned);
  }

  read(time) {
    const reading = this.holds(time);
    this.cursor.hidden = !reading;
    for (const key of this.panels.flatMap(panel => panel.keys))
      key.output.textContent = reading ? key.read(time) : "";
    if (!reading) return this.readout.replaceChildren(...HINTS.map(hint => el("div.muted", hint)));
    this.cursor.style.left = `${this.x(time)}px`;
    const [run] = this.shown;
    this.readout.replaceChildren(
      ...(this.shown.length > 1
        ? [
            el("div", el("b", seconds(time))),
            el(
              "div",
              this.shown.map(one => el("span.fate", runLabel(one), " ", fateAt(one, time))),
            ),
          ]
        : [el("div", frameAt(run, time)), el("div", this.eventNear(run, time))]),
    );
  }

  // The script's events come first: the decisions that follow one are usually many.
  eventNear(run, time) {
    const distance = event => Math.abs(this.x(event.at) - this.x(time));
    const reach = Math.max(5, this.x(run.frameS) - this.x(0));
    const rank = event => distance(event) + (event.source === "timeline" ? 0 : reach);
    const [event] = run.events
      .filter(one => distance(one) < reach)
      .sort((a, b) => rank(a) - rank(b));
    return (
      event && [
        swatch(eventColour(event.kind)),
        `${eventName(event.kind)}: ${event.detail} `,
        el("span.muted", event.reason),
      ]
    );
  }

  timeUnder(pointer) {
    const time = this.x.invert(pointer.clientX - this.plots.getBoundingClientRect().left);
    return clamp(time, this.view.from, this.view.to - 1e-6 * this.span);
  }

  // A lost frame may be far narrower than a pixel, so the cursor is drawn to one that is near.
  snapped(time) {
    const reach = this.x.invert(3) - this.x.invert(0);
    if (this.losses.some(loss => time >= loss.from && time < loss.to)) return time;
    const [near] = this.losses
      .filter(loss => loss.to - loss.from < reach && Math.abs(loss.from - time) < reach)
      .sort((a, b) => Math.abs(a.from - time) - Math.abs(b.from - time));
    return near?.from ?? time;
  }

  drag(start, pointer) {
    const time = this.timeUnder(pointer);
    if (start.panning) return this.pan(start.time - time);
    const [left, right] = [this.x(start.time), this.x(time)].sort((a, b) => a - b);
    this.selection.hidden = right - left < 5;
    Object.assign(this.selection.style, {left: `${left}px`, width: `${right - left}px`});
  }

  drop(start, pointer) {
    const time = this.timeUnder(pointer),
      selected = !this.selection.hidden;
    this.selection.hidden = true;
    if (selected) return this.setView(Math.min(start.time, time), Math.max(start.time, time));
    if (!start.panning) this.pinned = this.snapped(time);
    this.draw();
  }

  listen() {
    const on = (name, listener) => this.plots.addEventListener(name, listener, {passive: false});
    let start = null;
    on("pointerdown", pointer => {
      if (pointer.button) return;
      start = {time: this.timeUnder(pointer), panning: pointer.shiftKey};
      this.plots.setPointerCapture(pointer.pointerId);
    });
    on("pointermove", pointer => {
      if (start) this.drag(start, pointer);
      this.read(this.snapped(this.timeUnder(pointer)));
    });
    on("pointerup", pointer => start && this.drop(start, pointer));
    on("lostpointercapture", () => ([start, this.selection.hidden] = [null, true]));
    on("pointerleave", () => this.read(this.pinned));
    on("dblclick", () => this.reset());
    // A plain wheel scrolls the page. A pinch on a touchpad arrives as Ctrl and the wheel.
    on("wheel", wheel => {
      if (wheel.ctrlKey || wheel.metaKey)
        this.zoom(Math.exp(clamp(wheel.deltaY / 100, -0.4, 0.4)), this.timeUnder(wheel));
      else if (Math.abs(wheel.deltaX) > Math.abs(wheel.deltaY))
        this.pan(this.x.invert(wheel.deltaX) - this.x.invert(0));
      else return;
      wheel.preventDefault();
    });
    const actions = new Map([
      ["ArrowLeft", () => this.pan(-this.span / 5)],
      ["ArrowRight", () => this.pan(this.span / 5)],
      ["+", () => this.zoom(0.5)],
      ["=", () => this.zoom(0.5)],
      ["-", () => this.zoom(2)],
      ["0", () => this.reset()],
      ["n", () => this.visitLoss(1)],
      ["p", () => this.visitLoss(-1)],
    ]);
    this.element.addEventListener("keydown", press => {
      if (press.ctrlKey || press.metaKey || press.altKey || !actions.has(press.key)) return;
      press.preventDefault();
      actions.get(press.key)();
      this.plots.focus({preventScroll: true});
    });
  }
}

// What became of the frame, or the bin of frames, at this time.
function fateAt(run, time) {
  if (!run.covers(time)) return el("span.muted", "no frame");
  const bin = run.binAt(time),
    first = run.frameOfBin(bin),
    single = run.framesInBin(bin) === 1;
  const {lost, firstLost, lastLost, unlocked} = mapValues(run.marks, values => values[bin]);
  const which = frameSpan(first + firstLost, first + lastLost + 1);
  return [
    !lost
      ? el("span.good", "delivered")
      : el(
          "b.bad",
          single ? "lost" : `${lost} lost: ${lost > lastLost - firstLost ? "" : "among "}${which}`,
        ),
    unlocked > 0 && el("span.warn", single ? ", no lock" : `, ${unlocked} with no lock`),
  ];
}

function frameAt(run, time) {
  const bin = run.binAt(time);
  return [
    el("b", seconds(run.timeOfBin(bin))),
    ` · ${frameSpan(run.frameOfBin(bin), run.frameOfBin(bin + 1))} · `,
    fateAt(run, time),
  ];
}
