/** @import { Job } from './types' */
import { find, html, messageOf, say } from './dom.js';
import { callJson, Refusal } from './service.js';
import { nameOf, statusOf } from './words.js';

const pageSize = 25;
const mostJobs = 1000;

const list = find('jobs', HTMLElement);
const note = find('jobs-note', HTMLElement);
const more = find('more', HTMLButtonElement);

/** @type {Map<string, HTMLElement>} */
const rows = new Map();
let limit = pageSize;
let latestRequest = 0;

export function startJobList() {
  more.addEventListener('click', () => {
    limit += pageSize;
    refreshJobs();
  });
}

/** Gives the status of the answer, or 0 if there was none. */
export async function refreshJobs() {
  const request = ++latestRequest;
  try {
    /** @type {{ items: Job[], nextCursor: string | null }} */
    const page = await callJson(`v1/jobs?limit=${limit}`);
    if (request !== latestRequest) return 200;
    render(page.items);
    more.hidden = page.nextCursor === null || limit >= mostJobs;
    note.className = 'muted';
    say(note, page.items.length === 0 ? 'No jobs yet.' : '');
    return 200;
  } catch (error) {
    const status = error instanceof Refusal ? error.status : 0;
    note.className = 'notice error';
    say(note, status === 401 ? 'The jobs need an API key. Reload the page to enter one.' : messageOf(error));
    return status;
  }
}

/**
 * Rows are kept rather than made anew, so that the keyboard's focus stays where it is.
 * @param {Job[]} jobs
 */
function render(jobs) {
  const listed = new Set(jobs.map(job => job.id));
  for (const [id, link] of rows) {
    if (listed.has(id)) continue;
    link.parentElement?.remove();
    rows.delete(id);
  }
  jobs.forEach((job, position) => {
    const address = `#job=${job.id}`;
    let link = rows.get(job.id);
    if (!link) {
      const time = new Date(job.createdAt)
        .toLocaleString([], { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' });
      link = html('a', { href: address }, html('span', { class: 'name' }, nameOf(job)), html('span', { class: 'muted' }, time),
        html('span', {}));
      rows.set(job.id, link);
      list.insertBefore(html('li', {}, link), list.children[position] ?? null);
    }
    const { text, tone } = statusOf(job);
    link.ariaCurrent = String(location.hash === address);
    Object.assign(link.children[2], { className: `badge ${tone}`, textContent: text });
  });
}
