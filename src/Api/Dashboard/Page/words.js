/** @import { Job } from './types' */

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
