/** @import { Job, Mission, Traffic } from './types' */
/** @import { Hit } from './level-view.js' */
import { drawArrival } from './arrival.js';
import { find, html, messageOf, say } from './dom.js';
import { Floor } from './floor.js';
import { FloorPlan } from './floor-plan.js';
import { colorings } from './learning.js';
import { drawClosures, drawSettings } from './map-settings.js';
import { DroppedMap, StoredSite } from './map-sources.js';
import { RouteTrial } from './route-trial.js';
import { RunPlayer } from './run-player.js';
import { call, Refusal } from './service.js';
import { duration, formatOf, number, percent, statusOf } from './words.js';

/** @typedef {{ name: string, nodes: string[], after?: string[] }} Stop */

/** A browser copes with this many suggestions in a field. */
const mostSuggestions = 2000;

const article = find('map', HTMLElement);
const tools = find('map-tools', HTMLFormElement);
const tool = /** @type {RadioNodeList} */ (tools.elements.namedItem('tool'));
const [startField, goalField] = [find('map-start', HTMLInputElement), find('map-goal', HTMLInputElement)];
const coloring = find('map-coloring', HTMLSelectElement);
const error = find('map-error', HTMLElement);
coloring.append(...Object.entries(colorings).map(([value, { title }]) => html('option', { value }, title)),
  html('option', { value: '' }, 'Nothing'));

/** A dropped map or a stored site, on which the user clicks a mission together and closes lanes. */
export class MapView {
  #start = '';
  /** @type {string[]} */
  #goals = [];
  /** @type {Stop[]} */
  #stops = [];
  /** @type {Traffic | null | undefined} */
  #traffic;
  /** @type {FloorPlan | undefined} */
  #plan;
  /** @type {RunPlayer | undefined} */
  #player;
  /** @type {string | undefined} The name under which a dropped map was stored. */
  storedAs;
  #planning = new AbortController();
  #trial = new RouteTrial();
  /** Changes are made one after another, each on the map that the one before has left. */
  #changes = Promise.resolve();
  #signal = AbortSignal.abort();
  #onChange;

  /**
   * @param {DroppedMap | StoredSite} source
   * @param {() => void} onChange Called when the lists of jobs and sites may have changed.
   */
  constructor(source, onChange) {
    this.source = source;
    this.#onChange = onChange;
    const { start, goals, stops } = source.mission;
    if (typeof start === 'string') this.#start = start;
    this.#goals = [goals ?? []].flat().map(String);
    if (Array.isArray(stops)) this.#stops = stops.map(stop => ({ ...stop, nodes: [stop?.nodes ?? []].flat().map(String) }));
  }

  /** @param {AbortSignal} signal Hides the view. */
  async show(signal) {
    [this.#signal, this.#plan, this.#traffic] = [signal, undefined, null];
    await (this.source instanceof StoredSite ? this.source.load(signal) : null);
    if (signal.aborted) return;
    signal.addEventListener('abort', () => {
      article.hidden = true;
      this.#planning.abort();
    });
    article.hidden = false;
    tool.value = this.#start ? 'goal' : 'start';
    say(error, '');
    this.#listen(signal);
    this.#drawMap();
    find('map-name', HTMLElement).focus();
    this.#replan();
  }

  get mission() {
    return { start: this.#start, goals: this.#goals, stops: this.#stops };
  }

  /** The request for the mission as it has been clicked together, or null if it lacks a start or an end. */
  request() {
    const [goals, stops] = [this.#goals, this.#stops].map(list => (list.length > 0 ? list : undefined));
    return this.#start !== '' && (goals ?? stops) ? this.source.jobFor({ start: this.#start, goals, stops }) : null;
  }

  /**
   * Follows changes that other clients make to a site, but does not cut a simulated run short.
   * @param {{ name: string, version: number }[]} sites
   */
  hear(sites) {
    const { source } = this;
    if (this.#signal.aborted || !(source instanceof StoredSite) || !this.#plan || this.#player?.isPlaying) return;
    if (sites.some(({ name, version }) => name === source.title && version > (source.map?.version ?? 0))) this.#apply(null);
  }

  /** @param {AbortSignal} signal */
  #listen(signal) {
    /** @type {(id: string, type: string, action: () => unknown) => void} */
    const on = (id, type, action) => find(id, HTMLElement).addEventListener(type, event => {
      if (type === 'submit') event.preventDefault();
      action();
    }, { signal });
    on('map-tools', 'submit', () => null);
    on('map-tools', 'change', () => this.#drawHint());
    on('map-coloring', 'change', () => this.#drawOverlay());
    on('map-start', 'change', () => this.#edit(() => ([this.#start, tool.value] = [startField.value.trim(), 'goal'])));
    on('map-goal', 'change', () => this.#edit(() => {
      const text = goalField.value.trim();
      this.#goals = this.#nodesNamed(text).length > 0 ? [text] : text.split(',').map(name => name.trim()).filter(Boolean);
    }));
    on('map-clear', 'click', () =>
      this.#edit(() => ([this.#start, this.#goals, this.#stops, tool.value] = ['', [], [], 'start'])));
    on('map-save', 'submit', () => this.#save().catch(fault => say(error, messageOf(fault))));
    on('map-erase', 'click', () => this.#erase().catch(fault => say(error, messageOf(fault))));
  }

  /** @param {Hit} hit */
  #click({ node, lane }) {
    if (node !== undefined && tool.value !== 'lane') {
      const name = this.#plan?.floor.nodes[node].name ?? '';
      this.#edit(() => {
        if (tool.value === 'start') [this.#start, tool.value] = [name, 'goal'];
        else if (tool.value === 'stop') this.#toggleStop(name);
        else this.#goals = this.#goals.includes(name) ? this.#goals.filter(goal => goal !== name) : [...this.#goals, name];
      });
    } else if (lane && (tool.value === 'lane' || this.source instanceof DroppedMap)) {
      const [edge] = lane.edges;
      this.#apply(() => this.source.toggle(this.#plan?.floor.laneNamed(edge) ?? lane));
    } else if (lane) {
      say(find('map-hint', HTMLElement), 'To close this lane for every robot of the site, first choose “Close lane”.');
    }
  }

  /** @param {string} node */
  #toggleStop(node) {
    const kept = this.#stops.filter(stop => !stop.nodes.includes(node));
    this.#stops = kept.length === this.#stops.length
      ? [...kept, { name: node, nodes: [node] }]
      : kept.map(stop => ({ ...stop, after: stop.after?.filter(name => kept.some(other => other.name === name)) }));
  }

  /** @param {() => unknown} change A change to the mission alone. */
  #edit(change) {
    change();
    say(error, '');
    this.#replan();
  }

  /** @param {(() => unknown) | null} change A change to the map or its closures, or null for one that was made elsewhere. */
  #apply(change) {
    const signal = this.#signal;
    this.#changes = this.#changes.then(async () => {
      if (signal.aborted) return;
      if (change) say(error, '');
      await change?.();
      await this.source.load(signal);
      if (signal.aborted) return;
      this.#drawMap();
      this.#replan();
    }).catch(fault => (signal.aborted ? undefined : say(error, messageOf(fault))));
  }

  /** @param {string} name A node's or a station's. */
  #nodesNamed(name) {
    const stations = this.source instanceof DroppedMap ? this.source.map.stations : {};
    return (Object.hasOwn(stations, name) ? stations[name] : [name]).flatMap(node => this.#plan?.floor.numberOf(node) ?? []);
  }

  #drawMap() {
    const { source } = this;
    if (!source.network || !source.map) return;
    const isSite = source instanceof StoredSite;
    const stations = isSite ? {} : source.map.stations;
    const [floor, before] = [new Floor(source.network, stations), this.#plan?.floor.nodes];
    this.#plan ??= new FloorPlan(floor, hit => this.#click(hit), this.#signal);
    if (!before) find('map-plan', HTMLElement).replaceChildren(this.#plan.element);
    if (before && (before.length !== floor.nodes.length || before.some(({ name }, node) => floor.nodes[node].name !== name)))
      [this.#start, this.#goals, this.#stops, this.#traffic, tool.value] = ['', [], [], null, 'start'];
    this.#plan.show({}, floor);

    say(find('map-name', HTMLElement), source.title);
    const sizes = [`${number(floor.nodes.length, 9)} nodes`, `${number(source.network.edges.length, 9)} edges`];
    const state = isSite ? `site, version ${source.map?.version}` : 'not stored';
    say(find('map-facts', HTMLElement), [formatOf(source.map.format), ...sizes, state].join(' · '));
    [find('map-save', HTMLElement).hidden, find('map-erase', HTMLElement).hidden] = [isSite, !isSite];
    find('map-learned', HTMLElement).hidden = !floor.hasLearned;
    const names = [...floor.nodes.filter(node => node.named).map(node => node.name), ...Object.keys(stations)];
    find('map-names', HTMLElement).replaceChildren(...names.slice(0, mostSuggestions).map(value => html('option', { value })));

    const focused = document.activeElement?.id;
    find('map-settings', HTMLElement).replaceChildren(...(isSite ? [] : drawSettings(source, edit => this.#apply(edit))));
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    const closures = isSite && source.map ? drawClosures(source, source.map.closures, edit => this.#apply(edit)) : [];
    find('map-closures', HTMLElement).replaceChildren(...(closures.length > 0 ? ['Closed now:', ...closures] : []));
  }

  #drawOverlay() {
    /** @type {Mission} */
    const mission = {
      starts: this.#nodesNamed(this.#start).map(node => ({ node })),
      goals: this.#goals.flatMap(goal => this.#nodesNamed(goal)),
      stops: this.#stops.map(({ name, nodes }) => ({ name, nodes: nodes.flatMap(node => this.#nodesNamed(node)) })),
      chargers: [],
    };
    this.#plan?.show({ mission, traffic: this.#traffic, coloring: this.#plan.floor.hasLearned ? coloring.value : '' });
  }

  #drawHint() {
    const isSite = this.source instanceof StoredSite;
    const lanes = isSite ? '' : ' Click a lane to close it.';
    const hints = new Map([
      ['start', `Click the node where the robot starts.${lanes}`],
      ['goal', `Click a goal, or several of which any will do. A second click removes one.${lanes}`],
      ['stop', 'Click the nodes to visit on the way. The planner finds their order.'],
      ['lane', isSite ? 'Click a lane to close or open it for every robot of the site.' : 'Click a lane to close or open it.'],
    ]);
    say(find('map-hint', HTMLElement), hints.get(tool.value) ?? '');
  }

  async #replan() {
    this.#planning.abort();
    const { signal } = (this.#planning = new AbortController());
    const [start, goals, stops] = [this.#start, this.#goals, this.#stops];
    // A site's own changes replan too, and must not take away what the user is typing.
    if (document.activeElement !== startField) startField.value = start;
    if (document.activeElement !== goalField) goalField.value = goals.join(', ');
    const body = this.request();
    if (!body) this.#drawResult(null, null, signal);
    article.ariaBusy = String(body !== null);
    this.#drawHint();
    this.#drawOverlay();
    if (!body) return;
    try {
      const name = `${this.source.title}: ${start} → ${goals[0] ?? stops[0].name}`;
      const { job, traffic } = await this.#trial.plan(body, name, signal);
      if (!signal.aborted) this.#drawResult(job, traffic, signal);
    } catch (fault) {
      if (signal.aborted) return;
      this.#drawResult(null, null, signal);
      say(error, messageOf(fault));
    }
    if (!signal.aborted) article.ariaBusy = 'false';
    this.#onChange();
  }

  /**
   * @param {Job | null} job
   * @param {Traffic | null | undefined} traffic
   * @param {AbortSignal} signal
   */
  #drawResult(job, traffic, signal) {
    this.#traffic = traffic;
    this.#drawOverlay();
    const [best, status] = [job?.best, job && statusOf(job)];
    const chance = (best?.simulated ?? best)?.goalProbability ?? 0;
    const time = best?.arrival ? ` · ${duration(best.arrival.meanSeconds)} on average` : '';
    const arrives = chance > 0 ? `Arrives with ${percent(chance)}${time}` : 'No route. See the warnings below.';
    find('map-result', HTMLElement).replaceChildren(...(job && status ? [
      html('span', { class: `badge ${status.tone}` }, status.text),
      html('strong', {}, best?.simulated ? `${arrives} (simulated)` : arrives),
      html('a', { href: `#job=${job.id}` }, 'Open the job'),
    ] : []));
    this.#player = job && chance > 0 && this.#plan ? new RunPlayer(job.id, this.#plan, signal) : undefined;
    find('map-player', HTMLElement).replaceChildren(...(this.#player ? [this.#player.element] : []));
    const isSpread = best?.arrival && best.arrival.p99 > 1.05 * best.arrival.p50;
    find('map-arrival', HTMLElement).replaceChildren(...(best?.arrival && isSpread ? drawArrival(best.arrival) : []));

    const known = this.source.map?.warnings ?? [];
    const own = job?.warnings.filter(text => !known.includes(text)) ?? [];
    const warnings = [...(job?.error ? [job.error] : []), ...own, ...known];
    find('map-warnings', HTMLElement).replaceChildren(...warnings.map(text => html('p', { class: 'notice warning' }, text)));
  }

  async #save() {
    const name = find('map-site-name', HTMLInputElement).value;
    if (!(this.source instanceof DroppedMap)) return;
    try {
      await this.source.saveAs(name, false);
    } catch (fault) {
      if (!(fault instanceof Refusal && fault.status === 412)) throw fault;
      if (!confirm(`The site ${name} exists. Replace its map and settings?`)) return;
      await this.source.saveAs(name, true);
    }
    this.storedAs = name;
    location.hash = `site=${name}`;
  }

  async #erase() {
    if (!(this.source instanceof StoredSite) || !confirm('Delete this site and all that it has learned, for good?')) return;
    await call(this.source.path, { method: 'DELETE' });
    location.hash = '';
  }
}
