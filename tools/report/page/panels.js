// The timeline's panels. Each has a height and draw(plot), and may have a title and legend keys.
"use strict";

const timeAxis = {
  height: 22,
  draw(plot) {
    paint(plot, "var(--rule)");
    plot.context.fillRect(plot.left, 0, plot.right - plot.left, 1);
    paint(plot, "var(--muted)");
    plot.context.textAlign = "center";
    for (const tick of timeTicks(plot)) {
      const text = `${rounded(tick, 12)} s`,
        half = plot.context.measureText(text).width / 2;
      plot.context.fillText(
        text,
        Math.min(plot.x(tick), plot.context.canvas.clientWidth - half),
        13,
      );
    }
  },
};

function flagLanes(shown) {
  const scripts = shown.map(run => run.events.filter(event => event.source === "timeline"));
  const alike =
    unique(scripts.map(events => JSON.stringify(events.map(({at, detail}) => [at, detail]))))
      .length === 1;
  const heard = shown.length > 1 ? [] : shown[0].events.filter(event => event.kind === "message");
  const lanes = alike ? [["script", scripts[0]]] : shown.map((run, i) => [run.name, scripts[i]]);
  return [...lanes, ["heard", heard]]
    .filter(([, events]) => events.length)
    .map(lane => flagLane(...lane));
}

// What each mode needs, where the runs agree on it, with the most used first.
function modeLevels(shown) {
  const use = ({label}) => shown.reduce((sum, run) => sum + run.shareOf(label), 0);
  return unique(shown.flatMap(run => Object.keys(run.summary.needed_snr_db)))
    .flatMap(mode => {
      const values = unique(shown.map(run => run.neededDb(mode)).filter(Number.isFinite));
      return values.length === 1 ? [{label: mode, value: values[0], colour: modeColour(mode)}] : [];
    })
    .sort((a, b) => use(b) - use(a));
}

function panelsOf(shown) {
  const [run] = shown,
    several = shown.length > 1,
    flags = flagLanes(shown);

  const each = name => shown.map(one => ({run: one, name, label: one.name, colour: one.colour}));
  const curve = (name, label, colour, style) => ({
    run,
    name,
    label,
    colour: `var(--${colour})`,
    ...style,
  });
  const modeKey = one => ({
    label: several ? one.name : "sent",
    colour: several && one.colour,
    read: time =>
      one.covers(time) ? one.modesIn(one.marks.modes[one.binAt(time)]).join(", ") : "–",
  });
  return [
    flags.length > 0 && lanePanel(shown, {lanes: flags, laneHeight: 20}),
    curvePanel(shown, {
      title: several ? "True SNR" : "SNR",
      height: 210,
      levels: modeLevels(shown),
      curves: several
        ? each("snr_db")
        : [
            curve("snr_db", "true", "series-0"),
            curve("snr_estimate_db", "estimated", "series-1", {width: 4, alpha: 0.55}),
          ],
    }),
    curvePanel(shown, {
      title: "Power",
      height: 90,
      curves: several ? each("power_db") : [curve("power_db", "sent", "series-2")],
    }),
    lanePanel(shown, {
      title: "Mode",
      keys: shown.map(modeKey),
      laneHeight: several ? 21 : 14,
      lanes: several
        ? shown.map(ribbonLane)
        : allModes
            .filter(mode => run.modeNames.includes(mode))
            .reverse()
            .map(mode => modeLane(run, mode)),
    }),
    curvePanel(shown, {
      title: "Min-metric sum",
      height: 110,
      scale: sumScale,
      unit: "",
      curves: several
        ? each("metric_sum")
        : [
            curve("metric_sum", "sum", "series-3"),
            curve("metric_threshold", "locks below", "muted", {width: 1, dash: [4, 3]}),
          ],
    }),
    lanePanel(shown, {
      title: several ? "Lost frames" : "Frames",
      laneHeight: 16,
      lanes: several
        ? shown.map(one => lossLane(one, one.name))
        : [lossLane(run, "lost"), unlockedLane(run)],
    }),
    timeAxis,
  ].filter(Boolean);
}
