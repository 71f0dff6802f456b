// Uses the service through a generated client and a standard EventSource, and nothing else.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import { EventSource } from 'eventsource';
import { Api, type JobInput } from './client.js';

const address = new URL(process.argv[2]);
const api = new Api({ baseUrl: address.origin }).v1;

const retry: JobInput = {
  problem: {
    explicit: {
      initial: 's',
      goals: ['g'],
      actions: [{ state: 's', name: 'try', cost: 2, outcomes: [{ state: 'g', probability: 0.25 }, { state: 's', probability: 0.75 }] }],
    },
  },
  options: { objective: 'mcmp' },
};

assert.deepEqual((await api.validate(retry)).data.warnings, []);
const job = (await api.submitJob(retry, { wait: 90 })).data;
assert.equal(job.stopReason, 'optimal');
assert.ok(Math.abs(job.best!.fpCost - 8) < 1e-9);
assert.deepEqual((await api.getPolicy(job.id)).data.rules, [{ state: 's', action: 'try' }]);
assert.equal((await api.listJobs({ status: 'completed', limit: 1 })).data.items[0].id, job.id);
await api.deleteJob(job.id);
await assert.rejects(api.getJob(job.id), (answer: { error: { status: number } }) => answer.error.status === 404);
console.log('The generated client works.');

// Thirty lamps that may fail to light and put a neighbour out: a first plan at once, and no proof in a lifetime.
const lamps = Array.from({ length: 30 }, (_, i) => `l${i}`);
const { id } = (await api.submitJob({
  problem: {
    ppddl: {
      domain: `(define (domain lamps) (:predicates (lit ?l) (next ?l ?m))
        (:action light :parameters (?l ?m) :precondition (next ?l ?m) :effect (probabilistic 0.9 (lit ?l) 0.1 (not (lit ?m)))))`,
      problem: `(define (problem ring) (:domain lamps) (:objects ${lamps.join(' ')})
        (:init ${lamps.map((lamp, i) => `(next ${lamp} ${lamps[(i + 7) % lamps.length]})`).join(' ')})
        (:goal (and ${lamps.map(lamp => `(lit ${lamp})`).join(' ')})))`,
    },
  },
  options: { threads: 1, timeLimitSeconds: 300 },
})).data;

// A relay on loopback, so that the connection can be cut under the client.
const sockets: net.Socket[] = [];
const relay = net.createServer(near => {
  const far = net.connect(Number(address.port), address.hostname);
  near.pipe(far).pipe(near);
  sockets.push(near.on('error', () => far.destroy()), far.on('error', () => near.destroy()));
}).listen(0, '127.0.0.1');
await once(relay, 'listening');
const cut = () => sockets.forEach(socket => socket.destroy());

const source = new EventSource(`http://127.0.0.1:${(relay.address() as net.AddressInfo).port}/v1/jobs/${id}/events`);
const seen: number[] = [];
let [opened, done] = [0, 0];
source.addEventListener('open', () => ++opened === 2 && api.cancelJob(id));
source.addEventListener('snapshot', event => seen.push(JSON.parse(event.data).sequence) === 1 && cut());
source.addEventListener('done', () => done++);
// Nobody closes the source: it reconnects after `done`, and gives up on the 204.
const status = await new Promise(resolve =>
  source.addEventListener('error', error => source.readyState === source.CLOSED && resolve(error.code)));
cut();
relay.close();

assert.deepEqual([opened, done, status], [2, 1, 204]);
assert.deepEqual(seen, (await api.listSnapshots(id)).data.items.map(snapshot => snapshot.sequence));
console.log(`EventSource reconnected midway and got each of ${seen.length} snapshots once.`);
