import { refreshJobs, startJobList } from './job-list.js';
import { showJob } from './job-view.js';
import { startForm } from './submit.js';

/** The open job is in the address, so it can be linked to and the Back button works. */
function openJobId() {
  return /^#job=([0-9a-f]+)$/.exec(location.hash)?.[1] ?? null;
}

addEventListener('hashchange', () => {
  showJob(openJobId(), refreshJobs);
  refreshJobs();
});
startForm(id => {
  location.hash = `job=${id}`;
});
startJobList();
showJob(openJobId(), refreshJobs);
