// One run's data, unpacked: its bins of frames, its events and its constellations.
"use strict";

function floatsOf(base64) {
  const text = atob(base64),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

class Run {
  constructor({name, summary, figures, scenario, series, events, constellations}, index) {
    Object.assign(this, {name, summary, figures, scenario, colour: seriesColour(index)});
    const {firstFrame, frames, binFrames, modeNames} = series;
    Object.assign(this, {firstFrame, frames, binFrames, modeNames, frameS: summary.frame_s});
    this.start = firstFrame * this.frameS;
    this.end = (firstFrame + frames) * this.frameS;
    this.marks = mapValues(series.marks, floatsOf);
    this.bins = this.marks.lost.length;
    this.curves = mapValues(series.curves, packed => {
      const {mean, min = mean, max = mean} = mapValues(packed, floatsOf);
      return {mean, min, max};
    });
    this.losses = this.findLosses();

    this.eventTotals = new Map(events.kinds.map((kind, i) => [kind, events.totals[i]]));
    this.events = events.rows.map(([kind, frame, time, source, detail, reason]) => ({
      kind: events.kinds[kind],
      frame,
      time,
      source,
      detail,
      reason,
      at: this.place(frame, time),
    }));
    this.thinned = [...this.eventTotals]
      .map(([kind, total]) => ({
        kind,
        total,
        kept: this.events.filter(event => event.kind === kind).length,
      }))
      .filter(({kept, total}) => kept < total);
    this.constellations = constellations.rows.map(([mode, , time, delivered, hex]) => ({
      mode: constellations.kinds[mode],
      time,
      delivered: delivered === "1",
      symbols: Int8Array.from(hex.match(/../g) ?? [], pair => parseInt(pair, 16)),
    }));
  }

  // The charts' time is when a frame was sent, and what the channel or the receiver does to that
  // frame comes later. So an event is drawn at its frame.
  place(frame, time) {
    const start = frame * this.frameS;
    return time > start && time < start + 0.999999 * this.frameS ? time : start;
  }

  frameOfBin(bin) {
    return this.firstFrame + Math.min(bin * this.binFrames, this.frames);
  }

  timeOfBin(bin) {
    return this.frameOfBin(bin) * this.frameS;
  }

  framesInBin(bin) {
    return this.frameOfBin(bin + 1) - this.frameOfBin(bin);
  }

  binAt(time) {
    return Math.floor((time - this.start) / (this.binFrames * this.frameS) + 1e-6);
  }

  covers(time) {
    return time >= this.start && time < this.end;
  }

  modesIn(mask) {
    return this.modeNames.filter((_, bit) => (mask >> bit) & 1);
  }

  modesSent({from, to}) {
    const [first, end] = [this.binAt(from), this.binAt(to) + 1].map(bin => Math.max(bin, 0));
    return this.modesIn(this.anyOf("modes", {first, end}));
  }

  shareOf(mode) {
    return Number(this.summary.mode_share[mode] ?? 0);
  }

  neededDb(mode) {
    return Number(this.summary.needed_snr_db[mode]);
  }

  // Stretches of frames [first, end) that begin and end with a lost one. Where a bin cannot tell
  // which of those between were lost, `lost` is less than their number.
  findLosses() {
    const {lost, firstLost, lastLost} = this.marks,
      losses = [];
    for (let bin = 0; bin < this.bins; bin++) {
      if (!lost[bin]) continue;
      const first = this.frameOfBin(bin) + firstLost[bin],
        end = this.frameOfBin(bin) + lastLost[bin] + 1;
      const solid = lost[bin] === end - first,
        last = losses.at(-1);
      if (solid && last?.solid && last.end === first)
        Object.assign(last, {end, lost: last.lost + lost[bin]});
      else losses.push({first, end, lost: lost[bin], solid});
    }
    return losses.map(loss => ({
      ...loss,
      from: loss.first * this.frameS,
      to: loss.end * this.frameS,
    }));
  }

  // The bins in view as groups [first, end), each at least a pixel wide, with their edges.
  columns(view, x) {
    const first = Math.max(this.binAt(view.from), 0),
      end = Math.min(this.binAt(view.to) + 1, this.bins);
    const step = Math.ceil(1 / (x(this.binFrames * this.frameS) - x(0))),
      columns = [];
    for (let bin = first - (first % step); bin < end; bin += step) {
      const next = Math.min(bin + step, this.bins);
      columns.push({
        first: bin,
        end: next,
        left: x(this.timeOfBin(bin)),
        right: x(this.timeOfBin(next)),
      });
    }
    return columns;
  }

  // The mean is NaN if nothing was measured.
  spread(name, {first, end}) {
    const curve = this.curves[name];
    let min = Infinity,
      max = -Infinity,
      sum = 0,
      count = 0;
    for (let bin = first; bin < end; bin++) {
      if (Number.isNaN(curve.mean[bin])) continue;
      min = Math.min(min, curve.min[bin]);
      max = Math.max(max, curve.max[bin]);
      sum += curve.mean[bin];
      count++;
    }
    return {min, max, mean: sum / count};
  }

  // A bit for each mode sent; for any other mark, zero only if it is zero throughout.
  anyOf(mark, {first, end}) {
    return this.marks[mark].subarray(first, end).reduce((all, value) => all | value, 0);
  }
}

const runs = pageData.map((data, index) => new Run(data, index));

// The modes that these runs sent, sturdiest first.
function modesOf(some) {
  const needed = new Map(
    some.flatMap(run =>
      [...run.modeNames, ...Object.keys(run.summary.mode_share)].map(mode => [
        mode,
        run.neededDb(mode),
      ]),
    ),
  );
  return [...needed.keys()].sort((a, b) => needed.get(a) - needed.get(b));
}

// From violet for the sturdiest to amber for the fastest. Red is kept for what went wrong.
const allModes = modesOf(runs);
function modeColour(mode) {
  const rank = allModes.indexOf(mode);
  if (rank < 0) return "var(--muted)";
  const along = allModes.length > 1 ? rank / (allModes.length - 1) : 0.4;
  const hue = along < 0.7 ? 285 - 190 * along : 152 - 380 * (along - 0.7);
  return `hsl(${hue} 58% calc(var(--mode-lightness) + ${hue > 205 ? 10 : hue > 70 ? -5 : 2}%))`;
}

const seconds = time => `${rounded(Math.round(time * 1e6) / 1e6, 12)} s`;
const frameSpan = (first, end) =>
  end - first > 1 ? `frames ${grouped(first)} to ${grouped(end - 1)}` : `frame ${grouped(first)}`;

const EVENT_COLOURS = new Map([
  ["scripted", "var(--text)"],
  ["burst_end", "var(--muted)"],
  ["phase_jump", "var(--series-3)"],
  ["mode", "var(--series-0)"],
  ["power", "var(--series-2)"],
  ["message", "var(--series-4)"],
  ["lock", "var(--good)"],
  ["lock_lost", "var(--bad)"],
  ["search", "var(--warn)"],
]);
const eventColour = kind => EVENT_COLOURS.get(kind) ?? "var(--muted)";
const eventName = kind => kind.replaceAll("_", " ");
