/** @import { Wave } from './types' */
import { html } from './dom.js';
import { robotColor } from './marks.js';
import { duration, loadOf, percent } from './words.js';

/**
 * @param {string} id
 * @param {string[]} heads
 * @param {(Node | string)[][]} rows
 */
function table(id, heads, rows) {
  const body = rows.map(cells => html('tr', {}, ...cells.map(cell => html('td', {}, cell))));
  const head = html('thead', {}, html('tr', {}, ...heads.map(text => html('th', {}, text))));
  return rows.length === 0 ? [] : [html('div', { id, class: 'scroll' }, html('table', {}, head, html('tbody', {}, ...body)))];
}

/**
 * Who takes which mission, the load on what robots share, and the missions that nobody takes.
 * @param {Wave} wave
 * @param {string | null} chosen The robot whose route stands out.
 * @param {(robot: string | null) => void} onChoose
 */
export function drawWaveTables(wave, chosen, onChoose) {
  const buttons = wave.robots.map(({ name }, index) => {
    const swatch = html('span', { class: 'swatch', style: `background: ${robotColor(index)}` });
    const button = html(
      'button', { 'type': 'button', 'aria-pressed': String(name === chosen), 'title': 'Show only this route' }, swatch, name);
    button.addEventListener('click', () => {
      const isChosen = button.ariaPressed !== 'true';
      for (const other of buttons) other.ariaPressed = String(isChosen && other === button);
      onChoose(isChosen ? name : null);
    });
    return button;
  });
  const robots = wave.robots.map(({ mission, fpCost, goalProbability }, index) =>
    [buttons[index], mission ?? 'Idle', duration(fpCost), percent(goalProbability)]);

  const busiest = wave.shared.reduce((most, entry) => Math.max(most, entry.load), 1);
  const shared = wave.shared.map(entry => {
    const { text, isFull } = loadOf(entry);
    const filled = html('div', { style: `width: ${(100 * entry.load) / ((entry.capacity ?? busiest) || 1)}%` });
    return [entry.name, html('div', { class: isFull ? 'track full' : 'track' }, filled), text, duration(entry.price)];
  });
  return html('div', { class: 'wave' },
    ...table('robots', ['Robot', 'Mission', 'FP cost', 'Succeeds'], robots),
    ...table('shared', ['Shared', '', 'Load / capacity', 'Price'], shared),
    ...table('unassigned', ['Not taken', 'Why'], wave.unassigned.map(({ mission, reason }) => [mission, reason])));
}
