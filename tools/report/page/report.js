// Puts the page together: one run or, on tabs, a comparison and each of its runs.
"use strict";

function runPage(run, timeline) {
  const charted = run.frames > 0;
  return [
    runHeader(run),
    expectationsCard(run, timeline),
    charted && [
      tiles(run),
      timeline.element,
      el("div.pair", sharesCard(run), constellationsCard(run, timeline)),
      eventsCard(run, timeline),
    ],
    el("div.pair", figuresCard([run]), scenarioCard(run)),
  ];
}

function comparisonPage(timeline) {
  return [
    comparisonHeader(),
    comparedExpectationsCard(),
    differencesCard(),
    runs.some(run => run.frames > 0) && [timeline.element, comparedSharesCard()],
    figuresCard(runs),
  ];
}

let shownTimeline;

// A zoom carries over from tab to tab.
function show(shown) {
  const last = shownTimeline,
    timeline = (shownTimeline = new Timeline(shown));
  const parts = shown.length > 1 ? comparisonPage(timeline) : runPage(shown[0], timeline);
  document.getElementById("page").replaceChildren(...parts.flat().filter(Boolean));
  if (last?.x && !last.buttons.all.disabled) timeline.setView(last.view.from, last.view.to);
}

function addTabs() {
  const tab = (label, shown) =>
    el(
      "button",
      {
        "aria-pressed": shown === runs,
        onclick() {
          for (const other of this.parentNode.children)
            other.setAttribute("aria-pressed", other === this);
          show(shown);
        },
      },
      label,
    );
  document
    .getElementById("tabs")
    .append(tab("Comparison", runs), ...runs.map(run => tab(runLabel(run), [run])));
}

document.body.style.setProperty("--runs", runs.length);
if (runs.length > 1) addTabs();
show(runs);
