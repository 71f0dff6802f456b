/** @import { Point } from './types' */
import { svg } from './dom.js';

/** @typedef {{ left: number, right: number, top: number, bottom: number }} Box */

const [lineHeight, mostLabels, cell] = [14, 250, 6];

/** Where a label may stand around its point, best first, in half widths across and in pixels down. */
const spots = [[0, 17], [0, -17], [1, -12], [-1, -12], [1, 14], [-1, 14], [1, 0], [-1, 0], [0, 31], [0, -31]];

const ruler = document.createElement('canvas').getContext('2d');
if (ruler) ruler.font = '11px system-ui, sans-serif';

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  return one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;
}

/** The labels of one drawing. Each goes where it hides the least, and is left out rather than put over another or over a mark. */
export class Labels {
  /** @type {{ text: string, at: Point, style: string, rank: number }[]} */
  #wanted = [];
  /** @type {Box[]} */
  #taken = [];
  #width;
  #height;
  /** A coarse grid of where lines are drawn. */
  #ink;

  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.#width = width;
    this.#height = height;
    this.#ink = new Uint8Array(Math.ceil(width / cell) * Math.ceil(height / cell));
  }

  /**
   * @param {string} text
   * @param {Point} at
   * @param {string} style
   * @param {number} rank Lower ranks choose first.
   */
  add(text, at, style, rank) {
    if (this.shows(at)) this.#wanted.push({ text, at, style, rank });
  }

  /** @param {Point} point */
  shows({ x, y }) {
    return x >= 0 && y >= 0 && x < this.#width && y < this.#height;
  }

  /**
   * No label will cover this box.
   * @param {Point} centre
   * @param {number} halfWidth
   * @param {number} halfHeight
   */
  reserve({ x, y }, halfWidth, halfHeight = halfWidth) {
    this.#taken.push({ left: x - halfWidth, right: x + halfWidth, top: y - halfHeight, bottom: y + halfHeight });
  }

  /**
   * Labels will keep off this line where they can.
   * @param {Point} from
   * @param {Point} to
   */
  avoid(from, to) {
    const steps = Math.min(this.#width, Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / cell));
    for (let step = 0; step <= steps; step++) {
      const point = { x: from.x + ((to.x - from.x) * step) / steps, y: from.y + ((to.y - from.y) * step) / steps };
      if (this.shows(point)) this.#ink[this.#cellAt(point.x, point.y)] = 1;
    }
  }

  draw() {
    const group = svg('g', { class: 'labels' });
    for (const { text, at, style } of this.#wanted.sort((a, b) => a.rank - b.rank).slice(0, mostLabels)) {
      const half = (ruler?.measureText(text).width ?? 7 * text.length) / 2 + 2;
      const [best] = spots
        .map(([across, down]) => {
          const [x, y] = [Math.max(half, Math.min(this.#width - half, at.x + across * (half + 9))), at.y + down];
          return { left: x - half, right: x + half, top: y - lineHeight / 2, bottom: y + lineHeight / 2 };
        })
        .filter(box => box.top >= 0 && box.bottom <= this.#height && !this.#taken.some(other => overlap(box, other)))
        .sort((a, b) => this.#hidden(a, at) - this.#hidden(b, at));
      if (!best) continue;
      this.#taken.push(best);
      group.append(svg('text', { class: `${style} halo`, x: best.left + half, y: best.bottom - 3 }, text));
    }
    return group;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #cellAt(x, y) {
    return Math.floor(y / cell) * Math.ceil(this.#width / cell) + Math.floor(x / cell);
  }

  /**
   * How many inked cells a box covers. One that is a line away from its point counts as covering a good many.
   * @param {Box} box
   * @param {Point} at
   */
  #hidden(box, at) {
    let count = box.top > at.y + lineHeight || box.bottom < at.y - lineHeight ? 12 : 0;
    for (let y = box.top; y < box.bottom; y += cell)
      for (let x = box.left; x < box.right; x += cell) count += this.#ink[this.#cellAt(x, y)] ?? 0;
    return count;
  }
}
