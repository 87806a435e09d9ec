// What every page of fadelink shares: its data, elements, numbers, scales and canvases.
"use strict";

const pageData = [...document.querySelectorAll("script[type='application/json']")].map(script =>
  JSON.parse(script.textContent),
);

// An element, as in el("td.figure", {title: help}, text). A string only ever becomes text, which is
// what keeps names and messages from being markup. Children that are null or false are left out.
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.classList.add(...classes);
  const properties = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) node.setAttribute(name, value);
    else node[name] = value;
  }
  node.append(...children.flat(Infinity).filter(child => child != null && child !== false));
  return node;
}

const card = (selector, title, ...children) =>
  el(`section.card${selector}`, el("h2", title), children);
const swatch = colour => el("span.swatch", {style: `color: ${colour}`});

// A cell is a td, or what goes in one.
const tableRow = cells =>
  el(
    "tr",
    cells.map(cell => (cell?.tagName === "TD" ? cell : el("td", [cell]))),
  );
const table = (headings, rows) =>
  el(
    "div.scroll",
    el(
      "table",
      headings &&
        el(
          "thead",
          el(
            "tr",
            headings.map(heading => el("th", [heading])),
          ),
        ),
      el("tbody", rows.map(tableRow)),
    ),
  );

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const unique = values => [...new Set(values)];
const withMinus = text => text.replace(/^-(?=[\d.]*[1-9])/, "−").replace(/^-/, "");
const fixed = (value, decimals) => withMinus(value.toFixed(decimals));
const rounded = (value, digits) => withMinus(String(Number(value.toPrecision(digits))));
const grouped = count => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

// More digits keep a ratio near 1 from reading as 100%.
function percent(ratio) {
  let digits = ratio > 1 ? 4 : 3;
  while (Math.abs(1 - ratio) < 0.5 * 10 ** -digits && digits < 9) digits++;
  return `${rounded(100 * ratio, digits)}%`;
}

// A property of style.css, such as "muted", in the scheme that is now in force.
const theme = name =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const seriesColour = index => `var(--series-${index % 8})`;

// A canvas knows nothing of var().
const resolved = colour => colour.replace(/var\(--([\w-]+)\)/g, (_, name) => theme(name));

// Calls `draw` when the element first has a width, when that changes, and when the scheme does.
function keepDrawn(element, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth && element.clientWidth !== width) draw();
    width = element.clientWidth;
  }).observe(element);
  matchMedia("(prefers-color-scheme: dark)").addEventListener(
    "change",
    () => element.isConnected && draw(),
  );
}

// Clears a canvas and gives a context that counts in CSS pixels, and is sharp on any screen.
function freshContext(canvas) {
  const ratio = window.devicePixelRatio || 1;
  canvas.width = Math.round(canvas.clientWidth * ratio);
  canvas.height = Math.round(canvas.clientHeight * ratio);
  const context = canvas.getContext("2d");
  context.scale(ratio, ratio);
  context.font = `11px ${theme("sans")}`;
  context.textBaseline = "middle";
  context.lineJoin = "round";
  return context;
}

// A scale maps [low, high] to the pixels [from, to]. Its ticks(n) are about n round values.
function linearScale(low, high, from, to) {
  const scale = value => from + ((value - low) / (high - low)) * (to - from);
  scale.invert = pixel => low + ((pixel - from) / (to - from)) * (high - low);
  scale.ticks = count => {
    const rough = (high - low) / count,
      decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * [1, 2, 5, 10].find(multiple => 1.2 * multiple * decade >= rough);
    const first = Math.ceil(low / step - 1e-9),
      last = Math.floor(high / step + 1e-9);
    return Array.from({length: last - first + 1}, (_, i) => (first + i) * step);
  };
  return scale;
}

function logScale(low, high, from, to) {
  const exponents = linearScale(Math.log10(low), Math.log10(high), from, to);
  const scale = value => exponents(Math.log10(Math.max(value, low)));
  scale.invert = pixel => 10 ** exponents.invert(pixel);
  scale.ticks = count => {
    const decades = Math.log10(high / low),
      ticks = [];
    if (decades < 0.7) return linearScale(low, high, from, to).ticks(count);
    const multiples =
      3 * decades <= count + 1 ? [1, 2, 5] : 2 * decades <= count + 1 ? [1, 3] : [1];
    for (
      let e = Math.floor(Math.log10(low));
      10 ** e <= high;
      e += Math.ceil(decades / (count + 1))
    )
      ticks.push(...multiples.map(multiple => multiple * 10 ** e));
    return ticks.filter(tick => tick >= low && tick <= high);
  };
  return scale;
}
