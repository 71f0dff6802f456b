/** @import { JobFloor, Overlay, Picture, Snapshot } from './types' */
import { find, html, messageOf, pause } from './dom.js';
import { Floor } from './floor.js';
import { FloorPlan } from './floor-plan.js';
import { drawGraph } from './graph.js';
import { RunPlayer } from './run-player.js';
import { callJson } from './service.js';
import { drawWaveTables } from './wave-tables.js';
import { number } from './words.js';

/** Each picture costs the service an evaluation, so a running job's is fetched at most this often. */
const restMilliseconds = 700;

/** @param {string} text */
const remark = text => html('p', { class: 'muted' }, text);

/**
 * Keeps the picture of a job's policy up to date. Returns the function to call with the job's best snapshot.
 * @param {string} id
 * @param {JobFloor} floor
 * @param {AbortSignal} signal
 */
export function startPicture(id, { network, mission }, signal) {
  const frame = find('picture', HTMLElement);
  const plan = network && new FloorPlan(new Floor(network), null, signal);
  const below = html('div', {});
  /** @type {{ best: Snapshot | null, hasEnded: boolean } | null} */
  let wanted = null;
  /** @type {RunPlayer | undefined} */
  let player;
  let [shown, isFetching] = ['', false];

  /**
   * @param {FloorPlan} floorPlan
   * @param {Picture} picture
   */
  function showOnFloor(floorPlan, { traffic, wave }) {
    /** @param {Overlay['robot']} robot */
    const show = robot => floorPlan.show({ mission, traffic, wave, robot });
    show(floorPlan.overlay.robot);
    if (wave) below.replaceChildren(drawWaveTables(wave, floorPlan.overlay.robot ?? null, show));
    else if (traffic) player ??= new RunPlayer(id, floorPlan, signal);
    if (player && !player.element.isConnected) below.replaceChildren(player.element);
  }

  /**
   * @param {Snapshot | null} best
   * @param {boolean} hasEnded
   */
  async function show(best, hasEnded) {
    /** @type {Picture} */
    const picture = best ? await callJson(`v1/dashboard/jobs/${id}/picture`, { signal }) : {};
    if (signal.aborted) return;
    if (plan) return showOnFloor(plan, picture);
    const tooLarge =
      `A policy of ${number(best?.policyStates ?? 0, 9)} rules is too large to draw. Download it as JSON or Graphviz.`;
    frame.replaceChildren(picture.graph
      ? drawGraph(picture.graph)
      : remark(best ? tooLarge : hasEnded ? 'The job ended without a policy.' : 'Waiting for the first policy…'));
    if (frame.scrollLeft === 0) frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
  }

  async function catchUp() {
    isFetching = true;
    while (wanted && !signal.aborted) {
      const { best, hasEnded } = wanted;
      wanted = null;
      await show(best, hasEnded).catch(error => {
        shown = '';
        if (!signal.aborted) (plan ? below : frame).replaceChildren(html('p', { class: 'notice error' }, messageOf(error)));
      });
      await pause(restMilliseconds);
    }
    isFetching = false;
  }

  frame.classList.toggle('scrolls', !plan);
  frame.replaceChildren(...(plan ? [plan.element, below] : [remark('Loading…')]));
  plan?.show({ mission });
  return (/** @type {Snapshot | null} */ best, /** @type {boolean} */ hasEnded) => {
    // A snapshot that only tightens a bound has the same policy. A fleet's prices may still have moved by the end.
    const version = String([best?.fpCost, best?.goalProbability, best?.policyStates, hasEnded]);
    if (version === shown) return;
    [shown, wanted] = [version, { best, hasEnded }];
    if (!isFetching) catchUp();
  };
}
