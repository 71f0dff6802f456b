/** @import { Closures } from './types' */
/** @import { DroppedMap, StoredSite } from './map-sources.js' */
import { html } from './dom.js';

/** @typedef {(edit: () => unknown) => void} Apply Makes a change, then loads the map and plans again. */

/**
 * The fields for the settings that a dropped map has a use for.
 * @param {DroppedMap} source
 * @param {Apply} apply
 */
export function drawSettings(source, apply) {
  const { settings, map: { choices, restrictsLoads, network } } = source;

  /**
   * @param {string} field
   * @param {string} words
   * @param {HTMLElement} element
   * @param {unknown} value
   */
  function bind(field, words, element, value) {
    const input = /** @type {HTMLInputElement} */ (element);
    [input.id, input.value] = [`map-${field}`, String(value ?? '')];
    input.addEventListener('change', () => apply(() => {
      settings[field] = input.value === '' ? undefined : field === 'loaded' ? input.value === 'true' : input.value;
      // Another graph has other lanes.
      if (field === 'graph') settings.edges = settings.passages = undefined;
    }));
    return html('label', {}, words, input);
  }

  /** @type {(field: string, words: string, options: string[][], value: unknown) => HTMLElement} */
  const select = (field, words, options, value) =>
    bind(field, words, html('select', {}, ...options.map(([key, text]) => html('option', { value: key }, text ?? key))), value);

  /** @type {(field: string, words: string, placeholder: string) => HTMLElement} */
  const amount = (field, words, placeholder) =>
    bind(field, words, html('input', { type: 'number', min: 0, step: 'any', placeholder }), settings[field]);

  const levels = new Map(network.nodes.map(node => [node.name, node.level]));
  const rides = network.edges.filter(edge => levels.get(edge.from) !== levels.get(edge.to));
  return [
    ...[['graph', 'Graph'], ['vehicleType', 'Vehicle type'], ['loadSet', 'Load set']].flatMap(([field, words]) => {
      const { offered, chosen } = choices[field];
      const mayBeEmpty = field === 'loadSet' || (field === 'vehicleType' && source.map.format !== 'lif');
      const options = [...(mayBeEmpty ? [['', 'Not given']] : []), ...offered.map(name => [name])];
      return options.length > 1 ? [select(field, words, options, chosen)] : [];
    }),
    ...(restrictsLoads
      ? [select('loaded', 'Loaded', [['', 'Not given'], ['true', 'Yes'], ['false', 'No']], settings.loaded)] : []),
    amount('speed', 'Speed (m/s)', '1'),
    ...(rides.length > 0 ? [amount('liftSeconds', 'Lift ride (s)', rides.some(ride => ride.lift) ? '30' : '0')] : []),
    ...(network.edges.some(edge => edge.doors.length > 0) ? [amount('doorSeconds', 'Door (s)', '0')] : []),
  ];
}

/**
 * What is closed on a site, each with a button that opens it again.
 * @param {StoredSite} site
 * @param {Closures} closures
 * @param {Apply} apply
 */
export function drawClosures(site, closures, apply) {
  return /** @type {const} */ (['edges', 'nodes', 'passages']).flatMap(kind => closures[kind].map(closed => {
    const words = typeof closed === 'string' ? closed : `${closed.from} → ${closed.to}`;
    const button = html('button', { 'type': 'button', 'aria-label': `Open ${words}`, 'title': 'Open it again' }, `${words} ✕`);
    button.addEventListener('click', () => apply(() =>
      site.change(old => ({ ...old, [kind]: old[kind].filter(other => JSON.stringify(other) !== JSON.stringify(closed)) }))));
    return button;
  }));
}
