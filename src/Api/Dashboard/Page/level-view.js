/** @import { Overlay, Point } from './types' */
/** @import { Floor, Lane } from './floor.js' */
import { html, svg } from './dom.js';
import { LevelDrawing } from './level-drawing.js';
import { Viewport } from './viewport.js';
import { describeLane } from './words.js';

/** @typedef {{ node?: number, lane?: Lane }} Hit The node and the lane that are near the pointer. */

/** In pixels: how near a click must come, and how far the pointer may slip before a click is a drag. */
const [nodeReach, laneReach, slip] = [10, 8, 4];
const [zoomStep, panStep] = [1.6, 60];

/**
 * @param {Point} point
 * @param {Point} a
 * @param {Point} b
 */
function distanceToLine(point, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = Math.max(0, Math.min(1, ((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(a.x + dx * share - point.x, a.y + dy * share - point.y);
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} distanceOf
 * @param {number} reach
 */
function nearest(items, distanceOf, reach) {
  let found;
  for (const item of items) {
    const distance = distanceOf(item);
    if (distance < reach) [found, reach] = [item, distance];
  }
  return found;
}

/** One level on the page, which can be zoomed, dragged, pointed at and clicked. */
export class LevelView {
  /** @type {Set<string>} */
  used = new Set();
  /** What moves from frame to frame, over the drawing. */
  live = svg('g', {});
  #picture;
  #drawing = svg('g', {});
  #hover = svg('path', { class: 'hover' });
  #tip = html('div', { class: 'tip', hidden: '' });
  #isRenderDue = false;
  #owner;

  /**
   * @param {{ floor: Floor, overlay: Overlay, tallest: number, onHit: ((hit: Hit) => void) | null, onDrawn: () => void }} owner
   * @param {string} level
   * @param {Point[]} frame What is in sight before any zooming.
   */
  constructor(owner, level, frame) {
    this.#owner = owner;
    this.level = level;
    this.view = new Viewport(frame);
    const label = `Floor plan${level ? ` of ${level}` : ''}. Plus and minus zoom, and the arrow keys move it.`;
    this.#picture = svg('svg', { 'tabindex': 0, 'role': 'img', 'aria-label': label }, this.#drawing, this.#hover, this.live);
    /** @type {[string, string, number][]} */
    const zooms = [['+', 'Zoom in', zoomStep], ['−', 'Zoom out', 1 / zoomStep], ['Fit', 'Show the whole level', 0]];
    const buttons = zooms.map(([text, title, factor]) => {
      const button = html('button', { 'type': 'button', title, 'aria-label': title }, text);
      button.addEventListener('click', () => this.#zoom(factor));
      return button;
    });
    this.element = html(
      'figure', {}, html('figcaption', {}, level), html('div', { class: 'zoom' }, ...buttons), this.#picture, this.#tip);
    this.#listen();
  }

  render() {
    if (this.element.clientWidth === 0) return;
    this.view.resize(this.element.clientWidth, this.#owner.tallest);
    this.#picture.setAttribute('viewBox', `0 0 ${this.view.width} ${this.view.height}`);
    this.#picture.classList.toggle('zoomed', this.view.zoom > 1);
    const { parts, used } = new LevelDrawing(this.#owner.floor, this.level, this.view, this.#owner.overlay);
    this.#drawing.replaceChildren();
    for (const part of parts) this.#drawing.append(part);
    this.used = used;
  }

  #renderSoon() {
    this.#point(null);
    if (this.#isRenderDue) return;
    this.#isRenderDue = true;
    requestAnimationFrame(() => {
      this.#isRenderDue = false;
      this.render();
      this.#owner.onDrawn();
    });
  }

  /**
   * @param {number} factor
   * @param {Point} [fixed]
   */
  #zoom(factor, fixed) {
    this.view.zoomBy(factor, fixed);
    this.#renderSoon();
  }

  /** @param {MouseEvent} event */
  #pixelOf(event) {
    const { left, top } = this.#picture.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  #listen() {
    const picture = this.#picture;
    /** @type {Point | null} */
    let held = null;
    let isDrag = false;
    picture.addEventListener('pointerdown', event => {
      [held, isDrag] = [this.#pixelOf(event), false];
      picture.setPointerCapture(event.pointerId);
    });
    picture.addEventListener('pointermove', event => {
      const pixel = this.#pixelOf(event);
      isDrag ||= held !== null && Math.hypot(pixel.x - held.x, pixel.y - held.y) > slip;
      if (!held || !isDrag) return this.#point(pixel);
      this.view.pan(pixel.x - held.x, pixel.y - held.y);
      held = pixel;
      this.#renderSoon();
    });
    picture.addEventListener('lostpointercapture', () => (held = null));
    picture.addEventListener('pointerleave', () => this.#point(null));
    picture.addEventListener('click', event => {
      if (isDrag) return;
      this.#owner.onHit?.(this.#hit(this.#pixelOf(event)));
      this.#point(null);
    });
    // A plain wheel scrolls the page. A pinch on a touchpad arrives as a wheel with Ctrl.
    picture.addEventListener('wheel', event => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.#zoom(zoomStep ** Math.max(-1, Math.min(1, -event.deltaY / 50)), this.#pixelOf(event));
    }, { passive: false });
    picture.addEventListener('keydown', event => {
      const factor = { '+': zoomStep, '=': zoomStep, '-': 1 / zoomStep }[event.key];
      const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
      if (event.ctrlKey || event.metaKey || !(factor || (step && this.view.zoom > 1))) return;
      event.preventDefault();
      if (step) this.view.pan(step[0] * panStep, step[1] * panStep);
      this.#zoom(factor ?? 1);
    });
  }

  /** @param {number} node */
  #at(node) {
    return this.view.toScreen(this.#owner.floor.nodes[node]);
  }

  /**
   * @param {Point} pixel
   * @returns {Hit}
   */
  #hit(pixel) {
    const { nodes, lanes } = this.#owner.floor.levels.get(this.level) ?? { nodes: [], lanes: [] };
    return {
      node: nearest(nodes, node => Math.hypot(this.#at(node).x - pixel.x, this.#at(node).y - pixel.y), nodeReach),
      lane: nearest(lanes, lane => distanceToLine(pixel, this.#at(lane.a), this.#at(lane.b)), laneReach),
    };
  }

  /**
   * Highlights and describes what is under the pointer.
   * @param {Point | null} pixel
   */
  #point(pixel) {
    const { floor, overlay, onHit } = this.#owner;
    const { node, lane } = pixel ? this.#hit(pixel) : {};
    const ends = node !== undefined ? [node, node] : lane ? [lane.a, lane.b] : [];
    this.#hover.setAttribute('d', ends.map((end, index) => `${index ? 'L' : 'M'}${this.#at(end).x} ${this.#at(end).y}`).join(''));
    this.#picture.classList.toggle('pointing', onHit !== null && ends.length > 0);
    this.#tip.hidden = ends.length === 0;
    if (!pixel || ends.length === 0) return;

    const { name, x, y } = floor.nodes[ends[0]];
    const [title, ...lines] = lane && node === undefined
      ? describeLane(floor, lane, overlay.traffic?.moves ?? [])
      : [name, ...(floor.stations.get(ends[0]) ?? []), `x ${x.toFixed(2)} m, y ${y.toFixed(2)} m`,
        ...(floor.lifts.get(ends[0]) ?? [])];
    this.#tip.replaceChildren(html('strong', {}, title), ...lines.map(line => html('div', {}, line)));
    const left = Math.max(0, Math.min(pixel.x + 14, this.view.width - this.#tip.offsetWidth));
    const top = pixel.y > this.view.height / 2 ? pixel.y - this.#tip.offsetHeight - 14 : pixel.y + 18;
    this.#tip.style.translate = `${left}px ${top}px`;
  }
}
