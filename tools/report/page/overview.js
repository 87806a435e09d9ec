// What a reader wants first: the verdict, the expectations and the figures.
"use strict";

const TONES = new Map([
  ["passed", "good"],
  ["done", "good"],
  ["failed", "bad"],
]);
const badge = word =>
  el(`span.badge.${TONES.get(word) ?? "warn"}`, word[0]?.toUpperCase(), word.slice(1));

const trueMinus = text => text.replace(/^-/, "−");
const figureText = (run, key) => trueMinus(run.figures[key]?.text ?? "");
const runLabel = run => [swatch(run.colour), run.name];

// A summary key, its title, and the line under its figure.
const HEADLINES = [
  ["goodput_bps", "Goodput", run => `oracle: ${figureText(run, "oracle_goodput_bps")}`],
  ["efficiency", "Efficiency", () => "of the oracle's goodput"],
  [
    "fer",
    "Frame error rate",
    (_, {frames_lost}) => `${counted(Number(frames_lost), "frame")} lost`,
  ],
  [
    "worst_outage_frames",
    "Worst outage, frames",
    (run, {worst_outage_frames}) => `${rounded(1e3 * worst_outage_frames * run.frameS, 4)} ms`,
  ],
  ["mean_power_db", "Mean power", () => "a linear mean"],
  [
    "mode_switches",
    "Mode switches",
    (_, {mode_share}) => `${counted(Object.keys(mode_share).length, "mode")} used`,
  ],
];

function verdictOf({summary}) {
  if (!summary.complete) return "incomplete";
  return !summary.passed ? "failed" : summary.expectations.length ? "passed" : "done";
}

function verdictSentence({summary}) {
  const all = summary.expectations,
    having = outcome => all.filter(one => one.outcome === outcome).length;
  const of = `of ${counted(all.length, "expectation")}`;
  const judged = !all.length
    ? "The scenario has no expectations."
    : having("failed")
      ? `${having("failed")} ${of} failed.`
      : `${having("passed")} ${of} held.`;
  const covered = seconds(summary.frames * summary.frame_s);
  return summary.complete
    ? judged
    : `The run had not ended: its figures cover the first ${covered}. ${judged}`;
}

function payloadSentence({summary: {payload}}) {
  if (!payload) return "";
  if (payload.kind !== "file") {
    const {delivered, offered} = payload.forward;
    return ` It delivered ${grouped(delivered)} of ${counted(offered, "live datagram")}.`;
  }
  const fate = payload.intact
    ? "arrived intact"
    : `did not arrive, with ${grouped(payload.missing_bytes)} missing`;
  return ` A file of ${counted(payload.bytes, "byte")} ${fate}.`;
}

function runHeader(run) {
  const {frames, frame_s, complete, sync} = run.summary;
  const fact = (name, value) => value && el("span", name, " ", el("b", value));
  const part = run.firstFrame > 0 || run.frames < frames;
  return el(
    "header",
    el("div.row", el("h1", run.name), badge(verdictOf(run))),
    el(
      "p",
      verdictSentence(run),
      payloadSentence(run),
      sync === "ideal" && " The receiver was told the channel's gain and the mode.",
    ),
    part &&
      el(
        "p.warn",
        `The charts and lists cover ${seconds(run.start)} to ${seconds(run.end)}; `,
        `the figures, the whole run${complete ? "" : " so far"}.`,
      ),
    el(
      "div.row.facts.note",
      fact("length", `${rounded(frames * frame_s, 4)} s`),
      fact("frames", grouped(frames)),
      ["seed", "sync", "digest"].map(key => fact(key, figureText(run, key))),
      fact("fadelink", figureText(run, "version")),
    ),
  );
}

function comparisonHeader() {
  const verdicts = runs.map(verdictOf),
    digests = unique(runs.map(run => run.summary.digest));
  return el(
    "header",
    el("h1", `${runs.length} runs compared`),
    el(
      "p",
      unique(verdicts)
        .map(word => `${verdicts.filter(one => one === word).length} ${word}`)
        .join(", "),
      ". ",
      digests.length === 1 && digests[0] && "They have one digest: they are the same to the bit.",
    ),
  );
}

function windowText({from_s, to_s}) {
  if (typeof to_s === "number") return `${seconds(from_s)} to ${seconds(to_s)}`;
  return from_s ? `from ${seconds(from_s)}` : "whole run";
}

function expectationsCard(run, timeline) {
  const all = run.summary.expectations,
    faults = all.some(one => one.first_frame_at_fault != null);
  const link = (text, usable, onclick) => (usable ? el("button.link", {onclick}, text) : text);
  const cells = one => {
    const fault = one.first_frame_at_fault,
      to = one.to_s ?? run.end;
    return [
      badge(one.outcome),
      el("code", one.that),
      el("td.figure", trueMinus(one.measured_text)),
      link(windowText(one), one.from_s < run.end && to > run.start, () =>
        timeline.reveal(one.from_s, to),
      ),
      ...(faults
        ? [
            fault != null &&
              link(`frame ${grouped(fault)}`, run.covers(fault * run.frameS), () =>
                timeline.revealMoment(fault * run.frameS),
              ),
          ]
        : []),
    ];
  };
  const failedFirst = [...all].sort((a, b) => (b.outcome === "failed") - (a.outcome === "failed"));
  return (
    all.length > 0 &&
    el(
      "section.card.expectations",
      table(
        ["Outcome", "Expectation", "Measured", "Window", ...(faults ? ["First at fault"] : [])],
        failedFirst.map(cells),
      ),
    )
  );
}

function comparedExpectationsCard() {
  const same = (a, b) => a.that === b.that && windowText(a) === windowText(b);
  const all = runs.flatMap(run => run.summary.expectations);
  const cell = one =>
    one
      ? el("td.figure", badge(one.outcome), " ", trueMinus(one.measured_text))
      : el("td.muted", "not expected");
  return el(
    "section.card.compared",
    table(
      ["", ...runs.map(runLabel)],
      [
        [el("b", "Verdict"), ...runs.map(run => badge(verdictOf(run)))],
        ...all
          .filter((one, i) => all.findIndex(other => same(one, other)) === i)
          .map(one => [
            [el("code", one.that), " ", el("span.note.figure", windowText(one))],
            ...runs.map(run => cell(run.summary.expectations.find(other => same(one, other)))),
          ]),
        ...HEADLINES.filter(([key]) => figureText(runs[0], key)).map(([key, title]) => [
          title,
          ...runs.map(run => comparedFigure(run, key)),
        ]),
      ],
    ),
  );
}

const tiles = run =>
  el(
    "div.tiles",
    HEADLINES.filter(([key]) => figureText(run, key)).map(([key, title, note]) =>
      el(
        "div.card",
        el("span.note", title),
        el("b", figureText(run, key)),
        el("span.note", note(run, run.summary)),
      ),
    ),
  );

// How a figure differs from the first run's.
function change(run, key) {
  const [base, value] = [runs[0], run].map(one => one.summary[key]);
  if (typeof base !== "number" || typeof value !== "number" || value === base || key === "seed")
    return null;
  const sign = value > base ? "+" : "";
  if (key.endsWith("_db")) return `${sign}${rounded(value - base, 3)} dB`;
  if (!base) return null;
  return value > 2 * base
    ? `×${rounded(value / base, 3)}`
    : `${sign}${rounded(100 * (value / base - 1), 3)}%`;
}

const comparedFigure = (run, key) =>
  el("td.figure", figureText(run, key), " ", el("span.note", change(run, key)));

function figuresCard(shown) {
  const told = ["generator", "format", "complete", "passed", "frame_s"],
    several = shown.length > 1;
  if (!several) told.push("version", "seed", "sync", "digest");
  const keys = unique(shown.flatMap(run => Object.keys(run.figures))).filter(
    key => !told.includes(key) && shown.some(run => run.figures[key]?.minor === false),
  );
  const help = key => el("td.muted", shown.find(run => run.figures[key]).figures[key].help);
  return card(
    ".figures",
    "Figures",
    table(
      several && ["", ...shown.map(runLabel), ""],
      keys.map(key => [
        el("code", key),
        ...shown.map(run =>
          several ? comparedFigure(run, key) : el("td.figure", figureText(run, key)),
        ),
        help(key),
      ]),
    ),
    several && el("p.note", `Changes are relative to the figures of ${runs[0].name}.`),
  );
}
