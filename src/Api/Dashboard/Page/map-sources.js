// The two kinds of map that the map view works on. Each loads itself, closes lanes and makes the request for a mission.
/** @import { Closures, EdgeName, Preview, Site } from './types' */
/** @import { Lane } from './floor.js' */
import { isClosed } from './floor.js';
import { call, callJson, Refusal } from './service.js';

/** @typedef {EdgeName & { closed?: boolean }} EdgeSetting */
/** @typedef {Record<string, unknown> & { edges?: EdgeSetting[] }} Settings */

/** The fields of a request's `map` that belong to one mission. The others describe the site. */
const missionFields = ['start', 'goals', 'stops', 'battery'];

/**
 * @param {EdgeName} one
 * @param {EdgeName} other
 */
const isSameEdge = (one, other) => one.from === other.from && one.to === other.to;

/** @param {Lane} lane */
const namesOf = lane => lane.edges.filter(edge => edge.barrier !== 'vehicle').map(({ from, to }) => ({ from, to }));

/** @param {unknown} value */
const jsonFile = value => new File([JSON.stringify(value)], 'settings.json');

/** A map file that is only in this tab. Its closed lanes are settings of the missions planned on it. */
export class DroppedMap {
  /** @type {Settings} */
  settings = {};
  /** @type {Record<string, unknown>} The mission of a JSON file that came with the map. */
  mission = {};
  /** @type {Record<string, unknown>} The rest of that file's request. */
  request = {};

  /**
   * @param {File} file
   * @param {Preview} preview
   */
  constructor(file, preview) {
    this.file = file;
    this.title = file.name;
    this.map = preview;
  }

  /**
   * Gives null unless the files are a map, or a map and its mission.
   * @param {File[]} files
   * @param {AbortSignal} signal
   */
  static async open(files, signal) {
    if (files.length > 2) return null;
    const body = new FormData();
    for (const file of files) body.append('map', file);
    /** @type {{ preview: Preview | null }} */
    const { preview } = await callJson('v1/dashboard/map', { method: 'POST', body, signal });
    if (!preview) return null;
    const dropped = new DroppedMap(files[preview.file], preview);
    const other = files.find(file => file !== dropped.file);
    if (other) {
      // Only the service can say what is wrong with a file that is not plain JSON, and it does so on Solve.
      const json = await other.text().then(JSON.parse).catch(() => null);
      if (typeof json !== 'object' || json === null || (json.problem ?? json).fleet || json.robots) return null;
      dropped.request = { options: json.options, constraints: json.constraints };
      for (const [field, value] of Object.entries(json.problem?.map ?? json.map ?? json))
        (missionFields.includes(field) ? dropped.mission : dropped.settings)[field] = value;
      await dropped.load(signal);
    }
    return dropped;
  }

  get network() {
    return this.map.network;
  }

  /** The settings, with the choices that the preview made where the user made none. */
  get #definite() {
    const chosen = Object.entries(this.map.choices).map(([field, choice]) => [field, choice.chosen ?? undefined]);
    return { ...Object.fromEntries(chosen), ...JSON.parse(JSON.stringify(this.settings)) };
  }

  /** @param {AbortSignal} signal */
  async load(signal) {
    const body = new FormData();
    body.append('map', this.file);
    body.append('settings', JSON.stringify(this.settings));
    this.map = /** @type {{ preview: Preview }} */ (await callJson('v1/dashboard/map', { method: 'POST', body, signal })).preview;
  }

  /** @param {Lane} lane */
  async toggle(lane) {
    const [closed, edges] = [!isClosed(lane), this.settings.edges ?? []];
    const added = namesOf(lane).filter(name => !edges.some(edge => isSameEdge(edge, name)));
    this.settings.edges = [...edges, ...added]
      .map(edge => (lane.edges.some(own => isSameEdge(own, edge)) ? { ...edge, closed } : edge));
  }

  /** @param {Record<string, unknown>} mission */
  jobFor(mission) {
    const body = new FormData();
    body.append('map', this.file);
    const map = { ...this.#definite, battery: this.mission.battery, ...mission };
    body.append('problem', jsonFile({ ...this.request, problem: { map } }));
    return body;
  }

  /**
   * Stores the map with its settings. Lanes that were closed here become closures, which can be opened again.
   * @param {string} name
   * @param {boolean} mayReplace
   */
  async saveAs(name, mayReplace) {
    const edges = this.settings.edges ?? [];
    const body = new FormData();
    body.append('map', this.file);
    body.append('problem', jsonFile({ ...this.#definite, edges: edges.map(edge => ({ ...edge, closed: undefined })) }));
    const path = `v1/sites/${encodeURIComponent(name)}`;
    await call(path, { method: 'PUT', body, headers: mayReplace ? {} : { 'If-None-Match': '*' } });
    const closed = edges.filter(edge => edge.closed).map(({ from, to }) => ({ from, to }));
    if (closed.length > 0) await new StoredSite(name).change(old => ({ ...old, edges: [...old.edges, ...closed] }));
  }
}

/** A site of the service. Closing one of its lanes closes it for every robot. */
export class StoredSite {
  /** @type {Site | undefined} */
  map;

  /**
   * @param {string} name
   * @param {Record<string, unknown>} mission The mission to show at first.
   */
  constructor(name, mission = {}) {
    this.mission = mission;
    this.title = name;
    this.path = `v1/sites/${encodeURIComponent(name)}`;
  }

  get network() {
    return this.map;
  }

  /** @param {AbortSignal} signal */
  async load(signal) {
    this.map = await callJson(this.path, { signal });
  }

  /** @param {Lane} lane */
  async toggle(lane) {
    const names = namesOf(lane);
    const isListed = this.map?.closures.edges.some(edge => names.some(name => isSameEdge(name, edge)));
    if (!isListed && lane.edges.every(edge => edge.barrier !== null))
      throw new Error('This lane is closed by the site’s settings, or along with a node or a passage.');
    await this.change(old => {
      const others = old.edges.filter(edge => !names.some(name => isSameEdge(name, edge)));
      return { ...old, edges: isListed ? others : [...others, ...names] };
    });
  }

  /**
   * Edits the closures as they are now. Observations raise the version too, so a busy site would refuse every conditional
   * request: if a refused one turns out to have met no other closure, it is sent again without the condition.
   * @param {(old: Closures) => Closures} edit
   */
  async change(edit) {
    /** @type {Site} */
    const { version, closures } = await callJson(this.path);
    const request = { method: 'PUT', body: JSON.stringify(edit(closures)) };
    try {
      await call(`${this.path}/closures`, { ...request, headers: { 'If-Match': `"${version}"` } });
    } catch (fault) {
      if (!(fault instanceof Refusal && fault.status === 412)) throw fault;
      /** @type {Site} */
      const now = await callJson(this.path);
      if (JSON.stringify(now.closures) !== JSON.stringify(closures))
        throw new Error('Another client has just changed the closures. Yours was not made.', { cause: fault });
      await call(`${this.path}/closures`, request);
    }
  }

  /** @param {Record<string, unknown>} mission */
  jobFor(mission) {
    const body = new FormData();
    body.append('problem', jsonFile({ problem: { map: { site: this.title, ...mission } } }));
    return body;
  }
}
