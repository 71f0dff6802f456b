// The symbols of a floor plan, each with its words for the legend.
import { html, svg } from './dom.js';

const dash = 'M-9 0H9';

/**
 * @param {string} style
 * @param {string} d
 */
const shape = (style, d) => () => svg('path', { class: style, d });

/** @satisfies {Record<string, { words: string, draw: () => SVGElement }>} */
export const marks = {
  route: { words: 'Route, thicker where likelier', draw: () => svg('path', { 'class': 'route', 'd': dash, 'stroke-width': 5 }) },
  start: { words: 'Start', draw: () => svg('circle', { class: 'start', r: 6.5 }) },
  goal: { words: 'Goal', draw: shape('goal-mark', 'M0-10L3-3.5 10-3 4.5 2 6 9 0 5-6 9-4.5 2-10-3-3-3.5z') },
  stop: { words: 'Stop', draw: shape('stop-mark', 'M-3.5-8H3.5L8-3.5V3.5L3.5 8H-3.5L-8 3.5V-3.5z') },
  charge: { words: 'Charges here', draw: shape('charger used', 'M3-10L-6 2H-1L-3 10 6-2H1z') },
  charger: { words: 'Charger', draw: shape('charger', 'M3-10L-6 2H-1L-3 10 6-2H1z') },
  oneWay: { words: 'One-way', draw: shape('one-way', `${dash}M-2-4L3 0-2 4`) },
  door: { words: 'Door', draw: shape('door', 'M0-6V6') },
  closed: { words: 'Closed', draw: shape('closed-mark', 'M-4-4L4 4M-4 4L4-4') },
  barred: { words: 'Not for this vehicle', draw: shape('barred', dash) },
  passage: { words: 'May be blocked', draw: shape('passage', dash) },
  check: { words: 'Checks or waits for a passage', draw: shape('check', 'M0-6L6 0 0 6-6 0z') },
  lift: { words: 'Changes level', draw: shape('lift', 'M-5-5H5V5H-5z') },
  giveUp: { words: 'Gives up', draw: shape('give-up', 'M0-8L8 6H-8z') },
  undecided: { words: 'The rules end, and /action takes over', draw: shape('undecided', 'M0-6L6 5H-6z') },
  shared: { words: 'Shared: load / capacity', draw: shape('shared', dash) },
  full: { words: 'Shared and full', draw: shape('shared full', dash) },
};

/** @typedef {keyof typeof marks} Mark */

/**
 * @param {Set<string>} used The marks that the picture has.
 * @param {string[]} grades The words for each colour of learned lanes.
 */
export function drawLegend(used, grades) {
  const entries = [
    ...Object.entries(marks).filter(([name]) => used.has(name)).map(([, mark]) => mark),
    ...grades.map((words, grade) => ({ words, draw: shape(`grade grade-${grade}`, dash) })),
  ];
  return entries.map(({ words, draw }) =>
    html('li', {}, svg('svg', { width: 22, height: 22, viewBox: '-11 -11 22 22' }, draw()), words));
}

/**
 * Hues a golden angle apart stay distinct for as many robots as hues can.
 * @param {number} number
 */
export function robotColor(number) {
  return `oklch(var(--robot-lightness) 0.16 ${(260 + 137.5 * number) % 360})`;
}
