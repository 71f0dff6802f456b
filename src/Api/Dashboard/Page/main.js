import { find, messageOf, pause } from './dom.js';
import { refreshJobs, startJobList } from './job-list.js';
import { showJob, tell } from './job-view.js';
import { DroppedMap, StoredSite } from './map-sources.js';
import { MapView } from './map-view.js';
import { refreshSites } from './site-list.js';
import { startForm } from './submit.js';

const pollMilliseconds = 2000;

/** @type {MapView | undefined} The views are kept, so that the Back button finds the mission that was clicked together. */
let dropped;
/** @type {MapView | undefined} */
let site;
let showing = new AbortController();

/** Set when the user declined to give a key, so that polling does not ask again and again. */
let isLockedOut = false;

async function refreshLists() {
  const status = await refreshJobs();
  isLockedOut = status === 401;
  // The list of jobs has already said what is wrong with the service.
  const sites = status === 200 ? await refreshSites().catch(() => []) : [];
  site?.hear(sites);
}

/** What is open is in the address, so it can be linked to and the Back button works. */
async function showAddress() {
  showing.abort();
  const { signal } = (showing = new AbortController());
  const [, id, name] = /^#(?:job=([0-9a-f]+)|site=([\w.-]+))$/.exec(location.hash) ?? [];
  if (name && site?.source.title !== name)
    site = new MapView(new StoredSite(name, dropped?.storedAs === name ? dropped.mission : {}), refreshLists);
  const map = name ? site : location.hash === '#map' ? dropped : undefined;
  find('welcome', HTMLElement).hidden = Boolean(id ?? map);
  tell('');
  refreshLists();
  try {
    await (id ? showJob(id, signal, refreshLists) : map?.show(signal));
  } catch (error) {
    if (!signal.aborted) tell(messageOf(error), 'error');
  }
}

addEventListener('hashchange', showAddress);
startForm(id => (location.hash = `job=${id}`), map => {
  dropped = new MapView(map, refreshLists);
  if (location.hash === '#map') showAddress();
  else location.hash = 'map';
}, file => (dropped?.source instanceof DroppedMap && dropped.source.file === file ? dropped.request() : null));
startJobList();
showAddress();
for (;;) {
  await pause(pollMilliseconds);
  if (!document.hidden && !isLockedOut) await refreshLists();
}
