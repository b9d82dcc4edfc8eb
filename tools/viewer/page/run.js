// The recorded run. tools/viewer/history.hpp describes its lanes and chapters.
"use strict";
/* exported Run */

/**
 * @typedef {{name: string, kind: string, hasValue: boolean}} Row
 * @typedef {{rows: Row[], rowsLeftOut: number, chapters: number[], instants: number, period: number,
 *            failed: boolean, fault: number}} Summary
 * @typedef {{number: number, parent?: number, origin?: number, isCall?: boolean, first: number, last: number,
 *            lanes: Record<string, string>}} Track
 * @typedef {{signals: string[], crowd: string, threads: Track[], lanes: Map<string, Lane>}} Chapter
 * @typedef {{number: number, parent?: number, origin?: number, isCall?: boolean, facts: Map<string, string>}} Thread
 */

/**
 * The index of the last that is at most `limit`, or -1.
 * @param {number[]} sorted
 * @param {number} limit
 */
function lastUpTo(sorted, limit) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

class Lane {
  /**
   * @param {string} text
   * @param {number} start
   */
  constructor(text, start) {
    this.instants = [start];
    this.values = [""];
    for (let at = 0, instant = start; at < text.length; ) {
      const space = text.indexOf(" ", at);
      const end = text.indexOf(";", space);
      this.instants.push((instant += Number(text.slice(at, space))));
      this.values.push(text.slice(space + 1, end));
      at = end + 1;
    }
  }

  /** @param {number} instant */
  at(instant) {
    return this.values[lastUpTo(this.instants, instant)];
  }
}

class Run {
  constructor() {
    /** @type {Summary} */
    this.summary = JSON.parse(document.querySelector("script.summary")?.textContent ?? "");
    this.first = this.summary.chapters[0];
    this.last = Math.max(this.summary.instants, this.first);
    this.elements = document.querySelectorAll("script.chapter");
    /** @type {Chapter[]} */
    this.chapters = [];
  }

  /** @param {number} index */
  chapter(index) {
    return (this.chapters[index] ??= { ...JSON.parse(this.elements[index].textContent ?? ""), lanes: new Map() });
  }

  /**
   * @param {number} index of the chapter
   * @param {string} text
   */
  lane(index, text) {
    const known = this.chapter(index).lanes;
    const lane = known.get(text) ?? new Lane(text, this.summary.chapters[index]);
    known.set(text, lane);
    return lane;
  }

  /**
   * Calls `visit` for each stretch in which the signal stays the same, cut to the instants from `first` to `last`.
   * @param {number} row
   * @param {number} first
   * @param {number} last
   * @param {(first: number, end: number, value: string) => void} visit
   */
  forEachStretch(row, first, last, visit) {
    const starts = this.summary.chapters;
    let since = first;
    let value = this.valueAt(row, first);
    for (let index = lastUpTo(starts, first); index < starts.length && starts[index] <= last; ++index) {
      const { instants, values } = this.lane(index, this.chapter(index).signals[row]);
      for (let k = lastUpTo(instants, first) + 1; k < instants.length && instants[k] <= last; ++k) {
        if (instants[k + 1] === instants[k] || values[k] === value) continue;
        visit(since, instants[k], value);
        since = instants[k];
        value = values[k];
      }
    }
    visit(since, last + 1, value);
  }

  /**
   * Empty if the signal is absent.
   * @param {number} row
   * @param {number} instant
   */
  valueAt(row, instant) {
    const index = lastUpTo(this.summary.chapters, instant);
    return this.lane(index, this.chapter(index).signals[row]).at(instant);
  }

  /**
   * The nearest instant that way in which the signal changes; or the same instant.
   * @param {number} row
   * @param {number} instant
   * @param {boolean} isLater
   */
  changeFrom(row, instant, isLater) {
    let found = instant;
    this.forEachStretch(row, isLater ? instant : this.first, isLater ? this.last : instant, (first) => {
      if (isLater ? found === instant : first < instant) found = first;
    });
    return found;
  }

  /** @param {number} instant */
  threadsAt(instant) {
    const index = lastUpTo(this.summary.chapters, instant);
    const chapter = this.chapter(index);
    /** @type {Thread[]} */
    const threads = chapter.threads
      .filter((track) => track.first <= instant && instant <= track.last)
      .map((track) => ({
        ...track,
        facts: new Map(Object.entries(track.lanes).map(([key, text]) => [key, this.lane(index, text).at(instant)])),
      }))
      .filter((thread) => thread.facts.get("@"));
    return { threads: threads.sort((a, b) => a.number - b.number), leftOut: this.lane(index, chapter.crowd).at(instant) };
  }
}
