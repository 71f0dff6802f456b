/** @import { Job, JobFloor, Snapshot } from './types' */
import { drawArrival } from './arrival.js';
import { drawCharts } from './charts.js';
import { find, html, messageOf, say } from './dom.js';
import { startPicture } from './picture.js';
import { call, callJson, follow } from './service.js';
import { nameOf, number, percent, statusOf } from './words.js';

const mostResources = 4;
const mostTableRows = 500;

/** @type {Record<string, string>} */
const objectives = { finitePenalty: 'least FP cost', maxProbability: 'safest policy', mcmp: 'cheapest of the safest policies' };

const article = find('job', HTMLElement);
const note = find('job-note', HTMLElement);
const history = find('history', HTMLDetailsElement);

/**
 * Shows a job live.
 * @param {string} id
 * @param {AbortSignal} signal Hides it.
 * @param {() => void} onChange Called when the job's status changes.
 */
export async function showJob(id, signal, onChange) {
  signal.addEventListener('abort', () => (article.hidden = true));
  tell('Loading the job…');
  /** @type {[Job, JobFloor]} */
  const [job, floor] = await Promise.all([
    callJson(`v1/jobs/${id}`, { signal }),
    // Without its floor, a job still has figures to show.
    callJson(`v1/dashboard/jobs/${id}/floor`, { signal }).catch(() => ({ network: null, mission: null })),
  ]);
  if (!signal.aborted) await watch(job, floor, signal, onChange);
}

/**
 * @param {string} message
 * @param {string} tone
 */
export function tell(message, tone = '') {
  note.className = `notice ${tone}`;
  say(note, message);
}

/**
 * @param {Job} job
 * @param {JobFloor} floor
 * @param {AbortSignal} signal
 * @param {() => void} onChange
 */
async function watch(job, floor, signal, onChange) {
  /** @type {Snapshot[]} */
  const snapshots = [];
  let isRenderDue = false;
  article.hidden = false;
  // A graph changes its height as the policy grows, so it comes last, where it pushes nothing from under the pointer.
  (floor.network ? find('figures', HTMLElement) : history).after(find('policy', HTMLElement));
  const updatePicture = startPicture(job.id, floor, signal);
  const unit = floor.network ? ' s' : '';

  /** A job's history arrives all at once, so events are gathered until the next frame. */
  function renderSoon() {
    if (isRenderDue) return;
    isRenderDue = true;
    requestAnimationFrame(() => {
      isRenderDue = false;
      if (!signal.aborted) render();
    });
  }

  function render() {
    const last = snapshots.at(-1);
    const best = last && last.sequence > (job.best?.sequence ?? 0) ? last : job.best;
    renderHead(job, best);
    renderFigures(job, best, unit);
    find('arrival', HTMLElement).replaceChildren(...(best?.arrival ? drawArrival(best.arrival) : []));
    if (history.open) renderHistory(snapshots);
    drawCharts(snapshots, unit);
    updatePicture(best, job.stopReason !== null);
  }

  tell('');
  render();
  find('job-name', HTMLElement).focus();
  wireButtons(job.id, signal);
  addEventListener('resize', renderSoon, { signal });
  history.addEventListener('toggle', renderSoon, { signal });
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', renderSoon, { signal });
  await follow(job.id, signal, (event, data) => {
    if (event === 'snapshot') {
      snapshots.push(/** @type {Snapshot} */ (data));
    } else {
      job = /** @type {Job} */ (data);
      onChange();
    }
    renderSoon();
  }, trouble => tell(trouble, 'warning'));
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 */
function wireButtons(id, signal) {
  /** @type {Record<string, () => Promise<unknown>>} */
  const actions = {
    'cancel': () => call(`v1/jobs/${id}/cancel`, { method: 'POST' }),
    'save-json': () => save(`v1/jobs/${id}/policy`, `policy-${id}.json`),
    'save-dot': () => save(`v1/jobs/${id}/policy?format=dot`, `policy-${id}.dot`),
    'erase': async () => {
      if (!confirm('Delete this job and its policy for good?')) return;
      await call(`v1/jobs/${id}`, { method: 'DELETE' });
      location.hash = '';
    },
  };
  for (const [button, action] of Object.entries(actions))
    find(button, HTMLButtonElement)
      .addEventListener('click', () => action().catch(error => tell(messageOf(error), 'error')), { signal });
}

/**
 * A plain link could not carry the API key.
 * @param {string} path
 * @param {string} name
 */
async function save(path, name) {
  const href = URL.createObjectURL(await (await call(path)).blob());
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {Job} job
 * @param {Snapshot | null} best
 */
function renderHead(job, best) {
  const { text, tone } = statusOf(job);
  const badge = find('job-status', HTMLElement);
  badge.className = `badge ${tone}`;
  say(badge, text);
  say(find('job-name', HTMLElement), nameOf(job));
  const progress = best ? `snapshot ${best.sequence} after ${number(best.elapsedSeconds, 3)} s` : 'no policy';
  const site = job.site ? [`site ${job.site.name}, version ${job.site.version}`] : [];
  say(find('job-facts', HTMLElement),
    [...site, job.algorithm, objectives[job.objective] ?? job.objective, progress].join(' · '));
  find('cancel', HTMLButtonElement).hidden = job.stopReason !== null;
  for (const id of ['save-json', 'save-dot']) find(id, HTMLButtonElement).disabled = best === null;

  const warnings = best?.meetsConstraints === false
    ? [...job.warnings, 'This policy does not meet the constraints.']
    : job.warnings;
  find('messages', HTMLElement).replaceChildren(
    ...(job.error ? [html('p', { class: 'notice error' }, job.error)] : []),
    ...warnings.map(warning => html('p', { class: 'notice warning' }, warning)));
}

/**
 * @param {Job} job
 * @param {Snapshot | null} best
 * @param {string} unit That of the costs.
 */
function renderFigures(job, best, unit) {
  /** @param {number | null | undefined} value */
  const cost = value => (typeof value === 'number' ? number(value) + unit : '–');
  const runs = best?.simulated;
  const bounded = job.objective === 'mcmp' ? 'MCMP' : 'FP';
  const figures = [
    ...(runs ? [[
      `Goal in ${number(runs.runs, 9)} simulated runs`, percent(runs.goalProbability),
      `± ${percent(runs.goalProbabilityError, 2)}; cost ${number(runs.cost, 4)} ± ${number(runs.costError, 2)}${unit}`,
    ]] : []),
    [runs ? 'Goal by the rules alone' : 'Goal probability', percent(best?.goalProbability ?? null),
      `upper bound ${percent(best?.probabilityBound ?? 1)}`],
    ['MCMP cost', cost(best?.mcmpCost), 'actions alone'],
    ['FP cost', cost(best?.fpCost), 'with the penalties'],
    [`Bound on ${bounded} cost`, cost(best?.costBound), `gap ${gapOf(best)}`],
    ...Object.entries(best?.resources ?? {}).slice(0, mostResources).map(([name, use]) => [name, number(use), 'expected use']),
  ];
  find('figures', HTMLElement).replaceChildren(...figures.map(([name, value, remark]) => html(
    'div', { class: 'card' }, html('dt', {}, name), html('dd', { class: 'value' }, value),
    html('dd', { class: 'muted' }, remark))));
}

/** @param {Snapshot | null} snapshot */
function gapOf(snapshot) {
  const gap = snapshot?.gap ?? null;
  return gap !== null && gap <= 1e-6 ? 'closed' : percent(gap, 3);
}

/** @param {Snapshot[]} snapshots */
function renderHistory(snapshots) {
  find('snapshots', HTMLElement).replaceChildren(...snapshots.slice(-mostTableRows).reverse().map(s => {
    const cells = [s.sequence, number(s.elapsedSeconds, 3), percent(s.goalProbability), number(s.mcmpCost), number(s.fpCost),
      number(s.costBound)];
    return html('tr', {}, ...[...cells, s.policyStates].map(cell => html('td', {}, String(cell))));
  }));
}
