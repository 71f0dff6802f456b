/** @import { Edge, EdgeName, Learned, Network, Point, Spot } from './types' */

/**
 * @typedef {object} Lane Both directions between two nodes.
 * @property {number} a
 * @property {number} b
 * @property {Edge[]} edges
 * @property {Learned[]} learned
 * @property {number[]} passages
 */

/** A map, indexed for drawing: nodes by number and by level, and the two directions of an edge joined into one lane. */
export class Floor {
  /** @type {Map<string, { nodes: number[], lanes: Lane[] }>} */
  levels = new Map();
  /** @type {Map<number, Set<string>>} The nodes at which a robot can change level, with the names of the lifts there. */
  lifts = new Map();
  /** @type {Map<number, string[]>} The further names of nodes. */
  stations = new Map();
  /** @type {Map<number, Lane>} */
  #lanes = new Map();
  #numbers;

  /**
   * @param {Network} network
   * @param {Record<string, string[]>} stations The nodes that each further name stands for.
   */
  constructor(network, stations = {}) {
    this.nodes = network.nodes;
    this.#numbers = new Map(this.nodes.map(({ name }, number) => [name, number]));
    for (const [number, { level }] of this.nodes.entries()) {
      if (!this.levels.has(level)) this.levels.set(level, { nodes: [], lanes: [] });
      this.levels.get(level)?.nodes.push(number);
    }
    for (const [name, nodes] of Object.entries(stations)) {
      for (const node of nodes.flatMap(own => this.numberOf(own) ?? []))
        this.stations.set(node, [...(this.stations.get(node) ?? []), name]);
    }
    for (const edge of network.edges) this.#add(edge);
    for (const learned of network.learned?.edges ?? []) this.laneNamed(learned)?.learned.push(learned);
    this.hasLearned = (network.learned?.edges.length ?? 0) > 0;

    const checked = new Map(network.learned?.passages.map(passage => [passage.name, passage]));
    this.passages = network.passages.map((passage, number) => {
      const lanes = [...new Set(passage.edges.flatMap(edge => this.laneNamed(edge) ?? []))];
      for (const lane of lanes) lane.passages.push(number);
      return { name: passage.name, blockedProbability: (checked.get(passage.name) ?? passage).blockedProbability, lanes };
    });
  }

  /** @param {string} name */
  numberOf(name) {
    return this.#numbers.get(name);
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  lane(from, to) {
    return this.#lanes.get(this.#key(from, to));
  }

  /** @param {EdgeName} edge */
  laneNamed({ from, to }) {
    const [a, b] = [this.numberOf(from), this.numberOf(to)];
    return a === undefined || b === undefined ? undefined : this.lane(a, b);
  }

  /**
   * Where a spot is, in metres. One between two levels is at the nearer node.
   * @param {Spot} spot
   * @returns {Point & { level: string }}
   */
  locate({ node, toward, share = 0 }) {
    const [from, to] = [this.nodes[node], this.nodes[toward ?? node]];
    if (from.level !== to.level) return share < 0.5 ? from : to;
    return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share, level: from.level };
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  #key(from, to) {
    return Math.min(from, to) * this.nodes.length + Math.max(from, to);
  }

  /** @param {Edge} edge */
  #add(edge) {
    const [a, b] = [this.numberOf(edge.from), this.numberOf(edge.to)];
    if (a === undefined || b === undefined) return;
    const isRide = this.nodes[a].level !== this.nodes[b].level;
    let lane = this.lane(a, b);
    if (!lane) {
      this.#lanes.set(this.#key(a, b), (lane = { a, b, edges: [], learned: [], passages: [] }));
      if (!isRide) this.levels.get(this.nodes[a].level)?.lanes.push(lane);
    }
    lane.edges.push(edge);
    for (const node of isRide ? [a, b] : [])
      this.lifts.set(node, (this.lifts.get(node) ?? new Set()).add(edge.lift ?? 'Changes level'));
  }
}

/** @param {Lane} lane */
export function openEdges(lane) {
  return lane.edges.filter(edge => edge.barrier === null);
}

/**
 * Whether a setting or a closure bars a direction, as opposed to the map file itself.
 * @param {Lane} lane
 */
export function isClosed(lane) {
  return lane.edges.some(edge => edge.barrier === 'setting' || edge.barrier === 'closure');
}
