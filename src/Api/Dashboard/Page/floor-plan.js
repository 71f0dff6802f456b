/** @import { Floor, Point, Traffic } from './types' */
import { html, svg } from './dom.js';
import { Labels } from './labels.js';
import { number, percent, shorten } from './words.js';

/** @typedef {Map<number, Point>} Places Where each node of one level is drawn. */

const [padding, tallest, narrowestColumn, mostLevels] = [44, 520, 400, 24];

/** Past this many nodes on a level, only the ones that matter are marked. */
const mostMarkedNodes = 60;

const dash = 'M-8 0H8';
const star = 'M0-10L3-3.5 10-3 4.5 2 6 9 0 5-6 9-4.5 2-10-3-3-3.5z';

/** @type {Record<string, { words: string, draw: () => SVGElement }>} */
const marks = {
  route: { words: 'Route, thicker where likelier', draw: () => svg('path', { 'class': 'route', 'd': dash, 'stroke-width': 5 }) },
  start: { words: 'Start', draw: () => svg('circle', { class: 'start', r: 6.5 }) },
  goal: { words: 'Goal', draw: () => svg('path', { class: 'goal-mark', d: star }) },
  passage: { words: 'May be blocked', draw: () => svg('path', { class: 'passage', d: dash }) },
  check: { words: 'Checks a passage', draw: () => svg('path', { class: 'check', d: 'M0-6L6 0 0 6-6 0z' }) },
  lift: { words: 'Changes level', draw: () => svg('rect', { class: 'lift', x: -5, y: -5, width: 10, height: 10 }) },
  stop: { words: 'Gives up or is undecided', draw: () => svg('path', { class: 'stop', d: 'M0-8L8 6H-8z' }) },
};

/**
 * Draws each level of a map, with how often the policy uses each lane.
 * @param {Floor} floor
 * @param {Traffic | null} known
 * @param {number} room The width available.
 */
export function drawFloorPlan(floor, known, room) {
  const traffic = known ?? { moves: [], checks: [], stops: [] };
  const visited = [floor.start, ...traffic.moves.map(move => move.to), ...floor.goals].map(node => floor.nodes[node].level);
  const levels = [...new Set([...visited, ...floor.nodes.map(node => node.level)])].slice(0, mostLevels);
  const width = Math.max(300, room / Math.max(1, Math.min(levels.length, Math.floor(room / narrowestColumn))));
  const figures = levels.map(level => html('figure', {}, html('figcaption', {}, level), drawLevel(floor, traffic, level, width)));
  const legend = Object.values(marks).filter(mark => mark !== marks.stop || traffic.stops.length > 0).map(({ words, draw }) =>
    html('li', {}, svg('svg', { width: 22, height: 22, viewBox: '-11 -11 22 22' }, draw()), words));
  return html('div', {}, html('div', { class: 'levels' }, ...figures), html('ul', { class: 'legend' }, ...legend));
}

/**
 * Scales a level to fit, with north up. All levels share one frame, so a lift is at the same spot on each.
 * @param {Floor} floor
 * @param {string} level
 * @param {number} width
 */
function place(floor, level, width) {
  const nodes = [...floor.nodes.entries()].filter(([, node]) => node.level === level);
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { x, y } of floor.nodes)
    [west, east, south, north] = [Math.min(west, x), Math.max(east, x), Math.min(south, y), Math.max(north, y)];
  const fit = Math.min((width - 2 * padding) / (east - west), (tallest - 2 * padding) / (north - south));
  const scale = Number.isFinite(fit) ? fit : 1;
  /** @type {Places} */
  const places = new Map(nodes.map(([index, { x, y }]) =>
    [index, { x: width / 2 + (x - (west + east) / 2) * scale, y: padding * 0.7 + (north - y) * scale }]));
  return { places, height: (north - south) * scale + 1.4 * padding };
}

/**
 * @param {Places} places
 * @param {[number, number][]} lanes
 * @returns {[Point, Point][]} The lanes that lie on this level, each once.
 */
function segmentsOf(places, lanes) {
  const distinct = new Map(
    lanes.map(([from, to]) => [`${Math.min(from, to)} ${Math.max(from, to)}`, [places.get(from), places.get(to)]]));
  return [...distinct.values()].flatMap(([from, to]) => (from && to ? [/** @type {[Point, Point]} */ ([from, to])] : []));
}

/** @param {[Point, Point][]} segments */
function pathOf(segments) {
  return segments.map(([from, to]) => `M${from.x.toFixed(1)} ${from.y.toFixed(1)}L${to.x.toFixed(1)} ${to.y.toFixed(1)}`)
    .join('');
}

/**
 * @param {Floor} floor
 * @param {Traffic} traffic
 * @param {string} level
 * @param {number} width
 */
function drawLevel(floor, traffic, level, width) {
  const { places, height } = place(floor, level, width);
  const isSparse = places.size <= mostMarkedNodes;
  const picture = svg('svg', { viewBox: `0 0 ${width} ${height}` });
  const labels = new Labels(width);
  picture.append(
    svg('path', { 'class': 'lanes', 'd': pathOf(segmentsOf(places, floor.lanes)), 'stroke-width': isSparse ? 2 : 0.7 }));

  for (const { name, blockedProbability, lanes } of floor.passages) {
    const segments = segmentsOf(places, lanes);
    if (segments.length === 0) continue;
    const [[from, to]] = segments;
    const words = `${shorten(name, 24)} ${percent(blockedProbability, 2)}`;
    picture.append(svg(
      'path', { class: 'passage', d: pathOf(segments) }, svg('title', {}, `${name}: ${percent(blockedProbability)} blocked`)));
    labels.add(words, { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 }, 'passage-name', 1);
  }
  picture.append(drawRoutes(floor, traffic, places));

  const lifts = traffic.moves.filter(move => places.has(move.from) !== places.has(move.to));
  /** A node gets the last mark that applies to it. */
  const marked = new Map([
    ...lifts.flatMap(move => [move.from, move.to]).map(node => /** @type {const} */ ([node, marks.lift])),
    ...traffic.checks.map(({ node }) => /** @type {const} */ ([node, marks.check])),
    ...traffic.stops.map(({ node }) => /** @type {const} */ ([node, marks.stop])),
    /** @type {const} */ ([floor.start, marks.start]),
    ...floor.goals.map(node => /** @type {const} */ ([node, marks.goal])),
  ]);
  for (const [node, { x, y }] of places) {
    const [{ name }, mark] = [floor.nodes[node], marked.get(node)];
    if (!mark && !isSparse) continue;
    const shape = mark?.draw() ?? svg('circle', { class: 'place', r: 3.5 });
    picture.append(
      svg('g', { transform: `translate(${x} ${y})` }, svg('title', {}, mark ? `${name}: ${mark.words}` : name), shape));
    const isEnd = mark === marks.start || mark === marks.goal;
    if (isEnd || (isSparse && !name.startsWith(`${level}:`))) labels.add(shorten(name, 16), { x, y }, 'minor', isEnd ? 0 : 2);
  }
  picture.append(labels.draw(isSparse ? segmentsOf(places, floor.lanes) : []));
  return picture;
}

/**
 * @param {Floor} floor
 * @param {Traffic} traffic
 * @param {Places} places
 */
function drawRoutes(floor, traffic, places) {
  const [lines, arrows] = [svg('g', {}), svg('g', {})];
  for (const move of traffic.moves) {
    const [from, to] = [places.get(move.from), places.get(move.to)];
    if (!from || !to) continue;
    const weight = Math.min(1, move.times);
    const words = `${floor.nodes[move.from].name} → ${floor.nodes[move.to].name}: ${number(move.times, 3)} times a mission`;
    lines.append(
      svg('path', { 'class': 'route', 'd': pathOf([[from, to]]), 'stroke-width': 1.5 + 5 * weight }, svg('title', {}, words)));
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    if (Math.hypot(dx, dy) < 36) continue;
    const degrees = (Math.atan2(dy, dx) * 180) / Math.PI;
    const transform = `translate(${from.x + 0.68 * dx} ${from.y + 0.68 * dy}) rotate(${degrees}) scale(${1 + 0.5 * weight})`;
    arrows.append(svg('path', { class: 'arrow', d: 'M-5-5L6 0-5 5z', transform }));
  }
  lines.append(arrows);
  return lines;
}
