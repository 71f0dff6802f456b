// Plotly reads markup in its labels, so it is given only numbers and our own words.
/** @import { Snapshot } from './types' */
/** @import { Data, LayoutAxis } from 'plotly.js' */
import { find } from './dom.js';

/** Values that span more than this factor get a logarithmic axis. */
const widestLinearSpan = 30;
const mostMarkers = 40;

/**
 * @param {Snapshot[]} snapshots
 * @param {string} unit That of the costs.
 */
export function drawCharts(snapshots, unit) {
  const style = getComputedStyle(document.documentElement);
  /** @param {string} name */
  const color = name => style.getPropertyValue(`--${name}`);
  const seconds = snapshots.map(snapshot => snapshot.elapsedSeconds);

  /**
   * A policy holds until the next one replaces it, hence steps.
   * @param {string} name
   * @param {string} tone
   * @param {(snapshot: Snapshot) => number | null} figure
   * @returns {Data}
   */
  const trace = (name, tone, figure) => ({
    type: 'scatter',
    name,
    x: seconds,
    y: snapshots.map(figure),
    mode: snapshots.length <= mostMarkers ? 'lines+markers' : 'lines',
    line: { shape: 'hv', width: 2, color: color(tone), dash: tone === 'muted' ? 'dot' : 'solid' },
    cliponaxis: false,
    marker: { size: tone === 'muted' ? 4 : 7 },
  });

  /**
   * @param {string} id
   * @param {Data[]} traces
   * @param {Partial<LayoutAxis>} yaxis
   */
  const draw = (id, traces, yaxis) => {
    const axis = { gridcolor: color('line'), zeroline: false, fixedrange: true, automargin: true };
    const isEmpty = snapshots.length === 0;
    const element = find(id, HTMLElement);
    Plotly.react(element, traces, {
      width: element.clientWidth,
      height: element.clientHeight,
      margin: { l: 10, r: 10, t: 30, b: 10 },
      paper_bgcolor: 'transparent',
      plot_bgcolor: 'transparent',
      font: { family: 'system-ui, sans-serif', size: 11, color: color('muted') },
      showlegend: true,
      legend: { orientation: 'h', x: 0, y: 1, yanchor: 'bottom' },
      hovermode: 'x unified',
      hoverlabel: { bgcolor: color('card') },
      xaxis: { ...axis, ...scaleFor(seconds), tickformat: '~s', hoverformat: '.3~s', ticksuffix: 's', visible: !isEmpty },
      yaxis: { ...axis, ...yaxis, visible: !isEmpty },
      annotations: isEmpty ? [{ text: 'No snapshot', showarrow: false, xref: 'paper', yref: 'paper', x: 0.5, y: 0.5 }] : [],
    }, { displayModeBar: false });
  };

  draw('probability-chart', [
    trace('Policy', 'good', snapshot => snapshot.goalProbability),
    trace('Bound', 'muted', snapshot => snapshot.probabilityBound),
  ], { range: [-0.04, 1.06], tickformat: '.0%', hoverformat: '.4%' });
  draw('cost-chart', [
    trace('FP', 'warn', snapshot => snapshot.fpCost),
    trace('MCMP', 'accent', snapshot => snapshot.mcmpCost),
    trace('Bound', 'muted', snapshot => snapshot.costBound),
  ], { ...scaleFor(snapshots.map(snapshot => snapshot.fpCost ?? 0)), ticksuffix: unit });
}

/**
 * @param {number[]} values
 * @returns {Partial<LayoutAxis>}
 */
function scaleFor(values) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), 0);
  return least > 0 && most > widestLinearSpan * least
    ? { type: 'log', dtick: 1 }
    : { type: 'linear', rangemode: 'tozero', nticks: 6 };
}
