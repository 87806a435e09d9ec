// What the timeline's panels draw with. A plot is {context, view, x, left, right, height}, where x
// is the scale of time.
"use strict";

function paint({context}, colour, alpha = 1) {
  context.fillStyle = context.strokeStyle = resolved(colour);
  context.globalAlpha = alpha;
}

function shortened(context, text, width) {
  let kept = text.length;
  const cut = () => (kept < text.length ? `${text.slice(0, kept)}…` : text);
  while (kept > 0 && context.measureText(cut()).width > width) kept = Math.floor(0.9 * kept);
  return cut();
}

function axisLabel(plot, text, y) {
  paint(plot, "var(--muted)");
  plot.context.textAlign = "right";
  plot.context.fillText(shortened(plot.context, text, plot.left - 8), plot.left - 7, y);
  plot.context.textAlign = "left";
}

function clipped({context, left, right, height}, draw) {
  context.save();
  context.beginPath();
  context.rect(left, 0, right - left, height);
  context.clip();
  draw();
  context.restore();
}

const timeTicks = plot => plot.x.ticks((plot.right - plot.left) / 100);
const inView = ({view}, from, to = from) => to >= view.from && from <= view.to;

// Fills stretches {from, to} of time. However short, each gets so many pixels.
function fillStretches(plot, stretches, top, height, leastWidth) {
  plot.context.beginPath();
  for (const {from, to} of stretches) {
    if (!inView(plot, from, to)) continue;
    const left = Math.max(plot.x(from), plot.left),
      right = Math.min(plot.x(to), plot.right);
    const width = Math.max(right - left, leastWidth);
    plot.context.rect(
      clamp((left + right - width) / 2, plot.left, plot.right - width),
      top,
      width,
      height,
    );
  }
  plot.context.fill();
}

// The lines of time and, for one run, its lost frames and scripted events, behind a panel's own.
function backdrop(plot, shown) {
  paint(plot, "var(--grid)");
  for (const tick of timeTicks(plot))
    plot.context.fillRect(Math.round(plot.x(tick)), 0, 1, plot.height);
  if (shown.length > 1) return;
  paint(plot, "var(--bad)", 0.13);
  fillStretches(plot, shown[0].losses, 0, plot.height, 1);
  const scripted = shown[0].events.filter(
    event => event.source === "timeline" && inView(plot, event.at),
  );
  if (scripted.length > 40) return;
  for (const {kind, at} of scripted) {
    paint(plot, eventColour(kind), kind === "phase_jump" ? 0.8 : 0.3);
    for (let y = 0; y < plot.height; y += 5) plot.context.fillRect(Math.round(plot.x(at)), y, 1, 2);
  }
}
