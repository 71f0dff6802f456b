/** @import { Point } from './types' */

const [padding, lowest, mostZoom] = [36, 200, 500];

/** Which part of a level is in sight: turns metres, with north up, into pixels. */
export class Viewport {
  zoom = 1;
  width = 1;
  height = 1;
  #fit = 1;
  #centre;
  #middle;
  #span;

  /** @param {Point[]} points What is in sight before any zooming. */
  constructor(points) {
    let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const { x, y } of points)
      [west, east, south, north] = [Math.min(west, x), Math.max(east, x), Math.min(south, y), Math.max(north, y)];
    this.#span = { x: east - west, y: north - south };
    this.#centre = this.#middle = { x: (west + east) / 2, y: (south + north) / 2 };
  }

  /** The width of what is in sight before any zooming, over its height. */
  get aspect() {
    return this.#span.x / this.#span.y || 1;
  }

  /** Pixels per metre. */
  get scale() {
    return this.#fit * this.zoom;
  }

  /**
   * @param {number} width
   * @param {number} tallest
   */
  resize(width, tallest) {
    const fit = Math.min((width - 2 * padding) / this.#span.x, (tallest - 2 * padding) / this.#span.y);
    this.#fit = Number.isFinite(fit) && fit > 0 ? fit : 1;
    this.width = width;
    this.height = Math.round(Math.max(lowest, Math.min(tallest, this.#span.y * this.scale + 2 * padding)));
  }

  /** @param {Point} point */
  toScreen({ x, y }) {
    return { x: this.width / 2 + (x - this.#centre.x) * this.scale, y: this.height / 2 - (y - this.#centre.y) * this.scale };
  }

  /**
   * Whether a line between two pixels may be in sight.
   * @param {Point} a
   * @param {Point} b
   */
  meets(a, b) {
    return Math.max(a.x, b.x) >= 0 && Math.min(a.x, b.x) <= this.width && Math.max(a.y, b.y) >= 0
      && Math.min(a.y, b.y) <= this.height;
  }

  /**
   * Moves the picture by some pixels, but never the whole map out of sight.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    /** @type {(value: number, axis: 'x' | 'y') => number} */
    const within = (value, axis) => {
      const reach = this.zoom === 1 ? 0 : this.#span[axis] / 2;
      return Math.max(this.#middle[axis] - reach, Math.min(this.#middle[axis] + reach, value));
    };
    this.#centre = { x: within(this.#centre.x - right / this.scale, 'x'), y: within(this.#centre.y + down / this.scale, 'y') };
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The pixel that keeps showing the same place.
   */
  zoomBy(factor, fixed = { x: this.width / 2, y: this.height / 2 }) {
    const before = this.zoom;
    this.zoom = Math.max(1, Math.min(mostZoom, before * factor));
    const growth = this.zoom / before - 1;
    this.pan(-(fixed.x - this.width / 2) * growth, -(fixed.y - this.height / 2) * growth);
  }
}
