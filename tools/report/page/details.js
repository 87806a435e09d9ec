// What lies under the timeline: mode shares, constellations, the events and the scenario.
"use strict";

const shareBar = (run, modes) =>
  el(
    "div.bar",
    modes
      .filter(mode => run.shareOf(mode))
      .map(mode =>
        el("span", {
          title: mode,
          style: `color: ${modeColour(mode)}; width: ${100 * run.shareOf(mode)}%`,
        }),
      ),
  );
const modeLabel = mode => el("td.figure", swatch(modeColour(mode)), mode);

function sharesCard(run) {
  return card(
    ".shares",
    "Mode shares",
    table(
      ["Mode", "Needs", "Frames", ""],
      modesOf([run])
        .reverse()
        .map(mode => [
          modeLabel(mode),
          el(
            "td.figure.muted",
            Number.isFinite(run.neededDb(mode)) && `${fixed(run.neededDb(mode), 1)} dB`,
          ),
          el("td.figure", percent(run.shareOf(mode))),
          shareBar(run, [mode]),
        ]),
    ),
  );
}

function comparedSharesCard() {
  return card(
    ".compared",
    "Mode shares",
    table(
      ["Mode", ...runs.map(runLabel)],
      [
        ["", ...runs.map(run => shareBar(run, allModes))],
        ...[...allModes]
          .reverse()
          .map(mode => [
            modeLabel(mode),
            ...runs.map(run =>
              run.shareOf(mode) ? percent(run.shareOf(mode)) : el("td.muted", "–"),
            ),
          ]),
      ],
    ),
  );
}

// More would only slow the zoom: the clouds are solid by then.
const MOST_FRAMES_DRAWN = 400;

// Symbols are bytes with 64 to a unit. The canvas spans ±1.75, which holds every constellation.
function drawConstellation(canvas, mode, frames) {
  const plot = {context: freshContext(canvas)},
    {context} = plot,
    size = canvas.clientWidth;
  const place = linearScale(-112, 112, 0, size),
    dot = frames.length < 30 ? 2.2 : 1.5;
  paint(plot, "var(--rule)");
  context.fillRect(0, size / 2 - 0.5, size, 1);
  context.fillRect(size / 2 - 0.5, 0, 1, size);
  context.arc(size / 2, size / 2, place(64) - place(0), 0, 2 * Math.PI);
  context.stroke();
  for (const delivered of [true, false]) {
    paint(
      plot,
      delivered ? modeColour(mode) : "var(--bad)",
      clamp(5 / Math.sqrt(frames.length), 0.15, 0.85),
    );
    for (const {symbols} of frames.filter(frame => frame.delivered === delivered))
      for (let i = 0; i < symbols.length; i += 2)
        context.fillRect(place(symbols[i]) - dot / 2, place(-symbols[i + 1]) - dot / 2, dot, dot);
  }
}

function constellationsCard(run, timeline) {
  const sampled = unique(run.constellations.map(frame => frame.mode));
  const figures = sampled
    .sort((a, b) => run.neededDb(b) - run.neededDb(a))
    .map(mode => ({mode, canvas: el("canvas"), count: el("span.muted")}));
  const grid = el(
    "div.constellations",
    figures.map(({mode, canvas, count}) =>
      el("figure", canvas, el("figcaption", mode, " ", count)),
    ),
  );
  function draw() {
    for (const {mode, canvas, count} of figures) {
      const seen = run.constellations.filter(
        frame => frame.mode === mode && timeline.holds(frame.time),
      );
      const frames = seen.filter((_, i) => i % Math.ceil(seen.length / MOST_FRAMES_DRAWN) === 0);
      count.textContent = frames.length ? counted(frames.length, "frame") : "none in view";
      drawConstellation(canvas, mode, frames);
    }
  }
  keepDrawn(grid, draw);
  timeline.onView.push(draw);
  return card(
    "",
    "Received constellations",
    grid,
    el(
      "p.note",
      figures.length
        ? "Equalised symbols from a sample of the frames in view. Lost frames are red."
        : "No symbols were sampled from these frames.",
    ),
  );
}

function eventRow(event, timeline) {
  const row = tableRow([
    el("td.figure", el("button.link", seconds(event.time))),
    el("td.figure.muted", grouped(event.frame)),
    el("td.figure", {title: event.source}, swatch(eventColour(event.kind)), eventName(event.kind)),
    event.detail.replaceAll(" -> ", event.source === "transmitter" ? " → " : " -> "),
    el("td.muted", event.reason),
  ]);
  row.onclick = () => timeline.revealMoment(event.at);
  return row;
}

function thinningNote({thinned}) {
  const words = ({kind, kept, total}) =>
    `${eventName(kind)}, ${grouped(kept)} of ${grouped(total)}`;
  return (
    thinned.length > 0 &&
    el(
      "p.note",
      "The page holds an even sample of the commonest kinds: ",
      thinned.map(words).join("; "),
      ". They are all in events.csv.",
    )
  );
}

function eventsCard(run, timeline) {
  const PAGE_ROWS = 100,
    chosen = new Set();
  const search = el("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the events",
    oninput: () => list(),
  });
  const follow = el("input", {type: "checkbox", onchange: () => list()});
  const listing = table(["Time", "Frame", "Event", "Detail", "Reason"], []),
    status = el("span.note.fill");
  const more = el(
    "button",
    {onclick: () => list(listing.querySelector("tbody").rows.length + PAGE_ROWS)},
    "Show more",
  );

  function list(limit = PAGE_ROWS) {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = run.events.filter(({kind, source, detail, reason, at}) => {
      const text = `${eventName(kind)} ${kind} ${source} ${detail} ${reason}`.toLowerCase();
      return (
        (!chosen.size || chosen.has(kind)) &&
        (!follow.checked || timeline.holds(at)) &&
        words.every(word => text.includes(word))
      );
    });
    listing
      .querySelector("tbody")
      .replaceChildren(...found.slice(0, limit).map(event => eventRow(event, timeline)));
    status.textContent =
      (found.length > limit ? `${grouped(limit)} of ` : "") + counted(found.length, "event");
    more.hidden = found.length <= limit;
  }

  const chip = ([kind, total]) =>
    el(
      "button",
      {
        "aria-pressed": false,
        onclick() {
          if (!chosen.delete(kind)) chosen.add(kind);
          this.setAttribute("aria-pressed", chosen.has(kind));
          list();
        },
      },
      swatch(eventColour(kind)),
      eventName(kind),
      " ",
      el("span.muted", grouped(total)),
    );

  timeline.onView.push(() => follow.checked && list());
  list();
  return card(
    ".events",
    "Events",
    el(
      "div.row",
      search,
      [...run.eventTotals].map(chip),
      el("label.note", follow, " only those in view"),
    ),
    listing,
    el("div.row", status, more),
    thinningNote(run),
  );
}

function scenarioCard({scenario}) {
  if (!scenario) return card("", "Scenario", el("p.muted", "The folder has no scenario.yaml."));
  const lines = scenario.text.split(/^/m).map(line => {
    const [, key = "", rest] = line.match(/^( *\w+:)?(.*)/s);
    return line.startsWith("#") ? el("span.muted", line) : [el("span.key", key), rest];
  });
  return card(
    ".scenario",
    "Scenario",
    el("pre", lines),
    scenario.cut && el("p.note", "This is only its start; the rest is in scenario.yaml."),
  );
}

// A saved scenario has a line for each key or item of a list, and two spaces to a level.
function scenarioKeys({scenario}) {
  const values = new Map(),
    path = [];
  for (const line of scenario?.text.split(/\r?\n/) ?? []) {
    const [, indent, key, value] = line.match(/^( *)(?:(\w+):)? *(.*)/s);
    if (key) path.splice(indent.length / 2, Infinity, key);
    const name = path.join(".");
    if (value && !value.startsWith("#")) values.set(name, [...(values.get(name) ?? []), value]);
  }
  return values;
}

function differencesCard() {
  const scenarios = runs.map(scenarioKeys);
  const rows = unique(scenarios.flatMap(keys => [...keys.keys()])).flatMap(name => {
    const values = scenarios.map(keys => keys.get(name) ?? []);
    if (unique(values.map(lines => lines.join("\n"))).length === 1) return [];
    const own = values.map(lines =>
      lines.filter(line => !values.every(others => others.includes(line))),
    );
    return [[name, ...own.map(lines => lines.join("\n") || "–")]];
  });
  return card(
    ".differences.compared",
    "Where the scenarios differ",
    rows.length
      ? table(["Key", ...runs.map(runLabel)], rows)
      : el("p.muted", "Nowhere in scenario.yaml."),
    runs.some(run => run.scenario?.cut) &&
      el("p.note", "Only the start of a long scenario is compared."),
  );
}
