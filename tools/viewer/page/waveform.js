// Draws a stretch of the run's signals.
"use strict";
/* exported Waveform */

const rowHeight = 22;
const widestInstant = 120;

class Waveform {
  /**
   * @param {Run} run
   * @param {HTMLCanvasElement} ruler
   * @param {HTMLCanvasElement} traces
   */
  constructor(run, ruler, traces) {
    this.run = run;
    this.rowHeight = rowHeight;
    this.ruler = ruler;
    this.traces = traces;
    traces.style.height = `${run.summary.rows.length * rowHeight}px`;
    this.first = run.first;
    this.span = 1;
    this.setView(run.first, 40);
  }

  get width() {
    return Math.max(this.traces.clientWidth, 1);
  }

  /**
   * @param {number} first
   * @param {number} span
   */
  setView(first, span) {
    const whole = this.run.last - this.run.first + 1;
    this.span = Math.max(Math.min(Math.round(span), whole), Math.ceil(this.width / widestInstant));
    this.first = Math.max(Math.min(Math.round(first), this.run.last + 1 - this.span), this.run.first);
  }

  /**
   * @param {number} factor
   * @param {number} pivot the instant that stays in its place
   */
  zoom(factor, pivot) {
    const span = factor > 1 ? Math.ceil(this.span * factor) : Math.floor(this.span * factor);
    this.setView(pivot - ((pivot - this.first) * span) / this.span, span);
  }

  /** @param {number} instant */
  reveal(instant) {
    if (instant < this.first || instant >= this.first + this.span) this.setView(instant - this.span / 2, this.span);
  }

  /** @param {number} instant */
  xOf(instant) {
    return ((instant - this.first) * this.width) / this.span;
  }

  /** @param {MouseEvent} event */
  instantUnder(event) {
    const x = event.clientX - this.traces.getBoundingClientRect().left;
    return this.first + Math.floor((x * this.span) / this.width);
  }

  /** @param {number} chosen */
  draw(chosen) {
    const style = getComputedStyle(document.body);
    const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
    const [ruler, traces] = [this.ruler, this.traces].map((canvas) => {
      const pen = this.blank(canvas);
      const mark = (/** @type {number} */ instant, /** @type {string} */ name, /** @type {number} */ alpha) => {
        Object.assign(pen, { fillStyle: colour(name), globalAlpha: alpha });
        pen.fillRect(Math.min(this.xOf(instant), this.width - 2), 0, Math.max(this.width / this.span, 2), canvas.clientHeight);
        pen.globalAlpha = 1;
      };
      mark(chosen, "at", 0.7);
      if (this.run.summary.failed) mark(this.run.last, "failed", 0.2);
      return pen;
    });
    this.drawRuler(ruler, traces, colour);
    this.run.summary.rows.forEach((row, index) => this.drawRow(traces, index, colour(row.kind), colour("ink")));
  }

  /** @param {HTMLCanvasElement} canvas */
  blank(canvas) {
    canvas.width = this.width * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = '11px ui-monospace, "DejaVu Sans Mono", Consolas, monospace';
    pen.textBaseline = "middle";
    return pen;
  }

  /**
   * @param {CanvasRenderingContext2D} ruler
   * @param {CanvasRenderingContext2D} traces
   * @param {(name: string) => string} colour
   */
  drawRuler(ruler, traces, colour) {
    const least = ((ruler.measureText(String(this.run.last)).width + 24) * this.span) / this.width;
    const power = 10 ** Math.max(Math.floor(Math.log10(least)), 0);
    const step = power * ([1, 2, 5].find((each) => each * power >= least) ?? 10);
    ruler.fillStyle = colour("faint");
    traces.fillStyle = colour("rule");
    for (let instant = Math.ceil(this.first / step) * step; instant < this.first + this.span; instant += step) {
      ruler.fillText(String(instant), this.xOf(instant) + 3, rowHeight / 2);
      traces.fillRect(Math.floor(this.xOf(instant)), 0, 1, this.traces.clientHeight);
    }
  }

  /**
   * A number that has no room for its digits is drawn as a height.
   * @param {CanvasRenderingContext2D} pen
   * @param {number} row
   * @param {string} colour
   * @param {string} ink
   */
  drawRow(pen, row, colour, ink) {
    const last = Math.min(this.first + this.span - 1, this.run.last);
    const top = row * rowHeight + 4;
    const height = rowHeight - 8;
    const { hasValue } = this.run.summary.rows[row];
    let least = Infinity;
    let most = -Infinity;
    if (hasValue)
      this.run.forEachStretch(row, this.first, last, (_first, _end, value) => {
        if (value === "" || !Number.isFinite(Number(value))) return;
        least = Math.min(least, Number(value));
        most = Math.max(most, Number(value));
      });

    pen.fillStyle = colour;
    pen.globalAlpha = 0.5;
    pen.fillRect(0, top + height - 1, this.xOf(last + 1), 1);
    let drawnTo = 0;
    this.run.forEachStretch(row, this.first, last, (first, end, value) => {
      const left = Math.max(Math.floor(this.xOf(first)), drawnTo);
      const right = Math.max(Math.floor(this.xOf(end)), Math.floor(this.xOf(first)) + 1);
      if (value === "" || right <= left) return;
      drawnTo = right;
      const width = right - left - (hasValue && right - left > 4 ? 1 : 0);
      const showsText = hasValue && width > 10 && pen.measureText(value).width + 4 <= width;
      const share = !showsText && most > least ? (Number(value) - least) / (most - least) : NaN;
      const fall = Number.isFinite(share) ? Math.round((1 - share) * (height - 2)) : 0;
      Object.assign(pen, { fillStyle: colour, globalAlpha: width > 2 ? 0.25 : 0.7 });
      pen.fillRect(left, top + fall, width, height - fall);
      pen.globalAlpha = 1;
      pen.fillRect(left, top + fall, width, 1.5);
      pen.fillStyle = ink;
      if (showsText) pen.fillText(value, left + 2, top + height / 2 + 1);
    });
    pen.globalAlpha = 1;
  }
}
