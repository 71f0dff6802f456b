import { find, html } from './dom.js';
import { callJson } from './service.js';
import { number } from './words.js';

const list = find('sites', HTMLElement);
let drawn = '';

/** Lists the stored sites, and gives them. */
export async function refreshSites() {
  /** @type {{ items: { name: string, version: number, nodes: number }[] }} */
  const { items } = await callJson('v1/sites');
  find('sites-card', HTMLElement).hidden = items.length === 0;
  // Rows are made anew only when they change, so that the keyboard's focus stays where it is.
  const content = JSON.stringify(items.map(({ name, nodes }) => [name, nodes]));
  if (content !== drawn) {
    list.replaceChildren(...items.map(({ name, nodes }) => html('li', {}, html(
      'a', { href: `#site=${name}` }, html('span', { class: 'name' }, name),
      html('span', { class: 'muted' }, `${number(nodes, 9)} nodes`)))));
  }
  drawn = content;
  for (const link of list.querySelectorAll('a')) link.ariaCurrent = String(link.hash === location.hash);
  return items;
}
