// Puts a sweep's page together. One varied key runs across the charts, and each combination of the
// others is a curve.
"use strict";

const [sweep, ...points] = pageData;
const keys = Object.keys(points[0]?.values ?? {});
const valuesOf = key => unique(points.map(point => point.values[key]));
const isNumeric = key => points.every(point => typeof point.row[key] === "number");
const adapts = points.some(({row}) => row.mode_switches > 0);

// The SNR if it is varied, or else the key with the most values, and numbers before names.
const rank = key =>
  valuesOf(key).length > 1
    ? valuesOf(key).length + 1e5 * isNumeric(key) + 1e6 * (key === "channel.snr")
    : 0;
let acrossKey = keys.reduce((best, key) => (rank(key) >= rank(best) ? key : best), keys[0]);
let hidden = new Set();

const scientific = value => (value == null ? "–" : value ? value.toExponential(2) : "0");
const decibels = value => (value == null ? "–" : fixed(value, 2));
const range = (row, name) =>
  row[name] == null
    ? "–"
    : `${scientific(row[`${name}_low`])} to ${scientific(row[`${name}_high`])}`;

const rate = (name, title) => ({
  title,
  isRate: true,
  mark: row => ({
    y: row[name],
    low: row[`${name}_low`],
    high: row[`${name}_high`],
    theory: row[`theory_${name}`],
    tip: `${scientific(row[name])} (${range(row, name)})`,
  }),
});
const plain = (name, title, unit = 1, theoryName) => ({
  title,
  mark: row => ({
    y: row[name] / unit,
    theory: theoryName && row[theoryName] / unit,
    tip: rounded(row[name] / unit, 4),
  }),
});

function groups() {
  const labelOf = point =>
    keys
      .flatMap(key => (key === acrossKey ? [] : `${key.split(".").pop()} ${point.values[key]}`))
      .join(", ");
  const members = new Map(points.map(point => [labelOf(point), []]));
  for (const point of points) members.get(labelOf(point)).push(point);
  return [...members].map(([label, list], i) => ({label, list, colour: seriesColour(i)}));
}

function keyAxis() {
  const names = isNumeric(acrossKey) ? null : valuesOf(acrossKey);
  const unit = valuesOf(acrossKey)
    .map(text => /(dB|Hz|Bd|s)$/.exec(text)?.[1])
    .find(Boolean);
  return {
    label: unit && !names ? `${acrossKey}, ${unit}` : acrossKey,
    names,
    mayBeLog: !names && unit !== "dB",
    of: point => names?.indexOf(point.values[acrossKey]) ?? point.row[acrossKey],
  };
}

// Against the level, Eb/N0 stands beside Es/N0. A transmitter that adapts its power holds Es/N0
// still, so there the varied key tells more.
function rateAxes() {
  const level = (column, label) => ({label, of: point => point.row[column]});
  const followsKey = ({row}) =>
    row.mean_power_db === points[0].row.mean_power_db || acrossKey === "transmitter.power";
  const isLevel = ["channel.snr", "channel.loss", "transmitter.power"].includes(acrossKey);
  if (!isLevel || !points.every(followsKey) || points.every(({row}) => row.es_n0_db == null))
    return [keyAxis()];
  return [level("es_n0_db", "Es/N0, dB"), level("eb_n0_db", "Eb/N0, dB")];
}

function chartOf(figure, across, shown) {
  const markOf = point => {
    const mark = figure.mark(point.row);
    const place = Object.values(point.values).join(", ");
    return {...mark, x: across.of(point), tip: `${place}: ${mark.tip}`};
  };
  const curves = shown.map(({colour, list}) => ({
    colour,
    marks: list
      .map(markOf)
      .filter(({x, y}) => x != null && y != null)
      .sort((a, b) => a.x - b.x),
  }));
  const isEmpty = curves.every(curve => !curve.marks.length);
  return !isEmpty && chartCard(figure.title, {curves, isRate: figure.isRate, across});
}

function charts(shown) {
  const rates = [rate("ber", "Bit error rate"), rate("fer", "Frame error rate")];
  const goodput = plain(
    "goodput_bps",
    "Goodput, kbit/s",
    1e3,
    adapts ? "oracle_goodput_bps" : undefined,
  );
  const powerVaries = unique(points.map(({row}) => row.mean_power_db)).length > 1;
  return el(
    "div.charts",
    rates.map(figure => rateAxes().map(across => chartOf(figure, across, shown))),
    chartOf(goodput, keyAxis(), shown),
    powerVaries && chartOf(plain("mean_power_db", "Mean power, dB"), keyAxis(), shown),
  );
}

function controls(all) {
  const choose = key => {
    [acrossKey, hidden] = [key, new Set()];
    show();
  };
  const toggle = label => {
    if (!hidden.delete(label)) hidden.add(label);
    show();
  };
  const keyButton = key =>
    el("button", {"aria-pressed": key === acrossKey, onclick: () => choose(key)}, key);
  const curveButton = ({label, colour}) =>
    el(
      "button.key",
      {"aria-pressed": !hidden.has(label), onclick: () => toggle(label)},
      swatch(colour),
      label,
    );
  return (
    keys.length > 1 && [
      el("div.row", el("span.muted", "Across"), keys.map(keyButton)),
      el("div.row", el("span.muted", "Curves"), all.map(curveButton)),
    ]
  );
}

function header() {
  const limits = [
    sweep.errors && counted(sweep.errors, "lost frame"),
    sweep.frames && counted(sweep.frames, "frame"),
  ].filter(Boolean);
  const rule = limits.length ? `each up to ${limits.join(" or ")}` : "one run each";
  return el(
    "header",
    el(
      "div.row",
      el("h1", `Sweep of ${sweep.name}`),
      sweep.shard[1] > 1 && el("span.badge.warn", `shard ${sweep.shard.join("/")}`),
      points.length < sweep.points && el("span.badge.warn", `unfinished: ${points.length} done`),
    ),
    el("p.muted", `${counted(sweep.points, "point")}, ${rule}. fadelink ${sweep.version}.`),
  );
}

function notes() {
  const any = test => points.some(({row}) => test(row));
  return [
    el(
      "p.note",
      "Bars are 95% confidence intervals. A triangle marks a point with no errors. ",
      any(row => row.theory_fer != null || row.theory_ber != null) &&
        "Dashes are the theory of an ideal receiver: exact for uncoded modes, " +
          "a union bound for coded ones. ",
      adapts && "The dashed goodput is that of a transmitter that knew the channel.",
    ),
    any(row => row.independent === "assumed") &&
      el(
        "p.note.warn",
        "Points of a single run treat frames as independent, which under fading, a timeline or " +
          "adaptation they are not, so their bars may be too short. " +
          "Raise --frames to get several runs.",
      ),
  ];
}

function pointsCard(shown) {
  const cells = ({values, row}) => [
    ...Object.values(values),
    decibels(row.es_n0_db),
    decibels(row.eb_n0_db),
    grouped(row.frames),
    grouped(row.frames_lost),
    ...["fer", "ber"].flatMap(name => [scientific(row[name]), range(row, name)]),
  ];
  const headings = [
    "Es/N0, dB",
    "Eb/N0, dB",
    "Frames",
    "Lost",
    "FER",
    "95% interval",
    "BER",
    "95% interval",
  ];
  return card(
    "",
    "Points",
    table(
      [...keys, ...headings],
      shown.flatMap(group => group.list.map(cells)),
    ),
  );
}

function show() {
  const all = groups(),
    shown = all.filter(group => !hidden.has(group.label));
  const parts = points.length ? [controls(all), charts(shown), notes(), pointsCard(shown)] : [];
  document.getElementById("page").replaceChildren(header(), ...parts.flat().filter(Boolean));
}

show();
