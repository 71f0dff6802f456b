/** @import { Graph, Point } from './types' */
/** @import { Slot } from './graph-layout.js' */
import { svg } from './dom.js';
import { layOut } from './graph-layout.js';
import { percent, shorten } from './words.js';

const [rowGap, lineHeight, letterWidth, margin, longestLine, mostLines] = [52, 16, 7.4, 70, 34, 4];
const roleWords = { goal: 'goal', deadEnd: 'dead end', open: 'undecided' };

/**
 * Draws each state with what the policy does there, and an arrow for each outcome.
 * @param {Graph} graph
 */
export function drawGraph(graph) {
  const texts = graph.states.map((state, index) => [state.label || 'nothing true', ...deedsOf(graph, index)]);
  const lines = texts.map(([, ...deeds], index) =>
    [captionOf(graph, index), ...deeds].slice(0, mostLines).map(line => shorten(line, longestLine)));
  const height = Math.max(...lines.map(text => text.length)) * lineHeight + 12;
  const arrows = arrowsOf(graph);
  const moves = arrows.filter(arrow => arrow.from !== arrow.to);
  const layout = layOut(lines.map(text => Math.max(70, ...text.map(line => line.length * letterWidth + 20))), moves);

  /** @param {Slot} slot */
  const topOf = slot => slot.row * (height + rowGap);
  const picture = svg('g', { transform: `translate(${margin} 4)` });
  const labels = svg('g', {});
  /**
   * @param {string} d
   * @param {number} chance
   * @param {Point} middle
   */
  const addArrow = (d, chance, middle) => {
    picture.append(svg('path', { 'class': 'step', d, 'stroke-width': 0.8 + 1.4 * chance, 'marker-end': 'url(#head)' }));
    if (chance < 1 - 1e-12) labels.append(svg('text', { class: 'minor halo', x: middle.x, y: middle.y + 4 }, percent(chance, 3)));
  };

  moves.forEach(({ from, chance }, index) => {
    const path = layout.paths[index];
    const isBack = path[0] !== layout.boxes[from];
    const points = pointsOf(path, isBack ? 24 : 0, topOf, height);
    if (isBack) points.reverse();
    const curves = points.slice(1).map((to, i) => {
      const y = (points[i].y + to.y) / 2;
      return `C${points[i].x} ${y} ${to.x} ${y} ${to.x} ${to.y}`;
    });
    const middle = { x: (points[0].x + points[1].x) / 2, y: (points[0].y + points[1].y) / 2 + (isBack ? 10 : 0) };
    addArrow(`M${points[0].x} ${points[0].y}${curves.join('')}`, chance, middle);
  });
  for (const { from, chance } of arrows.filter(arrow => arrow.from === arrow.to)) {
    const box = layout.boxes[from];
    const [x, y] = [box.x + box.width / 2, topOf(box) + height / 2];
    addArrow(`M${x} ${y - 9}c26 -10 26 28 0 18`, chance, { x: x + 36, y });
  }
  layout.boxes.forEach((box, index) => picture.append(svg(
    'g',
    { class: `state ${graph.states[index].role} ${index === 0 ? 'initial' : ''}`,
      transform: `translate(${box.x} ${topOf(box)})` },
    svg('title', {}, texts[index].join('\n')),
    svg('rect', { x: -box.width / 2, width: box.width, height, rx: 8 }),
    ...lines[index].map((line, row) => svg(
      'text', { class: row > 0 ? 'does' : '', y: height / 2 + (row + 0.75 - lines[index].length / 2) * lineHeight }, line)))));
  picture.append(labels);

  const head = { id: 'head', viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 9, markerHeight: 9, orient: 'auto',
    markerUnits: 'userSpaceOnUse' };
  const size = { width: layout.width + 2 * margin, height: layout.rows * (height + rowGap) - rowGap + 8 };
  return svg('svg', size, svg('marker', head, svg('path', { d: 'M0 0L8 4L0 8z' })), picture);
}

/**
 * Where an arrow leaves its upper box, enters and leaves each row between, and meets its lower box.
 * @param {Slot[]} path
 * @param {number} shift Keeps an arrow that points up apart from one that points down between the same boxes.
 * @param {(slot: Slot) => number} topOf
 * @param {number} height
 */
function pointsOf(path, shift, topOf, height) {
  return path.flatMap((slot, index) => {
    const neighbour = path[index === 0 ? 1 : index - 1];
    const reach = Math.max(0, slot.width / 2 - 8);
    const x = slot.x + Math.max(-reach, Math.min(reach, (neighbour.x - slot.x) / 4 + shift));
    return [{ x, y: topOf(slot) }, { x, y: topOf(slot) + height }];
  }).slice(1, -1);
}

/**
 * A PPDDL state is too long for its box, and much like the one before it. So it is captioned with what has become true.
 * @param {Graph} graph
 * @param {number} index
 */
function captionOf(graph, index) {
  const { label } = graph.states[index];
  const before = graph.steps.find(step => step.to === index && step.from < index);
  if (label.length <= longestLine || !label.startsWith('(') || !before) return label || 'nothing true';
  const gained = label.match(/\([^()]*\)/g)?.filter(atom => !graph.states[before.from].label.includes(atom)) ?? [];
  return gained.length > 0 ? `+ ${gained.join(' ')}` : label;
}

/**
 * @param {Graph} graph
 * @param {number} index
 */
function deedsOf(graph, index) {
  const { role, giveUpShare } = graph.states[index];
  if (role !== 'acts') return [roleWords[role]];
  const shares = [...new Map(graph.steps.filter(step => step.from === index).map(step => [step.action, step.share]))];
  if (giveUpShare > 0) shares.push(['give up', giveUpShare]);
  return shares.map(([action, share]) => (share < 1 ? `${percent(share, 3)} ${action}` : action));
}

/**
 * One arrow for each pair of states, with the chance of that step under the policy.
 * @param {Graph} graph
 */
function arrowsOf(graph) {
  /** @type {Map<string, { from: number, to: number, chance: number }>} */
  const arrows = new Map();
  for (const { from, to, share, probability } of graph.steps) {
    const key = `${from} ${to}`;
    arrows.set(key, { from, to, chance: (arrows.get(key)?.chance ?? 0) + share * probability });
  }
  return [...arrows.values()];
}
