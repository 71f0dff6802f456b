/** @import { Run, Spot } from './types' */
/** @import { FloorPlan } from './floor-plan.js' */
import { html, messageOf, say, svg } from './dom.js';
import { callJson } from './service.js';
import { duration, number } from './words.js';

/** However long a run is, playing it takes about this long. */
const playSeconds = 12;

/** @type {Record<string, string>} */
const verbs = { move: 'Drives to', check: 'Checks', wait: 'Waits for', serve: 'Serves', charge: 'Charges' };

/** Plays simulated missions of a job's policy on its floor plan. */
export class RunPlayer {
  /** @type {Run | null} */
  #run = null;
  /** @type {number[]} The time at which each step begins. */
  #times = [];
  #now = 0;
  #seed = 0;
  #frame = 0;
  #play = html('button', { type: 'button', class: 'play' }, 'Play a simulated run');
  #another = html('button', { type: 'button', class: 'another', hidden: '' }, 'Another run');
  #slider = /** @type {HTMLInputElement} */ (
    html('input', { 'type': 'range', 'step': 'any', 'aria-label': 'Time in the run', 'hidden': '' }));
  #caption = html('span', { class: 'caption muted', hidden: '' });
  element = html('div', { class: 'player' }, this.#play, this.#another, this.#slider, this.#caption);
  #id;
  #plan;
  #signal;

  /**
   * @param {string} id The job.
   * @param {FloorPlan} plan
   * @param {AbortSignal} signal
   */
  constructor(id, plan, signal) {
    this.#id = id;
    this.#plan = plan;
    this.#signal = signal;
    plan.onMoved = () => this.#draw();
    this.#play.addEventListener('click', () => (!this.#run ? this.#load() : this.#frame ? this.#pause() : this.#resume()));
    this.#another.addEventListener('click', () => this.#load());
    this.#slider.addEventListener('input', () => {
      this.#pause();
      this.#now = this.#slider.valueAsNumber;
      this.#draw();
    });
    signal.addEventListener('abort', () => {
      this.#pause();
      this.#run = null;
      for (const view of plan.views) view.live.replaceChildren();
    });
  }

  get isPlaying() {
    return this.#frame !== 0;
  }

  get #end() {
    return this.#times.at(-1) ?? 0;
  }

  async #load() {
    try {
      /** @type {Run} */
      const run = await callJson(`v1/dashboard/jobs/${this.#id}/runs/${++this.#seed}`, { signal: this.#signal });
      let time = 0;
      this.#times = run.steps.map(step => (time += step.seconds) - step.seconds);
      [this.#run, this.#now, this.#slider.max] = [run, 0, String(this.#end)];
      this.#another.hidden = this.#slider.hidden = false;
      this.#resume();
    } catch (error) {
      say(this.#caption, messageOf(error));
    }
  }

  #resume() {
    this.#pause();
    if (this.#now >= this.#end) this.#now = 0;
    const [from, began] = [this.#now, performance.now()];
    const tick = () => {
      this.#now = Math.min(this.#end, from + ((performance.now() - began) / 1000 / playSeconds) * this.#end);
      this.#frame = requestAnimationFrame(tick);
      if (this.#now === this.#end) this.#pause();
      this.#draw();
    };
    this.#play.textContent = 'Pause';
    tick();
  }

  #pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#play.textContent = 'Play';
  }

  #draw() {
    if (!this.#run) return;
    const { floor, views } = this.#plan;
    const { steps, ending } = this.#run;
    const index = this.#now >= this.#end ? steps.length - 1 : this.#times.findLastIndex(time => time <= this.#now);
    const [step, next] = [steps[index], steps[index + 1]];
    const share = next ? (this.#now - this.#times[index]) / step.seconds : 0;
    const at = this.#between(step.at ?? steps[index - 1]?.at, next?.at, share);
    const blocked = floor.passages.filter(passage => step.blocked.includes(passage.name)).flatMap(passage => passage.lanes);
    for (const { level, view, live } of views) {
      const d = blocked.map(lane => [floor.nodes[lane.a], floor.nodes[lane.b]])
        .filter(ends => ends.every(end => end.level === level))
        .map(ends => `M${ends.map(end => view.toScreen(end)).map(({ x, y }) => `${x} ${y}`).join('L')}`).join('');
      live.replaceChildren(svg('path', { class: 'passage blocked', d }));
      if (at?.level === level)
        live.append(svg('circle', { class: 'runner', r: 8, cx: view.toScreen(at).x, cy: view.toScreen(at).y }));
    }

    const [verb, ...object] = step.action?.split(':') ?? [];
    const doing = step.action === null ? ending : `${verbs[verb] ?? verb} ${object.join(':')}`.trim();
    const battery = step.battery === null
      ? []
      : [`battery ${number(step.battery + ((next?.battery ?? step.battery) - step.battery) * share, 3)}`];
    const found = step.blocked.length > 0 ? [`blocked: ${step.blocked.join(', ')}`] : [];
    this.#slider.value = String(this.#now);
    say(this.#caption, [`Simulated run ${this.#seed}`, duration(this.#now), doing, ...battery, ...found].join(' · '));
  }

  /**
   * @param {Spot | null | undefined} from
   * @param {Spot | null | undefined} to
   * @param {number} share
   */
  #between(from, to, share) {
    if (!from) return null;
    const [start, end] = [from, to ?? from].map(spot => this.#plan.floor.locate(spot));
    if (start.level !== end.level) return share < 0.5 ? start : end;
    return { x: start.x + (end.x - start.x) * share, y: start.y + (end.y - start.y) * share, level: start.level };
  }
}
