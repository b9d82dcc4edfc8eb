// Shows the chosen instant, and lets the mouse and the keys choose another.
"use strict";
/* global Run, Waveform */

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = (/** @type {string} */ id) => /** @type {HTMLCanvasElement} */ (byId(id));

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const run = new Run();
const waveform = new Waveform(run, canvas("ruler"), canvas("traces"));
const field = /** @type {HTMLInputElement} */ (byId("instant"));
const chosen = { instant: run.last, row: 0, thread: -1 };
const marks = ["at", "calls", "frozen", "around", "fires", "emits", "fault"];

// The source

const statementAt = (/** @type {string | number | undefined} */ place) => document.getElementById(`s${place}`);
const textAt = (/** @type {string | number | undefined} */ place) =>
  (statementAt(place)?.textContent ?? "").replace(/\s*[;{]$/, "");

const lineNames = new Map(
  [...document.querySelectorAll("#source section")].flatMap((section, file) =>
    [...section.querySelectorAll(".line")].map((line, index) => [
      line,
      `${file === 0 ? "line " : `${section.querySelector("h2")?.textContent}:`}${index + 1}`,
    ]),
  ),
);
const lineAt = (/** @type {string | number | undefined} */ place) =>
  lineNames.get(/** @type {Element} */ (statementAt(place)?.parentElement)) ?? "";

// The threads

/** @param {Thread} thread */
function placesOf(thread) {
  const [state, at, ...around] = (thread.facts.get("@") ?? "").split(" ");
  const emissions = (thread.facts.get("!") ?? "").split("|").filter((each) => each);
  return {
    state,
    at,
    around,
    calls: (thread.facts.get("<") ?? "").split(" ").filter((each) => each),
    fires: thread.facts.get("^"),
    emitted: emissions.map((each) => ({ place: each.split(" ")[0], text: each.slice(each.indexOf(" ") + 1) })),
  };
}

/** @param {Thread} thread */
function nameOf(thread) {
  if (thread.origin === undefined) return "main";
  if (thread.isCall) return textAt(thread.origin);
  return `${thread.parent === undefined ? "thread" : "branch"} of ${lineAt(thread.origin)}`;
}

/**
 * @param {string} label
 * @param {string[]} items
 */
function listed(label, items) {
  const parts = items.flatMap((item, index) => [index > 0 ? ", " : " ", element("code", "", item)]);
  return items.length > 0 ? [element("div", "", label, ...parts)] : [];
}

/**
 * @param {Thread} thread
 * @param {number} depth
 */
function describe(thread, depth) {
  const { state, at, around, calls, fires, emitted } = placesOf(thread);
  /** @type {Map<string, string[]>} */
  const variables = new Map();
  for (const [key, value] of thread.facts) {
    const [def, name] = key.split(".");
    if (name && value) variables.set(def, [...(variables.get(def) ?? []), `${name} = ${value}`]);
  }
  const sleep = thread.facts.get("~");
  const left = state === "frozen" ? `, ${sleep} left` : `, until instant ${sleep}`;
  const where = statementAt(at) ? [" at ", element("code", "", textAt(at)), ` (${lineAt(at)})`] : [];
  const doing = state === "joins" ? [`waits for its branches (${lineAt(at)})`] : [state, ...where];
  const card = element(
    "div",
    `thread${thread.number === chosen.thread ? " chosen" : ""}`,
    element("b", "", nameOf(thread)),
    ...doing,
    sleep ? left : "",
    ...listed("in the call of", calls.filter((place) => !thread.isCall || place !== String(thread.origin)).map((place) => `${textAt(place)} (${lineAt(place)})`)),
    ...listed("within", around.map((place) => (textAt(place).match(/^(watch|when|now)\b/) ? textAt(place) : "a race") + (place === fires ? " (fires)" : ""))),
    ...listed("emitted", emitted.map((each) => each.text)),
    ...[...variables].flatMap(([def, items]) => listed(`in ${def}:`, items)),
  );
  card.style.setProperty("--depth", String(depth));
  card.addEventListener("click", () => {
    chosen.thread = chosen.thread === thread.number ? -1 : thread.number;
    show();
  });
  return card;
}

/** @param {Thread[]} threads */
function markSource(threads) {
  for (const marked of document.querySelectorAll(marks.map((mark) => `section .${mark}`).join())) marked.classList.remove(...marks);
  const byNumber = new Map(threads.map((thread) => [thread.number, thread]));
  const followed = byNumber.get(chosen.thread);
  const shown = followed ? [followed] : threads;
  for (const thread of shown) {
    const { state, at, emitted } = placesOf(thread);
    for (const each of emitted) statementAt(each.place)?.classList.add("emits");
    if (state !== "ended" && state !== "joins") statementAt(at)?.classList.add(state === "frozen" ? "frozen" : "at");
    for (let each = /** @type {Thread | undefined} */ (thread); each; each = byNumber.get(each.parent ?? -1)) {
      for (const place of [...placesOf(each).calls, ...(each.isCall && state !== "ended" ? [each.origin] : [])])
        statementAt(place)?.classList.add("calls");
      for (const place of placesOf(each).around) statementAt(place)?.classList.add("around");
      statementAt(placesOf(each).fires)?.classList.add("fires");
    }
  }
  const fault = chosen.instant === run.last ? statementAt(run.summary.fault) : null;
  fault?.classList.add("fault");
  return fault ?? (shown.length > 0 ? statementAt(placesOf(shown[0]).at) : null);
}

/** Each branch comes under its parent. */
function showThreads() {
  const { threads, leftOut } = run.threadsAt(chosen.instant);
  const numbers = new Set(threads.map((thread) => thread.number));
  /** @type {(parent: number | undefined, depth: number) => HTMLElement[]} */
  const cardsUnder = (parent, depth) =>
    threads
      .filter((thread) => (numbers.has(thread.parent ?? -1) ? thread.parent : undefined) === parent)
      .flatMap((thread) => [describe(thread, depth), ...cardsUnder(thread.number, depth + 1)]);
  const remark = leftOut ? `And ${leftOut} more threads.` : threads.length === 0 ? "There is no thread." : "";
  byId("threads").replaceChildren(...cardsUnder(undefined, 0), element("p", "", remark));
  markSource(threads)?.scrollIntoView({ block: "nearest" });
}

// The instant

function showSignals() {
  const rows = run.summary.rows.map((row, index) => {
    const value = run.valueAt(index, chosen.instant);
    const shown = element(
      "div",
      index === chosen.row ? "chosen" : "",
      element("span", row.kind, row.name),
      element("span", "", value === "*" ? "\u25CF" : value),
    );
    shown.title = `${row.kind} ${row.name}${row.hasValue && value ? ` = ${value}` : ""}`;
    shown.addEventListener("click", () => chooseRow(index));
    return shown;
  });
  byId("rows").replaceChildren(...rows);
}

function show() {
  const seconds = (chosen.instant - 1) * run.summary.period;
  field.value = String(chosen.instant);
  byId("extent").textContent = `of ${run.summary.instants}${run.summary.period ? `, at ${Number(seconds.toPrecision(12))} s` : ""}`;
  showSignals();
  showThreads();
  waveform.draw(chosen.instant);
}

/** @param {number} instant */
function choose(instant) {
  chosen.instant = Math.min(Math.max(Math.round(instant) || run.first, run.first), run.last);
  waveform.reveal(chosen.instant);
  show();
}

/** @param {number} row */
function chooseRow(row) {
  chosen.row = Math.max(Math.min(row, run.summary.rows.length - 1), 0);
  showSignals();
  byId("rows").children[chosen.row]?.scrollIntoView({ block: "nearest" });
}

/** @param {boolean} isLater */
function chooseChange(isLater) {
  if (run.summary.rows.length > 0) choose(run.changeFrom(chosen.row, chosen.instant, isLater));
}

/**
 * @param {number} factor
 * @param {number} pivot
 */
function zoom(factor, pivot = chosen.instant) {
  waveform.zoom(factor, pivot);
  waveform.draw(chosen.instant);
}

// The mouse and the keys

/** @type {Record<string, (stride: number) => void>} */
const keys = {
  ArrowLeft: (stride) => choose(chosen.instant - stride),
  ArrowRight: (stride) => choose(chosen.instant + stride),
  PageUp: () => choose(chosen.instant - waveform.span),
  PageDown: () => choose(chosen.instant + waveform.span),
  Home: () => choose(run.first),
  End: () => choose(run.last),
  ArrowUp: () => chooseRow(chosen.row - 1),
  ArrowDown: () => chooseRow(chosen.row + 1),
  p: () => chooseChange(false),
  n: () => chooseChange(true),
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
};

document.addEventListener("keydown", (event) => {
  if (event.target === field || event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key](event.shiftKey ? 10 : 1);
});

for (const [id, key] of Object.entries({ back: "ArrowLeft", forward: "ArrowRight", closer: "+", further: "-", failure: "End" }))
  byId(id).addEventListener("click", () => keys[key](1));
byId("whole").addEventListener("click", () => zoom(run.last));
field.addEventListener("change", () => choose(Number(field.value)));

for (const surface of [waveform.ruler, waveform.traces]) {
  for (const type of /** @type {const} */ (["pointerdown", "pointermove"]))
    surface.addEventListener(type, (event) => {
      if (event.buttons !== 1) return;
      if (type === "pointerdown" && surface === waveform.traces) chosen.row = Math.floor(event.offsetY / waveform.rowHeight);
      choose(waveform.instantUnder(event));
    });
  surface.addEventListener("wheel", (event) => {
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (!event.ctrlKey && sideways === 0) return;
    event.preventDefault();
    if (!event.ctrlKey) waveform.setView(waveform.first + Math.sign(sideways) * Math.max(waveform.span / 10, 1), waveform.span);
    zoom(event.ctrlKey ? 1.25 ** Math.sign(event.deltaY) : 1, waveform.instantUnder(event));
  }, { passive: false });
}

const chooseFromAddress = () => choose(Number(location.hash.slice(1)) || run.last);
addEventListener("hashchange", chooseFromAddress);
addEventListener("resize", () => waveform.draw(chosen.instant));
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => waveform.draw(chosen.instant));

byId("omitted").textContent = [
  run.first > 1 ? `The run is too long for one page, which starts at instant ${run.first}.` : "",
  run.summary.rowsLeftOut > 0 ? `${run.summary.rowsLeftOut} signals are left out; --show puts an internal one first.` : "",
].join(" ").trim();
chooseFromAddress();
