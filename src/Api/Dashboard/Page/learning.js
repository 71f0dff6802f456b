/** @import { Figures, Learned } from './types' */
/** @import { Lane } from './floor.js' */

/**
 * @typedef {object} Coloring One way to colour lanes by what a site has learned.
 * @property {string} title
 * @property {(learned: Learned, stated: Figures) => number} value
 * @property {number[]} limits Where each grade but the last ends.
 * @property {string[]} words One for each grade.
 */

/** @type {Record<string, Coloring>} */
export const colorings = {
  time: {
    title: 'Time against the stated time',
    value: (learned, stated) => secondsWithRetries(learned) / secondsWithRetries(stated),
    limits: [1.1, 1.5, 2.5],
    words: ['Up to 1.1 × the stated time', 'Up to 1.5 ×', 'Up to 2.5 ×', 'Slower still'],
  },
  retry: {
    title: 'Retries',
    value: learned => learned.retryProbability,
    limits: [0.02, 0.1, 0.3],
    words: ['Up to 2% of attempts are repeated', 'Up to 10%', 'Up to 30%', 'More'],
  },
  failure: {
    title: 'Failures',
    value: learned => learned.failureProbability,
    limits: [0.001, 0.01, 0.05],
    words: ['Up to 0.1% of attempts fail', 'Up to 1%', 'Up to 5%', 'More'],
  },
};

/** @param {Figures} figures */
function secondsWithRetries({ seconds, retryProbability }) {
  return seconds / (1 - retryProbability);
}

/**
 * The grade of a lane's worse direction, from 0, or -1 if nothing has been observed on it.
 * @param {Lane} lane
 * @param {Coloring} coloring
 */
export function gradeOf(lane, { value, limits }) {
  return Math.max(-1, ...lane.learned.map(learned => {
    const figure = value(learned, lane.edges.find(edge => edge.from === learned.from) ?? learned);
    return limits.filter(limit => figure > limit).length;
  }));
}
