/** @import { Flow, Overlay, Point, Wave } from './types' */
/** @import { Floor, Lane } from './floor.js' */
/** @import { Mark } from './marks.js' */
/** @import { Viewport } from './viewport.js' */
import { svg } from './dom.js';
import { isClosed, openEdges } from './floor.js';
import { Labels } from './labels.js';
import { colorings, gradeOf } from './learning.js';
import { marks, robotColor } from './marks.js';
import { loadOf, number, percent, shorten } from './words.js';

/** In pixels: a node gets a dot and a name only while each has about this much room, and a lane an arrow from this length. */
const [roomPerDot, roomPerName, shortestArrowed, arrowSpacing] = [500, 1200, 14, 60];

/** What happens less often than this in a mission gets no mark, and a route so rare is drawn faintly. */
const rare = 0.001;

/** @type {Record<string, Mark>} */
const markOfEvent = { check: 'check', wait: 'check', charge: 'charge', giveUp: 'giveUp', undecided: 'undecided' };

/** @param {Point} point */
const xy = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** One level of a floor with its overlay, drawn in pixels for the current viewport, so that marks and names keep their size. */
export class LevelDrawing {
  /** @type {Element[]} */
  parts = [];
  /** @type {Set<string>} The marks that the legend has to explain. */
  used = new Set();
  /** @type {Map<number, Mark[]>} */
  #marked = new Map();
  /** @type {Element[]} What is drawn over the nodes. */
  #badges = [];
  /** @type {Set<string>} The lifts that have a label with their load. */
  #labelled = new Set();
  #floor;
  #level;
  #view;
  #labels;

  /**
   * @param {Floor} floor
   * @param {string} level
   * @param {Viewport} view
   * @param {Overlay} overlay
   */
  constructor(floor, level, view, overlay) {
    this.#floor = floor;
    this.#level = level;
    this.#view = view;
    this.#labels = new Labels(view.width, view.height);
    const { nodes, lanes } = floor.levels.get(level) ?? { nodes: [], lanes: [] };
    const visible = nodes.filter(node => this.#labels.shows(this.#at(node)));
    const room = (view.width * view.height) / Math.max(1, visible.length);
    const near = lanes.filter(lane => view.meets(this.#at(lane.a), this.#at(lane.b)));

    this.#drawPassages();
    if (overlay.wave) this.#drawShared(overlay.wave);
    if (overlay.coloring) this.#drawGrades(near, overlay.coloring, room >= roomPerDot);
    this.#drawLanes(near, room >= roomPerDot);
    if (overlay.traffic) this.#drawRoute(overlay.traffic.moves);
    if (overlay.wave) this.#drawRobots(overlay.wave, overlay.robot ?? null);
    this.#drawLaneMarks(near);
    this.#markMission(overlay);
    this.#drawNodes(visible, room);
    this.#drawScale();
    this.parts.push(this.#labels.draw());
  }

  /** @param {number} node */
  #at(node) {
    return this.#view.toScreen(this.#floor.nodes[node]);
  }

  /** @param {number[]} nodes */
  #isHere(...nodes) {
    return nodes.every(node => this.#floor.nodes[node].level === this.#level);
  }

  /** @param {{ a: number, b: number }[]} lanes */
  #pathOf(lanes) {
    return lanes.map(({ a, b }) => `M${xy(this.#at(a))}L${xy(this.#at(b))}`).join('');
  }

  /**
   * A point on a line from one node to another, with the line's direction and length.
   * @param {number} from
   * @param {number} to
   * @param {number} share
   */
  #along(from, to, share) {
    const [start, end] = [this.#at(from), this.#at(to)];
    const length = Math.hypot(end.x - start.x, end.y - start.y);
    const [dx, dy] = length === 0 ? [1, 0] : [(end.x - start.x) / length, (end.y - start.y) / length];
    const [x, y] = [start.x + dx * length * share, start.y + dy * length * share];
    /** @type {(ahead: number, aside: number) => string} */
    const offset = (ahead, aside) => xy({ x: x + dx * ahead - dy * aside, y: y + dy * ahead + dx * aside });
    return { x, y, length, offset };
  }

  /**
   * @param {string} style
   * @param {string} d
   * @param {Mark} [mark]
   */
  #addPath(style, d, mark) {
    if (d === '') return;
    this.parts.push(svg('path', { class: style, d }));
    if (mark) this.used.add(mark);
  }

  /**
   * @param {number} node
   * @param {Mark} mark
   */
  #mark(node, mark) {
    if (this.#isHere(node)) this.#marked.set(node, [...new Set([...(this.#marked.get(node) ?? []), mark])]);
  }

  /**
   * Shades the lanes of something that has a name, and labels it there or else at its lift.
   * @param {{ a: number, b: number }[]} lanes
   * @param {Mark} mark
   * @param {string} style
   * @param {string} words
   * @param {number} rank
   */
  #drawBand(lanes, mark, style, words, rank) {
    const here = lanes.filter(({ a, b }) => this.#isHere(a, b));
    this.#addPath(style, this.#pathOf(here), mark);
    const stop = lanes.flatMap(({ a, b }) => [a, b]).find(node => this.#isHere(node));
    if (stop !== undefined)
      this.#labels.add(words, here.length > 0 ? this.#along(here[0].a, here[0].b, 0.5) : this.#at(stop), `${mark}-name`, rank);
  }

  #drawPassages() {
    for (const { name, blockedProbability, lanes } of this.#floor.passages)
      this.#drawBand(lanes, 'passage', 'passage', `${shorten(name, 24)}: ${percent(blockedProbability, 2)}`, 2);
  }

  /** @param {Wave} wave */
  #drawShared(wave) {
    for (const entry of wave.shared) {
      const { text, isFull } = loadOf(entry);
      const lanes = entry.edges.map(([a, b]) => ({ a, b }));
      this.#labelled.add(entry.name);
      const mark = isFull ? 'full' : 'shared';
      this.#drawBand(lanes, mark, `shared ${mark}`, `${shorten(entry.name, 24)}: ${text}`, 0);
    }
  }

  /**
   * @param {Lane[]} lanes
   * @param {string} coloring
   * @param {boolean} isSparse
   */
  #drawGrades(lanes, coloring, isSparse) {
    const style = isSparse ? 'grade' : 'grade thin';
    const grades = lanes.map(lane => gradeOf(lane, colorings[coloring]));
    for (const grade of colorings[coloring].words.keys())
      this.#addPath(`${style} grade-${grade}`, this.#pathOf(lanes.filter((_, index) => grades[index] === grade)));
  }

  /**
   * @param {Lane[]} lanes
   * @param {boolean} isSparse
   */
  #drawLanes(lanes, isSparse) {
    const shut = new Set(lanes.filter(lane => openEdges(lane).length === 0));
    this.#addPath(isSparse ? 'lanes' : 'lanes thin', this.#pathOf(lanes.filter(lane => !shut.has(lane))));
    this.#addPath('barred', this.#pathOf([...shut].filter(lane => !isClosed(lane))), 'barred');
    this.#addPath('closed', this.#pathOf([...shut].filter(isClosed)));
    let [arrows, doors] = ['', ''];
    for (const lane of lanes) {
      this.#labels.avoid(this.#at(lane.a), this.#at(lane.b));
      const open = openEdges(lane);
      const [from, to] = open[0]?.from === this.#floor.nodes[lane.b].name ? [lane.b, lane.a] : [lane.a, lane.b];
      const { length, offset } = this.#along(from, to, 0.5);
      const hasDoor = lane.edges.some(edge => edge.doors.length > 0);
      if (hasDoor) doors += `M${offset(0, -6)}L${offset(0, 6)}`;
      const ahead = hasDoor ? 9 : 0;
      if (open.length === 1 && length >= shortestArrowed)
        arrows += `M${offset(ahead - 2.5, -4)}L${offset(ahead + 2.5, 0)}L${offset(ahead - 2.5, 4)}`;
    }
    this.#addPath('one-way', arrows, 'oneWay');
    this.#addPath('door', doors, 'door');
  }

  /** @param {Lane[]} lanes */
  #drawLaneMarks(lanes) {
    const crosses = lanes.filter(isClosed).map(lane => {
      const middle = this.#along(lane.a, lane.b, openEdges(lane).length > 0 ? 0.3 : 0.5);
      this.#labels.reserve(middle, 6);
      return `M${middle.offset(-4, -4)}L${middle.offset(4, 4)}M${middle.offset(-4, 4)}L${middle.offset(4, -4)}`;
    });
    this.#addPath('closed-mark', crosses.join(''), 'closed');
  }

  /**
   * Arrowheads along a route, spaced out so that they never crowd.
   * @param {Flow[]} moves
   * @param {number} size
   */
  #arrowsOf(moves, size) {
    /** @type {Point[]} */
    const drawn = [];
    return moves.toSorted((one, other) => other.times - one.times).map(({ from, to }) => {
      const spot = this.#along(from, to, 0.7);
      if (spot.length < 2 * size || !this.#labels.shows(spot)) return '';
      if (drawn.some(other => Math.hypot(other.x - spot.x, other.y - spot.y) < arrowSpacing)) return '';
      drawn.push(spot);
      return `M${spot.offset(-size, -size)}L${spot.offset(1.2 * size, 0)}L${spot.offset(-size, size)}z`;
    }).join('');
  }

  /** @param {Flow[]} moves */
  #drawRoute(moves) {
    const here = moves.filter(({ from, to }) => this.#isHere(from, to));
    for (const { from, to, times } of here) {
      const words = `${this.#floor.nodes[from].name} → ${this.#floor.nodes[to].name}: ${number(times, 3)} times a mission`;
      const d = this.#pathOf([{ a: from, b: to }]);
      const style = { 'class': times < rare ? 'route rare' : 'route', 'stroke-width': 1.5 + 4 * Math.min(1, times) };
      this.parts.push(svg('path', { ...style, d }, svg('title', {}, words)));
      this.used.add('route');
    }
    this.#addPath('arrow', this.#arrowsOf(here.filter(move => move.times >= rare), 6));
  }

  /**
   * Robots that share a lane run side by side, each a little to the right of it.
   * @param {Wave} wave
   * @param {string | null} chosen
   */
  #drawRobots(wave, chosen) {
    for (const [index, robot] of wave.robots.entries()) {
      const isFaint = chosen !== null && robot.name !== chosen;
      const style = { class: isFaint ? 'robot faint' : 'robot', style: `color: ${robotColor(index)}` };
      const aside = 1.5 + 2.5 * (index % 3);
      const here = robot.moves.filter(({ from, to }) => this.#isHere(from, to));
      /** @param {boolean} isLikely */
      const path = isLikely => here.filter(({ times }) => times >= 0.5 === isLikely).map(({ from, to }) => {
        const { length, offset } = this.#along(from, to, 0);
        return `M${offset(0, aside)}L${offset(length, aside)}`;
      }).join('');
      this.parts.push(svg('g', style, svg('title', {}, robot.name), svg('path', { class: 'robot-route', d: path(true) }),
        svg('path', { class: 'robot-route unlikely', d: path(false) })));

      const own = robot.ends.filter(node => this.#isHere(node)).map(node => this.#place(this.#at(node), 'goal'));
      own.push(...robot.stops.filter(node => this.#isHere(node)).map(node => this.#place(this.#at(node), 'stop')));
      const start = this.#floor.locate(robot.start);
      if (start.level === this.#level) own.push(this.#place(this.#view.toScreen(start), 'start'));
      this.#badges.push(svg('g', style, ...own));
      if (isFaint) continue;
      if (start.level === this.#level) this.#labels.add(shorten(robot.name, 16), this.#view.toScreen(start), 'major', 1);
      for (const node of robot.ends.filter(end => this.#isHere(end)))
        this.#labels.add(shorten(robot.mission ?? '', 16), this.#at(node), 'major', 1);
    }
  }

  /**
   * @param {Point} at
   * @param {Mark} mark
   */
  #place(at, mark) {
    this.used.add(mark);
    this.#labels.reserve(at, 7);
    return svg('g', { transform: `translate(${xy(at)})` }, marks[mark].draw());
  }

  /** @param {Overlay} overlay */
  #markMission({ mission, traffic }) {
    for (const spot of mission?.starts ?? []) {
      const start = this.#floor.locate(spot);
      if (!spot.share) this.#mark(spot.node, 'start');
      else if (start.level === this.#level) this.#badges.push(this.#place(this.#view.toScreen(start), 'start'));
    }
    for (const node of mission?.goals ?? []) this.#mark(node, 'goal');
    for (const { name, nodes } of mission?.stops ?? []) {
      for (const node of nodes.filter(candidate => this.#isHere(candidate))) {
        this.#mark(node, 'stop');
        if (name !== this.#floor.nodes[node].name) this.#labels.add(shorten(name, 20), this.#at(node), 'stop-name', 0);
      }
    }
    for (const { node, kind, times } of traffic?.events ?? [])
      if (kind in markOfEvent && times >= rare) this.#mark(node, markOfEvent[kind]);
    for (const node of mission?.chargers ?? []) if (!this.#marked.get(node)?.includes('charge')) this.#mark(node, 'charger');
    for (const node of this.#floor.lifts.keys()) this.#mark(node, 'lift');
  }

  /**
   * @param {number[]} nodes
   * @param {number} room The square pixels that each node has.
   */
  #drawNodes(nodes, room) {
    const dots = room < roomPerDot ? [] : nodes.filter(node => !this.#marked.has(node));
    for (const [style, radius] of /** @type {const} */ ([['place', 2], ['place named', 3.5]])) {
      const own = dots.filter(node => this.#floor.nodes[node].named === (style !== 'place'));
      const circle = `m${-radius} 0a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
      this.#addPath(style, own.map(node => `M${xy(this.#at(node))}${circle}`).join(''));
    }
    for (const node of nodes) {
      const [{ name, named }, at, own] = [this.#floor.nodes[node], this.#at(node), this.#marked.get(node) ?? []];
      // Several marks of one node stand in a row.
      this.parts.push(...own.map((mark, index) => this.#place({ x: at.x + 14 * (index - (own.length - 1) / 2), y: at.y }, mark)));
      const lift = [...(this.#floor.lifts.get(node) ?? [])].find(other => !this.#labelled.has(other));
      const [station] = this.#floor.stations.get(node) ?? [];
      const minor = named ? room >= roomPerName && (station ?? name) : lift;
      if (own.some(mark => mark === 'start' || mark === 'goal' || mark === 'stop'))
        this.#labels.add(shorten(station ?? name, 24), at, 'major', 1);
      else if (minor)
        this.#labels.add(shorten(minor, 20), at, 'minor', own.length > 0 || station ? 3 : 4);
      if (named && room >= roomPerName) this.#labels.reserve(at, 3);
    }
    this.parts.push(...this.#badges);
  }

  /** A bar of 1, 2 or 5 times a power of ten metres. */
  #drawScale() {
    const longest = 100 / this.#view.scale;
    const power = 10 ** Math.floor(Math.log10(longest));
    const meters = power * ([5, 2].find(factor => factor * power <= longest) ?? 1);
    const [length, y] = [meters * this.#view.scale, this.#view.height - 8];
    this.parts.push(svg('g', { class: 'scale' }, svg('path', { d: `M10 ${y - 4}v4h${length}v-4` }),
      svg('text', { class: 'minor halo', x: 10 + length / 2, y: y - 5 }, `${number(meters)} m`)));
    this.#labels.reserve({ x: 10 + length / 2, y: y - 6 }, length / 2 + 4, 11);
  }
}
