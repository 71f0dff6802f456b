/** @import { Job, Picture } from './types' */
import { call, callJson } from './service.js';

/** The page waits for the answer, so a trial stops early. The job view has no such limit. */
const timeLimitSeconds = 3;

/** Plans one mission after another as the user clicks. Each is an ordinary job, which is erased when the next replaces it. */
export class RouteTrial {
  /** @type {string | null} */
  #latest = null;

  /**
   * @param {FormData} body
   * @param {string} name
   * @param {AbortSignal} signal
   */
  async plan(body, name, signal) {
    body.append('name', name);
    body.append('options', JSON.stringify({ timeLimitSeconds }));
    // Not aborted, or the job would be left behind with nobody knowing its id.
    /** @type {Job} */
    let job = await callJson(`v1/jobs?wait=${timeLimitSeconds}`, { method: 'POST', body });
    const outdated = signal.aborted ? job.id : this.#latest;
    if (!signal.aborted) this.#latest = job.id;
    // A job that cannot be erased only stays in the list.
    if (outdated) await call(`v1/jobs/${outdated}`, { method: 'DELETE' }).catch(() => null);
    while (job.stopReason === null) job = await callJson(`v1/jobs/${job.id}?wait=${timeLimitSeconds}`, { signal });
    /** @type {Picture} */
    const { traffic } = await callJson(`v1/dashboard/jobs/${job.id}/picture`, { signal });
    return { job, traffic };
  }
}
