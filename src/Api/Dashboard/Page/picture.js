/** @import { Floor, Picture, Snapshot } from './types' */
import { find, html, messageOf, pause } from './dom.js';
import { drawFloorPlan } from './floor-plan.js';
import { drawGraph } from './graph.js';
import { callJson } from './service.js';
import { number } from './words.js';

/** Each picture costs the service an evaluation, so a running job's is fetched at most this often. */
const restMilliseconds = 700;

/**
 * Keeps the picture of a job's policy up to date. Returns the function to call with the job's best snapshot.
 * @param {string} id
 * @param {AbortSignal} signal
 */
export function startPicture(id, signal) {
  const frame = find('picture', HTMLElement);
  /** @type {{ best: Snapshot | null, hasEnded: boolean } | null} */
  let wanted = null;
  /** @type {{ floor: Floor | null } | undefined} */
  let plan;
  let [shown, isFetching] = ['', false];

  /** @param {string} text */
  const remark = text => html('p', { class: 'muted' }, text);

  /**
   * @param {Snapshot | null} best
   * @param {boolean} hasEnded
   */
  async function make(best, hasEnded) {
    plan ??= /** @type {{ floor: Floor | null }} */ (await callJson(`v1/dashboard/jobs/${id}/floor`, { signal }));
    /** @type {Picture} */
    const picture = best ? await callJson(`v1/dashboard/jobs/${id}/picture`, { signal }) : { graph: null, traffic: null };
    if (plan.floor) return drawFloorPlan(plan.floor, picture.traffic, frame.clientWidth);
    if (picture.graph) return drawGraph(picture.graph);
    if (best)
      return remark(`A policy of ${number(best.policyStates, 9)} rules is too large to draw. Download it as JSON or Graphviz.`);
    return remark(hasEnded ? 'The job ended without a policy.' : 'Waiting for the first policy…');
  }

  async function catchUp() {
    isFetching = true;
    while (wanted && !signal.aborted) {
      const { best, hasEnded } = wanted;
      wanted = null;
      const drawing = await make(best, hasEnded).catch(error => {
        shown = '';
        return html('p', { class: 'notice error' }, messageOf(error));
      });
      if (signal.aborted) return;
      frame.replaceChildren(drawing);
      if (frame.scrollLeft === 0) frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
      await pause(restMilliseconds);
    }
    isFetching = false;
  }

  frame.replaceChildren(remark('Loading…'));
  return (/** @type {Snapshot | null} */ best, /** @type {boolean} */ hasEnded) => {
    // A snapshot that only tightens a bound has the same policy.
    const version = String(best ? [best.fpCost, best.goalProbability, best.policyStates] : hasEnded);
    if (version === shown) return;
    [shown, wanted] = [version, { best, hasEnded }];
    if (!isFetching) catchUp();
  };
}
