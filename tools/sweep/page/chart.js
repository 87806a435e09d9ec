// A chart of curves, in SVG. A curve is {colour, marks}, and a mark is {x, y, low, high, theory,
// tip}, where any but x may be null.
"use strict";

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

const raised = number => String(number).replace(/./g, digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻");
const extent = values => [Math.min(...values), Math.max(...values)];
const pathThrough = places => (places.length ? `M${places.join("L")}` : "");

// Values such as 1, 10, 100 get a logarithmic scale.
function acrossScale(values, mayBeLog, left, right) {
  const [low, high] = extent(values);
  if (low === high) return linearScale(low - 1, high + 1, left, right);
  const middle = unique(values).sort((a, b) => a - b)[unique(values).length >> 1];
  const geometric = mayBeLog && low > 0 && high >= 100 * low && middle < high / 5;
  return (geometric ? logScale : linearScale)(low, high, left, right);
}

// Whole decades, down to the least that was measured. Theory goes on far below that.
function rateScale(marks, bottom, top) {
  const seen = marks.filter(mark => mark.y);
  const [low, high] = extent(
    (seen.length ? seen : marks).flatMap(mark => [mark.y || mark.high, mark.high]),
  );
  const last = Math.ceil(Math.log10(high)),
    first = Math.min(Math.floor(Math.log10(low / 2)), last - 1);
  const scale = logScale(10 ** first, 10 ** last, bottom, top);
  scale.ticks = () => Array.from({length: last - first + 1}, (_, i) => 10 ** (first + i));
  scale.label = tick => (tick === 1 ? "1" : `10${raised(Math.round(Math.log10(tick)))}`);
  scale.floor = 10 ** first;
  return scale;
}

function plainScale(marks, bottom, top) {
  const [low, high] = extent([0, ...marks.flatMap(mark => [mark.y, mark.theory ?? 0])]);
  const margin = 0.05 * (high - low || 1);
  const scale = linearScale(low && low - margin, high + margin, bottom, top);
  scale.label = tick => rounded(tick, 6);
  return scale;
}

// The line stops where it leaves the chart, at the slope that it had.
function theoryPath(marks, x, y) {
  const known = marks.filter(mark => mark.theory != null);
  const isIn = mark => mark && !(mark.theory < y.floor);
  const edge = (inside, outside) => {
    const share =
      Math.log(y.floor / inside.theory) /
      Math.log(Math.max(outside.theory, 1e-300) / inside.theory);
    return [x(inside.x) + share * (x(outside.x) - x(inside.x)), y(y.floor)];
  };
  return pathThrough(
    known.flatMap((mark, i) =>
      isIn(mark)
        ? [[x(mark.x), Math.max(y(mark.theory), 0)]]
        : [known[i - 1], known[i + 1]].filter(isIn).map(inside => edge(inside, mark)),
    ),
  );
}

// A rate of zero has no place on a logarithmic scale, so a triangle lies on the floor.
function drawCurve({colour, marks}, x, y) {
  const isZero = mark => y.floor && mark.y === 0;
  const seen = marks.filter(mark => !isZero(mark));
  const bar = mark => `M${x(mark.x) - 3},${y(mark.low)}h6m-3,0V${y(mark.high)}m-3,0h6`;
  const tip = mark => svg("title", {}, mark.tip);
  return svg(
    "g",
    {style: `color: ${colour}`},
    svg("path", {class: "theory", d: theoryPath(marks, x, y)}),
    svg("path", {d: pathThrough(seen.map(mark => [x(mark.x), y(mark.y)]))}),
    seen.map(mark => mark.low != null && svg("path", {class: "interval", d: bar(mark)})),
    seen.map(mark => svg("circle", {cx: x(mark.x), cy: y(mark.y), r: 2.8}, tip(mark))),
    marks
      .filter(isZero)
      .map(mark =>
        svg("path", {class: "limit", d: `M${x(mark.x) - 4},${y(y.floor) - 7}h8l-4,7z`}, tip(mark)),
      ),
  );
}

function drawChart({curves, isRate, across}, width) {
  const height = 330,
    [left, right, top, bottom] = [44, width - 10, 8, height - 40];
  const marks = curves.flatMap(curve => curve.marks);
  const xs = marks.map(mark => mark.x);
  const x = acrossScale(xs, across.mayBeLog, left + 10, right - 10);
  const y = (isRate ? rateScale : plainScale)(marks, bottom, top);
  const text = (at, anchor, words) => svg("text", {...at, "text-anchor": anchor}, words);
  const xTicks = across.names?.map((_, i) => i) ?? x.ticks(width / 60);
  return svg(
    "svg",
    {width, height, role: "img"},
    xTicks.map(tick => [
      svg("path", {class: "grid", d: `M${x(tick)},${top}V${bottom}`}),
      text({x: x(tick), y: bottom + 12}, "middle", across.names?.[tick] ?? rounded(tick, 9)),
    ]),
    y
      .ticks(6)
      .map(tick => [
        svg("path", {class: "grid", d: `M${left},${y(tick)}H${right}`}),
        text({x: left - 7, y: y(tick)}, "end", y.label(tick)),
      ]),
    text({x: (left + right) / 2, y: height - 8}, "middle", across.label),
    curves.map(curve => drawCurve(curve, x, y)),
  );
}

function chartCard(title, chart) {
  const holder = el("div.chart");
  keepDrawn(holder, () => holder.replaceChildren(drawChart(chart, holder.clientWidth)));
  return card("", title, holder);
}
