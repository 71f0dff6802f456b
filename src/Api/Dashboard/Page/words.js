/** @import { Figures, Flow, Job, Wave } from './types' */
/** @import { Floor, Lane } from './floor.js' */

/** @type {Record<string, [string, string]>} */
const endings = {
  queued: ['Queued', ''],
  running: ['Running', 'active'],
  optimal: ['Proved optimal', 'good'],
  gapReached: ['Within the gap', 'good'],
  converged: ['Converged', 'warning'],
  unsolvable: ['Unsolvable', 'error'],
  infeasible: ['Infeasible', 'error'],
  timeLimit: ['Time limit', 'warning'],
  memoryLimit: ['Memory limit', 'warning'],
  cancelled: ['Cancelled', ''],
  error: ['Failed', 'error'],
};

/** @param {Job} job */
export function statusOf(job) {
  const [text, tone] = endings[job.stopReason ?? job.status] ?? [job.status, ''];
  return { text, tone };
}

/** @param {Job} job */
export function nameOf(job) {
  return job.name?.trim() || `Job ${job.id.slice(-8)}`;
}

/**
 * @param {number | null} value
 * @param {number} digits
 */
export function number(value, digits = 5) {
  if (value === null) return '–';
  const isExtreme = value !== 0 && (value < 1e-4 || value >= 1e9);
  return isExtreme ? value.toExponential(2) : value.toLocaleString('en', { maximumSignificantDigits: digits });
}

/**
 * Never rounds a risk away: only certainty reads 100%.
 * @param {number | null} share
 * @param {number} digits
 */
export function percent(share, digits = 4) {
  if (share === null) return '–';
  const text = number(100 * share, digits);
  return text === '100' && share < 1 ? `>${100 - 10 ** (2 - digits)}%` : `${text}%`;
}

/**
 * @param {string} text
 * @param {number} length
 */
export function shorten(text, length) {
  const letters = [...text.slice(0, 2 * length + 2)];
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : text;
}

/** @param {number | null} seconds */
export function duration(seconds) {
  return seconds === null ? '–' : `${seconds < 100 ? seconds.toFixed(1) : number(Math.round(seconds), 9)} s`;
}

/** @type {Record<string, string>} */
const formats = {
  rmfNavGraph: 'Open-RMF nav graph',
  rmfBuilding: 'Open-RMF building',
  rmfSite: 'Open-RMF site',
  lif: 'LIF',
  nav2Route: 'Nav2 route graph',
  openTcs: 'openTCS model',
};

/** @param {string} format */
export function formatOf(format) {
  return formats[format] ?? format;
}

/**
 * A shared entry is full when one more whole crossing would not fit.
 * @param {Wave['shared'][number]} entry
 */
export function loadOf({ load, capacity }) {
  const text = number(Number(load.toFixed(2)));
  if (capacity === null) return { text, isFull: false };
  return { text: `${text} / ${number(capacity)}`, isFull: load + 1 > capacity + 1e-6 };
}

const barriers = { vehicle: 'not for this vehicle', setting: 'closed', closure: 'closed on the site' };

/** @param {Figures} figures */
function figuresOf({ seconds, retryProbability, failureProbability }) {
  return duration(seconds) + (retryProbability > 0 ? `, ${percent(retryProbability, 2)} retried` : '')
    + (failureProbability > 0 ? `, ${percent(failureProbability, 2)} fail` : '');
}

/**
 * A title and some lines that say all that is known of a lane.
 * @param {Floor} floor
 * @param {Lane} lane
 * @param {Flow[]} moves
 */
export function describeLane(floor, lane, moves) {
  const [{ from, to, meters, doors }] = lane.edges;
  return [
    `${from} ${lane.edges.length > 1 ? '↔' : '→'} ${to}, ${number(meters, 3)} m`,
    ...lane.edges.flatMap(edge => {
      const learned = lane.learned.find(other => other.from === edge.from);
      const flow = moves.find(move => floor.nodes[move.from].name === edge.from && floor.nodes[move.to].name === edge.to);
      return [
        `To ${edge.to}: ${edge.barrier ? barriers[edge.barrier] : figuresOf(edge)}`,
        ...(learned ? [`· learned from ${number(learned.attempts, 3)} attempts: ${figuresOf(learned)}`] : []),
        ...(flow ? [`· driven ${number(flow.times, 3)} times a mission`] : []),
      ];
    }),
    ...doors.map(door => `Door ${door}`),
    ...lane.passages.map(index => floor.passages[index])
      .map(({ name, blockedProbability }) => `Passage ${name}: ${percent(blockedProbability, 3)} blocked`),
  ];
}
