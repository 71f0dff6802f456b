/** @import { Overlay } from './types' */
/** @import { Floor } from './floor.js' */
/** @import { Hit } from './level-view.js' */
import { html } from './dom.js';
import { colorings } from './learning.js';
import { LevelView } from './level-view.js';
import { drawLegend } from './marks.js';

/** Of a map with more levels than this, those that are not in use are shown only when they are picked. */
const mostLevels = 12;

/** In pixels, for levels side by side. A wide level needs a wide column to be legible. */
const [narrowest, lowestWide] = [300, 190];

/** All the levels of a map side by side, or one of them large, with a legend. It keeps its zoom while the overlay changes. */
export class FloorPlan {
  /** @type {Overlay} */
  overlay = {};
  /** @type {LevelView[]} */
  views = [];
  /** @type {(() => void) | null} Called whenever the viewports may have changed. */
  onMoved = null;
  /** @type {string | null} */
  #picked = null;
  #tabs = html('div', { 'class': 'tabs', 'role': 'group', 'aria-label': 'Levels' });
  #grid = html('div', { class: 'levels' });
  #legend = html('ul', { class: 'legend' });
  element = html('div', { class: 'floor-plan' }, this.#tabs, this.#grid, this.#legend);

  /**
   * @param {Floor} floor
   * @param {((hit: Hit) => void) | null} onHit
   * @param {AbortSignal} signal Ends the plan's life.
   */
  constructor(floor, onHit, signal) {
    this.floor = floor;
    this.onHit = onHit;
    let width = 0;
    const observer = new ResizeObserver(() => {
      if (width === this.element.clientWidth) return;
      width = this.element.clientWidth;
      requestAnimationFrame(() => this.#render());
    });
    observer.observe(this.element);
    signal.addEventListener('abort', () => observer.disconnect());
  }

  get tallest() {
    return this.views.length === 1 ? Math.max(420, innerHeight - 300) : 440;
  }

  /**
   * @param {Overlay} overlay
   * @param {Floor} floor
   */
  show(overlay, floor = this.floor) {
    const [before, after] = [this.floor.nodes, floor.nodes];
    const isSameMap = before === after || (before.length === after.length
      && before.every(({ x, y, level }, node) => after[node].x === x && after[node].y === y && after[node].level === level));
    [this.overlay, this.floor] = [overlay, floor];
    if (!isSameMap) [this.#picked, this.views] = [null, []];
    this.#layOut();
  }

  onDrawn() {
    const grades = this.overlay.coloring ? colorings[this.overlay.coloring].words : [];
    this.#legend.replaceChildren(...drawLegend(new Set(this.views.flatMap(view => [...view.used])), grades));
    this.onMoved?.();
  }

  #layOut() {
    const levels = this.#picked === null ? this.#overview() : [this.#picked];
    if (levels.length !== this.views.length || levels.some((level, index) => this.views[index].level !== level)) {
      this.views = levels.map(level => new LevelView(this, level, this.#frameOf(level)));
      this.#grid.replaceChildren(...this.views.map(view => view.element));
      this.#drawTabs();
    }
    this.#render();
  }

  #render() {
    const needed = Math.max(narrowest, ...this.views.map(({ view }) => lowestWide * view.aspect));
    const columns = Math.max(1, Math.min(this.views.length, Math.floor(this.element.clientWidth / needed)));
    this.#grid.style.setProperty('--columns', String(columns));
    for (const view of this.views) view.render();
    this.onDrawn();
  }

  #overview() {
    const all = [...this.floor.levels.keys()];
    if (all.length <= mostLevels) return all;
    const { mission, traffic } = this.overlay;
    const nodes = [...(mission?.starts ?? []).map(start => start.node), ...(mission?.goals ?? []),
      ...(traffic?.moves ?? []).map(move => move.to)];
    const shown = new Set([...new Set([...nodes.map(node => this.floor.nodes[node].level), ...all])].slice(0, mostLevels));
    return all.filter(level => shown.has(level));
  }

  /**
   * Side by side, levels share one frame, so a lift is at the same spot on each. A level that it would dwarf gets its own.
   * @param {string} level
   */
  #frameOf(level) {
    const own = this.floor.nodes.filter(node => node.level === level);
    const [ownSize, wholeSize] = [own, this.floor.nodes]
      .map(nodes => nodes.reduce((size, { x, y }) => Math.max(size, Math.hypot(x - own[0].x, y - own[0].y)), 0));
    return this.#picked === null && 2 * ownSize >= wholeSize ? this.floor.nodes : own;
  }

  #drawTabs() {
    const levels = [...this.floor.levels.keys()];
    const hadFocus = this.#tabs.contains(document.activeElement);
    const overview = levels.length > mostLevels ? `${mostLevels} of ${levels.length} levels` : 'All levels';
    this.#tabs.hidden = levels.length < 2;
    this.#tabs.replaceChildren(...[null, ...levels].map(level => {
      const button = html('button', { 'type': 'button', 'aria-pressed': String(level === this.#picked) }, level ?? overview);
      button.addEventListener('click', () => {
        this.#picked = level;
        this.#layOut();
      });
      return button;
    }));
    if (hadFocus) /** @type {HTMLElement | null} */ (this.#tabs.querySelector('[aria-pressed=true]'))?.focus();
  }
}
