// Panels of lanes against time: modes, lost frames and events.
"use strict";

// Lanes are {label, draw(plot, top, height)}.
function lanePanel(shown, {title, keys = [], lanes, laneHeight}) {
  function draw(plot) {
    backdrop(plot, shown);
    lanes.forEach((lane, i) => {
      const top = 3 + i * laneHeight;
      axisLabel(plot, lane.label, top + laneHeight / 2);
      paint(plot, "var(--grid)");
      plot.context.fillRect(plot.left, Math.round(top + laneHeight / 2), plot.right - plot.left, 1);
      clipped(plot, () => lane.draw(plot, top + 2, laneHeight - 4));
    });
  }
  return {title, keys, height: lanes.length * laneHeight + 6, draw};
}

// The stretches in view over which a mark holds one value other than zero.
function stretchesOf(plot, run, valueOf) {
  const stretches = [];
  for (const column of run.columns(plot.view, plot.x)) {
    const value = valueOf(column),
      last = stretches.at(-1);
    const from = run.timeOfBin(column.first),
      to = run.timeOfBin(column.end);
    if (last?.value === value) last.to = to;
    else stretches.push({value, from, to});
  }
  return stretches.filter(stretch => stretch.value);
}

const modeLane = (run, mode) => ({
  label: mode,
  draw(plot, top, height) {
    const bit = run.modeNames.indexOf(mode);
    paint(plot, modeColour(mode));
    fillStretches(
      plot,
      stretchesOf(plot, run, column => (run.anyOf("modes", column) >> bit) & 1),
      top,
      height,
      1.5,
    );
  },
});

// All of a run's modes in one lane. Modes that share a pixel are stacked.
const ribbonLane = run => ({
  label: run.name,
  draw(plot, top, height) {
    const colours = new Map(run.modeNames.map(mode => [mode, resolved(modeColour(mode))]));
    for (const stretch of stretchesOf(plot, run, column => run.anyOf("modes", column))) {
      const sent = run.modesIn(stretch.value),
        modes = allModes.filter(mode => sent.includes(mode)).reverse();
      modes.forEach((mode, i) => {
        paint(plot, colours.get(mode));
        fillStretches(
          plot,
          [stretch],
          top + (i * height) / modes.length,
          height / modes.length,
          1.5,
        );
      });
      const left = Math.max(plot.x(stretch.from), plot.left),
        width = Math.min(plot.x(stretch.to), plot.right) - left;
      if (modes.length > 1 || width < plot.context.measureText(modes[0]).width + 10) continue;
      paint(plot, "var(--card)");
      plot.context.fillText(modes[0], left + 5, top + height / 2 + 0.5);
    }
  },
});

const lossLane = (run, label) => ({
  label,
  draw(plot, top, height) {
    for (const solid of [false, true]) {
      paint(plot, "var(--bad)", solid ? 1 : 0.55);
      fillStretches(
        plot,
        run.losses.filter(loss => loss.solid === solid),
        top,
        height,
        2,
      );
    }
  },
});

const unlockedLane = run => ({
  label: "no lock",
  draw(plot, top, height) {
    paint(plot, "var(--warn)");
    fillStretches(
      plot,
      stretchesOf(plot, run, column => run.anyOf("unlocked", column) !== 0),
      top,
      height,
      2,
    );
  },
});

const DIAMOND = [
  [0, -6],
  [5, 0],
  [0, 6],
  [-5, 0],
];
const TRIANGLE = [
  [-4, -4],
  [4, -4],
  [0, 5],
];

// A flag for each event, with its words if there is room before the next. A phase jump is a
// diamond, and the end of a burst a tick under the words.
const flagLane = (label, events) => ({
  label,
  draw(plot, top, height) {
    const {context} = plot,
      middle = top + height / 2,
      seen = events.filter(event => inView(plot, event.at));
    const flags = seen.filter(event => event.kind !== "burst_end");
    flags.forEach(({at, kind, detail}, i) => {
      const x = plot.x(at),
        room = (i + 1 < flags.length ? plot.x(flags[i + 1].at) : plot.right) - x - 16;
      const corners = kind === "phase_jump" ? DIAMOND : TRIANGLE;
      paint(plot, eventColour(kind));
      context.beginPath();
      for (const [dx, dy] of corners) context.lineTo(x + dx + 0.5, middle + dy);
      context.fill();
      if (room < 45) return;
      const words = shortened(context, detail, room);
      context.clearRect(x + 6, top, context.measureText(words).width + 6, height);
      context.fillText(words, x + 9, middle);
    });
    paint(plot, eventColour("burst_end"));
    for (const {at} of seen.filter(event => event.kind === "burst_end"))
      context.fillRect(Math.round(plot.x(at)) - 1, top + height - 2, 3, 4);
  },
});
