/** @import { Arrival } from './types' */
import { html } from './dom.js';
import { duration } from './words.js';

/**
 * The spread of a mission's time, given that it succeeds: one bar for the mean and for each quantile, on one scale.
 * @param {Arrival} arrival
 */
export function drawArrival({ meanSeconds, p50, p90, p99, simulated }) {
  /** @type {[string, number][]} */
  const rows = [['On average', meanSeconds], ['50% within', p50], ['90% within', p90], ['99% within', p99]];
  const longest = Math.max(meanSeconds, p99) || 1;
  return [
    html('h3', {}, 'Arrival time ', html('span', { class: 'muted' }, `if the mission succeeds${simulated ? ', simulated' : ''}`)),
    html('dl', { class: 'bars' }, ...rows.flatMap(([name, seconds]) => [
      html('dt', {}, name),
      html('dd', { class: 'track' }, html('div', { style: `width: ${(100 * seconds) / longest}%` })),
      html('dd', {}, duration(seconds)),
    ])),
  ];
}
