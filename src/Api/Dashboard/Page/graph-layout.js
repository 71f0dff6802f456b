// A layered layout: rows by the longest path from the start, with each arrow given a slot in every row that it passes.

/** @typedef {{ row: number, x: number, width: number, above: Slot[] }} Slot */

const gap = 56;

/** Each row is drawn this far back towards the middle, so that a long chain with side branches does not drift off. */
const centring = 0.5;

/**
 * Depth first from state 0. Read backwards, the order has every arrow that closes no cycle pointing down.
 * @param {number[][]} targets
 */
function finishingOrder(targets) {
  /** @type {number[]} */
  const order = [];
  const seen = new Set();
  /** @param {number} state */
  const visit = state => {
    seen.add(state);
    for (const target of targets[state]) if (!seen.has(target)) visit(target);
    order.push(state);
  };
  visit(0);
  return order;
}

/**
 * @param {number[]} widths The width of each state's box.
 * @param {{ from: number, to: number }[]} arrows No arrow may end where it starts.
 * @returns {{ boxes: Slot[], paths: Slot[][], width: number, rows: number }} Each path runs from its upper end down.
 */
export function layOut(widths, arrows) {
  const targets = widths.map((_, state) => arrows.filter(arrow => arrow.from === state).map(arrow => arrow.to));
  const order = finishingOrder(targets).reverse();
  /** @type {Slot[]} */
  const boxes = widths.map(width => ({ row: 0, x: 0, width, above: [] }));
  order.forEach((state, position) => {
    for (const target of targets[state].filter(later => order.indexOf(later) > position))
      boxes[target].row = Math.max(boxes[target].row, boxes[state].row + 1);
  });

  /** @type {Slot[][]} */
  const rows = [];
  for (const box of boxes) (rows[box.row] ??= []).push(box);
  const paths = arrows.map(({ from, to }) => {
    const [upper, lower] = [boxes[from], boxes[to]].sort((a, b) => a.row - b.row);
    const path = [upper];
    for (let row = upper.row + 1; row < lower.row; row++) {
      path.push({ row, x: 0, width: 0, above: path.slice(-1) });
      rows[row].push(...path.slice(-1));
    }
    lower.above.push(...path.slice(-1));
    return [...path, lower];
  });

  for (const row of rows) placeUnderParents(row);
  const slots = rows.flat();
  const left = Math.min(...slots.map(slot => slot.x - slot.width / 2));
  for (const slot of slots) slot.x -= left;
  return { boxes, paths, rows: rows.length, width: Math.max(...slots.map(slot => slot.x + slot.width / 2)) };
}

/**
 * Puts each slot as near to the mean of those above it as its neighbours allow.
 * @param {Slot[]} row
 */
function placeUnderParents(row) {
  for (const slot of row) slot.x = slot.above.reduce((sum, parent) => sum + parent.x / slot.above.length, 0);
  row.sort((a, b) => a.x - b.x);
  let [edge, pushed] = [-Infinity, 0];
  for (const slot of row) {
    const x = Math.max(slot.x, edge + gap + slot.width / 2);
    pushed += x - slot.x;
    [slot.x, edge] = [x, x + slot.width / 2];
  }
  for (const slot of row) slot.x -= pushed / row.length;
  const middle = (row[0].x + row[row.length - 1].x) / 2;
  for (const slot of row) slot.x -= centring * middle;
}
