/** @import { Job } from './types' */
import { find, html, messageOf, say } from './dom.js';
import { DroppedMap } from './map-sources.js';
import { call, callJson } from './service.js';

/** The files are those of the repository's examples folder. */
const examples = [
  { title: 'Clinic map with uncertain doors', files: ['clinic.yaml', 'clinic-mission.json'] },
  { title: 'Stops and a battery', files: ['clinic.yaml', 'clinic-round.json'] },
  { title: 'Several robots, two lifts', files: ['clinic.yaml', 'clinic-wave.json'] },
  { title: 'A robot’s errand, in PPDDL', files: ['errand/domain.pddl', 'errand/problem.pddl'] },
  { title: 'Drone inspection, in PPDDL', files: ['inspection.pddl'] },
  { title: 'Shortcut or detour', files: ['shortcut.json'] },
  { title: 'Battery and risk limits', files: ['battery.json'] },
];

/** The examples are solved so soon that the usual interval would leave only their first and last snapshots. */
const exampleSnapshotSeconds = 0.002;

const ownFiles = 'own';
const example = find('example', HTMLSelectElement);
const picker = find('files', HTMLInputElement);
const drop = find('drop', HTMLElement);
const error = find('submit-error', HTMLElement);
const solve = find('solve', HTMLButtonElement);

/** @type {File[]} */
let chosen = [];

/** A map that is still being read must not take the page away from what the user has done since. */
let reading = new AbortController();

/**
 * @param {(id: string) => void} onSubmitted
 * @param {(map: DroppedMap) => void} onMap Called when the chosen files turn out to be a map.
 * @param {(file: File) => FormData | null} requestOn Gives the mission that the user has clicked together on a map, if any.
 */
export function startForm(onSubmitted, onMap, requestOn) {
  /** @param {File[] | Promise<File[]>} files */
  async function openIfMap(files) {
    const { signal } = reading;
    try {
      const map = await DroppedMap.open(await files, signal);
      if (map && !signal.aborted) onMap(map);
    } catch (fault) {
      if (!signal.aborted) say(error, messageOf(fault));
    }
  }

  /** @param {FileList | null | undefined} files */
  function take(files) {
    choose([...(files ?? [])]);
    if (chosen.length > 0) openIfMap(chosen);
  }

  addEventListener('hashchange', stopReading);
  find('try-map', HTMLElement).addEventListener('click', () => openIfMap(Promise.all(examples[0].files.map(fetchExample))));
  example.append(...examples.map(({ title }, value) => html('option', { value }, title)));
  example.append(html('option', { value: ownFiles }, 'None: my own files'));
  example.addEventListener('change', () => choose([]));
  picker.addEventListener('change', () => take(picker.files));

  // Anywhere on the page, since a drop that missed would make the browser leave it.
  addEventListener('dragover', event => {
    event.preventDefault();
    drop.classList.add('over');
  });
  addEventListener('dragleave', () => drop.classList.remove('over'));
  addEventListener('drop', event => {
    event.preventDefault();
    drop.classList.remove('over');
    take(event.dataTransfer?.files);
  });

  find('submit', HTMLFormElement).addEventListener('submit', async event => {
    event.preventDefault();
    if (solve.ariaBusy === 'true') return;
    [solve.ariaBusy, solve.textContent] = ['true', 'Submitting…'];
    stopReading();
    say(error, '');
    try {
      /** @type {Job} */
      const job = await callJson('v1/jobs', { method: 'POST', body: await makeBody(requestOn) });
      onSubmitted(job.id);
    } catch (fault) {
      say(error, messageOf(fault));
      if (/'(start|goals)' is missing/.test(messageOf(fault))) find('settings', HTMLDetailsElement).open = true;
    }
    [solve.ariaBusy, solve.textContent] = ['false', 'Solve'];
  });
}

function stopReading() {
  reading.abort();
  reading = new AbortController();
}

/** @param {File[]} files */
function choose(files) {
  stopReading();
  chosen = files;
  if (files.length > 0) example.value = ownFiles;
  else picker.value = '';
  find('chosen', HTMLElement).textContent = files.map(file => file.name).join(', ') || 'Or drop files here';
  say(error, '');
}

/** @param {(file: File) => FormData | null} requestOn */
async function makeBody(requestOn) {
  const picked = example.value === ownFiles ? null : examples[Number(example.value)];
  const files = picked ? await Promise.all(picked.files.map(fetchExample)) : chosen;
  if (files.length === 0) throw new Error('Choose or drop the files first.');

  // The service tells the kinds of file apart by their content.
  const clicked = files.length === 1 ? requestOn(files[0]) : null;
  const body = clicked ?? new FormData();
  for (const file of clicked ? [] : files) body.append('problem', file);
  if (!files.some(file => file.name.endsWith('.json')))
    body.append('name', picked?.title ?? files.map(file => file.name).join(', '));
  const [objective, seconds] = [find('objective', HTMLSelectElement).value, find('seconds', HTMLInputElement).value];
  const snapshotIntervalSeconds = picked ? exampleSnapshotSeconds : null;
  body.append(
    'options', JSON.stringify({ objective: objective || null, timeLimitSeconds: seconds || null, snapshotIntervalSeconds }));
  body.append('start', find('start', HTMLInputElement).value);
  body.append('goals', find('goal', HTMLInputElement).value);
  return body;
}

/** @param {string} name */
async function fetchExample(name) {
  return new File([await (await call(`dashboard/examples/${name}`)).blob()], name);
}
