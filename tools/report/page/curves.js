// Panels of curves against time, such as the SNR.
"use strict";

// A line through the means, in a band from the least to the greatest.
function drawCurve(plot, y, {colour, points, width = 1.5, alpha = 1, dash = []}) {
  const {context} = plot;
  paint(plot, colour, 0.4 * alpha);
  context.beginPath();
  for (const {left, right, min, max} of points)
    if (max > min) context.rect(left, y(max), right - left, y(min) - y(max));
  context.fill();

  paint(plot, colour, alpha);
  context.lineWidth = width;
  context.setLineDash(dash);
  context.beginPath();
  points.forEach(({left, right, mean}, i) => {
    if (Number.isNaN(mean)) return;
    const joined = i > 0 && !Number.isNaN(points[i - 1].mean);
    if (!joined) context.moveTo(left, y(mean));
    else if (right - left > 3) context.lineTo(left, y(mean));
    context.lineTo(right, y(mean));
  });
  context.stroke();
  context.setLineDash([]);
}

// Levels are {label, colour, at}, with `at` in pixels.
function drawLevels(plot, levels) {
  for (const {colour, at} of levels) {
    paint(plot, colour, 0.6);
    for (let x = plot.left; x < plot.right - 3; x += 7) plot.context.fillRect(x, at, 4, 1);
  }
}

// A label that would cover an earlier one is left out. A narrow window has no margin for them.
function labelLevels(plot, levels) {
  const {context, right} = plot,
    labelled = [];
  const inside = context.canvas.clientWidth - right < 60;
  for (const {label, colour, at} of levels) {
    if (labelled.some(other => Math.abs(other - at) < 11)) continue;
    labelled.push(at);
    const width = context.measureText(label).width,
      x = inside ? right - width : right + 7;
    paint(plot, "var(--card)", 0.8);
    context.fillRect(x - 3, at - 5, width + 3, 11);
    paint(plot, colour);
    context.fillText(label, x, at);
  }
}

function decibelScale(low, high, bottom, top) {
  const margin = Math.max(0.04 * (high - low), (3 - (high - low)) / 2);
  return linearScale(low - margin, high + margin, bottom, top);
}

// A sum of zero, on a link with no noise, is drawn on the floor.
function sumScale(low, high, bottom, top) {
  high = Math.max(high, 1e-9);
  return logScale(Math.max(low, 1e-4 * high) / 1.2, high * 1.2, bottom, top);
}

// Curves are {run, name, label, colour, width, alpha, dash}; the first lies on top. Levels are
// {label, value, colour}; the scale takes in those of the modes sent, and any within 3 dB.
function curvePanel(
  shown,
  {title, height, curves, levels = [], scale = decibelScale, unit = " dB"},
) {
  const number = value => (unit ? fixed(value, 2) : rounded(value, 4));
  const keys = curves
    .filter(curve => curve.label)
    .map(({run, name, label, colour}) => ({
      label,
      colour,
      read(time) {
        const bin = run.binAt(time),
          {mean, min, max} = run.spread(name, {first: bin, end: bin + 1});
        if (!run.covers(time) || Number.isNaN(mean)) return "–";
        return unique([min, max].map(number)).join(" to ") + unit;
      },
    }));
  function draw(plot) {
    backdrop(plot, shown);
    const drawn = curves.map(curve => ({
      ...curve,
      points: curve.run
        .columns(plot.view, plot.x)
        .map(column => ({...column, ...curve.run.spread(curve.name, column)})),
    }));
    const points = drawn.flatMap(curve => curve.points);
    const low = points.reduce((least, point) => Math.min(least, point.min), Infinity);
    const high = points.reduce((most, point) => Math.max(most, point.max), -Infinity);
    if (low > high) {
      paint(plot, "var(--muted)");
      return plot.context.fillText("not measured", plot.left + 8, height / 2);
    }
    const sent = shown.flatMap(run => run.modesSent(plot.view));
    const near = levels
      .filter(({label, value}) => sent.includes(label) || (value > low - 3 && value < high + 3))
      .map(level => level.value);
    const y = scale(Math.min(low, ...near), Math.max(high, ...near), height - 6, 6);
    for (const tick of y.ticks(height / 32)) {
      paint(plot, "var(--grid)");
      plot.context.fillRect(plot.left, Math.round(y(tick)), plot.right - plot.left, 1);
      axisLabel(plot, rounded(tick, 6) + unit, y(tick));
    }
    const seen = levels
      .map(level => ({...level, at: Math.round(y(level.value))}))
      .filter(({at}) => at > 5 && at < height - 5);
    drawLevels(plot, seen);
    clipped(plot, () => drawn.reverse().forEach(curve => drawCurve(plot, y, curve)));
    labelLevels(plot, seen);
  }
  return {title, height, keys, draw};
}
