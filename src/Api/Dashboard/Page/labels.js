/** @import { Point } from './types' */
import { svg } from './dom.js';

const [letterWidth, lineHeight, mostLabels] = [6.2, 13, 200];

/** Where a label may stand around its point, best first, in half widths across and in pixels down. */
const spots = [[0, 17], [0, -17], [1, -12], [-1, -12], [1, 14], [-1, 14], [1, 0], [-1, 0]];

/** The labels of one drawing. Each goes where it hides the least, and is left out rather than put over another. */
export class Labels {
  /** @type {{ text: string, at: Point, style: string, rank: number }[]} */
  #wanted = [];
  #width;

  /** @param {number} width */
  constructor(width) {
    this.#width = width;
  }

  /**
   * @param {string} text
   * @param {Point} at
   * @param {string} style
   * @param {number} rank Lower ranks choose first.
   */
  add(text, at, style, rank) {
    this.#wanted.push({ text, at, style, rank });
  }

  /** @param {[Point, Point][]} lines What the labels should keep off. */
  draw(lines) {
    const ink = lines.flatMap(([from, to]) => Array.from({ length: 13 }, (_, step) =>
      ({ x: from.x + ((to.x - from.x) * step) / 12, y: from.y + ((to.y - from.y) * step) / 12 })));
    /** @type {(Point & { half: number })[]} */
    const placed = [];
    const group = svg('g', {});
    for (const { text, at, style } of this.#wanted.sort((a, b) => a.rank - b.rank).slice(0, mostLabels)) {
      const half = (text.length * letterWidth) / 2;
      /** @param {Point} spot */
      const hidden = spot =>
        ink.filter(dot => Math.abs(dot.x - spot.x) < half + 3 && Math.abs(dot.y - spot.y) < lineHeight * 0.75).length;
      const [best] = spots
        .map(([across, down]) =>
          ({ x: Math.max(half, Math.min(this.#width - half, at.x + across * (half + 9))), y: at.y + down, half }))
        .filter(spot =>
          placed.every(other => Math.abs(other.x - spot.x) > other.half + half + 3 || Math.abs(other.y - spot.y) > lineHeight))
        .sort((a, b) => hidden(a) - hidden(b));
      if (!best) continue;
      placed.push(best);
      group.append(svg('text', { class: `${style} halo`, x: best.x, y: best.y + 4 }, text));
    }
    return group;
  }
}
