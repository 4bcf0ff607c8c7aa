// Draws the view that the tool made, for the report and the live page alike. Users' text is only ever set as text.
'use strict';

const live = 'live' in document.body.dataset;

// The palette of Okabe and Ito (2008), which stays apart for colour-blind readers.
const colours = {
  points: ['#1c2430'],
  trace: ['#4a5566'],
  line: ['#0072b2', '#009e73', '#cc79a7', '#56b4e9'],
  level: ['#f0bd55'],
  'rare-level': ['#d55e00', '#8c2d04'],
  'bold-level': ['#e69f00'],
  limit: ['#1c2430'],
  count: ['#1c2430'],
  peaks: ['#b3123c'],
  member: [
    ...['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#7d8896', '#1c2430'],
    ...['#8c6d31', '#6a3d9a', '#a6a600', '#005f5f'],
  ],
  caught: ['#009e73'],
  missed: ['#d55e00'],
  ignored: ['#c3c9d1'],
};

// Known events are bars in a strip of their own, above the readings.
const isKnownEvent = curve => ['caught', 'missed', 'ignored'].includes(curve.style);
const strip = { domain: [0.95, 1], range: [-1, 1], visible: false, fixedrange: true };

// A longer cell, such as a list of members, may wrap.
const longestUnwrapped = 36;

const plotOptions = {
  responsive: true,
  displaylogo: false,
  modeBarButtonsToRemove: ['select2d', 'lasso2d', 'autoScale2d', 'toImage'],
};

function element(parent, tag, text, className) {
  const made = parent.appendChild(document.createElement(tag));
  if (text !== undefined) made.textContent = text;
  if (className) made.className = className;
  return made;
}

// Plotly reads a little HTML in its labels.
const plain = text => text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;');

// Plotly would show a number as a local time, and shows a string as it is.
const utc = milliseconds => new Date(milliseconds).toISOString().slice(0, -1);

function markerOf(curve, color) {
  if (curve.style !== 'peaks') return { color, size: 4.5, opacity: 0.75 };
  const crowded = curve.x.length > 60;
  return { color, size: crowded ? 5 : 8, symbol: 'circle-open', line: { width: crowded ? 1 : 1.8 } };
}

// The stretches of places at which a curve has values.
function stretchesOf(places, isKnown) {
  const stretches = [[]];
  places.forEach((_, i) => (isKnown(i) ? stretches.at(-1).push(i) : stretches.push([])));
  return stretches.filter(stretch => stretch.length > 0);
}

// A band is an outline for each stretch between gaps: out along its lower edge, and back along the upper.
function bandTraces(curve, x, color) {
  if (!curve.lower) return [];
  const stretches = stretchesOf(x, i => curve.lower[i] !== null && curve.upper[i] !== null);
  const outline = (out, back) =>
    stretches.flatMap(stretch => [...stretch.map(i => out[i]), ...stretch.map(i => back[i]).reverse(), null]);
  return [
    {
      x: outline(x, x),
      y: outline(curve.lower, curve.upper),
      name: plain(curve.name),
      mode: 'lines',
      line: { width: 0, color },
      fill: 'toself',
      fillcolor: color + '26',
      hoverinfo: 'skip',
      legendgroup: curve.name,
      showlegend: curve.style === 'band',
    },
  ];
}

// A line cannot show a value that stands alone between two gaps.
function loneTraces(curve, x, color) {
  if (!['trace', 'member', 'line'].includes(curve.style)) return [];
  const lone = stretchesOf(x, i => curve.y[i] !== null).flatMap(stretch => (stretch.length === 1 ? stretch : []));
  if (lone.length === 0) return [];
  const points = { x: lone.map(i => x[i]), y: lone.map(i => curve.y[i]), mode: 'markers', marker: { color, size: 3 } };
  return [{ ...points, name: plain(curve.name), legendgroup: curve.name, showlegend: false }];
}

// The marks at its ends keep a short event in sight.
function eventTrace(curve, x, color) {
  return {
    x,
    y: curve.y,
    yaxis: 'y2',
    name: plain(curve.name),
    mode: 'lines+markers',
    line: { color, width: 11 },
    marker: { symbol: 'line-ns', size: 8, line: { color, width: 2 } },
    hoverinfo: 'x+name',
  };
}

function labelsOf(curve, color) {
  if (!curve.labels) return {};
  const text = curve.labels.map(plain);
  return { mode: 'markers+text', text, textposition: 'top center', textfont: { color }, cliponaxis: false };
}

function curveTrace(curve, x, color) {
  if (isKnownEvent(curve)) return eventTrace(curve, x, color);
  const dotted = curve.style === 'points' || curve.style === 'peaks';
  const bold = ['line', 'count', 'bold-level', 'limit'].includes(curve.style);
  return {
    x,
    y: curve.y,
    name: plain(curve.name),
    legendgroup: curve.name,
    mode: dotted ? 'markers' : 'lines',
    marker: markerOf(curve, color),
    line: { color, width: bold ? 1.7 : 0.9, dash: curve.style === 'limit' ? 'dash' : 'solid' },
    visible: curve.style === 'rare-level' ? 'legendonly' : true,
    ...labelsOf(curve, color),
  };
}

// A level that follows a cycle is a thick ribbon, and must not hide the readings.
function backToFront(curves) {
  const isLevel = curve => curve.style === 'level' || curve.style === 'rare-level';
  return [...curves.filter(isLevel), ...curves.filter(curve => !isLevel(curve))];
}

function traces(chart) {
  const drawn = {};
  return backToFront(chart.curves).flatMap(curve => {
    const palette = colours[curve.style] ?? colours.line;
    const x = chart.timed ? curve.x.map(utc) : curve.x;
    if (curve.style === 'band') return bandTraces(curve, x, palette[0]);

    const rank = drawn[curve.style] ?? 0;
    drawn[curve.style] = rank + 1;
    const color = palette[rank % palette.length];
    return [...bandTraces(curve, x, color), curveTrace(curve, x, color), ...loneTraces(curve, x, color)];
  });
}

function shapes(chart) {
  const at = x => (chart.timed ? utc(x) : x);
  const guide = { type: 'line', layer: 'below', line: { color: '#5b6675', width: 1, dash: 'dash' } };
  const shade = { type: 'rect', layer: 'below', fillcolor: '#b3123c1a', line: { width: 0 } };
  const fullHeight = { yref: 'paper', y0: 0, y1: 1 };
  const all = [];
  for (let i = 0; i < chart.shaded.length; i += 2) {
    all.push({ ...shade, ...fullHeight, x0: at(chart.shaded[i]), x1: at(chart.shaded[i + 1]) });
  }
  if (chart.mark !== null) all.push({ ...guide, ...fullHeight, x0: chart.mark, x1: chart.mark });
  if (chart.diagonal) {
    const xs = chart.curves[0].x.filter(x => x !== null);
    const least = Math.min(...xs);
    const most = Math.max(...xs);
    all.push({ ...guide, x0: least, y0: least, x1: most, y1: most });
  }
  return all;
}

function axis(label, scale) {
  return {
    title: { text: plain(label), standoff: 8 },
    automargin: true,
    zeroline: false,
    showline: true,
    linecolor: '#5b6675',
    gridcolor: '#eef1f4',
    ticks: 'outside',
    exponentformat: 'power',
    minexponent: 5,
    ...scale,
  };
}

// Plumes, and the return levels of a heavy tail, span decades, and a linear axis would flatten the sample.
function needsLogY(chart) {
  if (!chart.may_log_y) return false;
  const ys = chart.curves.flatMap(curve => (isKnownEvent(curve) ? [] : curve.y)).filter(y => y !== null);
  const least = ys.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && ys.some(y => y > 50 * least);
}

// Plain numbers, and more ticks where there are few decades.
function logX(chart) {
  const xs = chart.curves.flatMap(curve => curve.x).filter(x => x > 0);
  const least = xs.reduce((a, b) => Math.min(a, b), Infinity);
  return { type: 'log', tickformat: ',~r', dtick: xs.some(x => x > 200 * least) ? 1 : 'D2' };
}

function drawChart(plot, chart) {
  const decades = { type: 'log', dtick: 1 };
  const evenX = { type: chart.timed ? 'date' : 'linear' };
  const ticks = chart.tick_places.length ? { tickvals: chart.tick_places, ticktext: chart.tick_labels } : {};
  const hasStrip = chart.curves.some(isKnownEvent);
  const logY = chart.log_x ? decades : { type: 'log', dtick: 'D2', tickformat: '~g' };
  const scaleY = needsLogY(chart) ? logY : { type: 'linear' };
  const layout = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: '#1c2430' },
    margin: { l: 10, r: 14, t: 10, b: 10 },
    xaxis: axis(chart.x_label, chart.log_x ? logX(chart) : { ...evenX, ...ticks }),
    yaxis: axis(chart.y_label, { hoverformat: '.6~g', domain: [0, hasStrip ? 0.94 : 1], ...scaleY }),
    ...(hasStrip ? { yaxis2: strip } : {}),
    showlegend: chart.curves.length > 1,
    legend: { orientation: 'h', x: 0, y: 1.01, yanchor: 'bottom', traceorder: 'normal' },
    shapes: shapes(chart),
    uirevision: chart.y_label,
  };
  Plotly.react(plot, traces(chart), layout, plotOptions);
}

// A live page asks the server for any series, and a report can only lead to the sections that it has.
function linkTo(key, targets) {
  if (key === undefined) return null;
  if (live) return '#' + encodeURIComponent(key);
  return targets.has(key) ? '#section-' + targets.get(key) : null;
}

function drawTable(holder, table, targets) {
  const scrolled = [holder.scrollLeft, holder.scrollTop];
  holder.replaceChildren();
  const grid = element(holder, 'table');
  const words = table.headings.map(heading => (heading.startsWith('<') ? 'words' : ''));
  const head = element(element(grid, 'thead'), 'tr');
  table.headings.forEach((heading, i) => element(head, 'th', heading.replace(/^</, ''), words[i]));
  const body = element(grid, 'tbody');
  for (const row of table.rows) {
    const line = element(body, 'tr');
    row.cells.forEach((text, i) => {
      const link = i === 0 ? linkTo(row.key, targets) : null;
      const alarming = i > 0 && /^(OPEN|STRAYED|MISSED)/.test(text);
      const cell = element(line, 'td', link ? undefined : text, alarming ? 'alarm ' + words[i] : words[i]);
      if (text.length > longestUnwrapped) cell.classList.add('long');
      if (link) element(cell, 'a', text).href = link;
    });
  }
  holder.scrollTo(...scrolled);
}

// Elements are kept from one view to the next, so that a zoom survives an update.
function child(parent, place, tag, className, make) {
  const old = parent.children[place];
  if (old?.localName === tag && old.className === className) return old;
  const made = element(parent, tag, undefined, className);
  make?.(made);
  if (old) {
    old.querySelectorAll('.plot').forEach(plot => Plotly.purge(plot));
    old.replaceWith(made);
  }
  return made;
}

function keepFirst(parent, count) {
  while (parent.children.length > count) parent.lastChild.remove();
}

// The file is named after the section and the chart, in letters and digits only.
function saveAsSvg(figure) {
  const plot = figure.lastChild;
  const title = `${figure.parentNode.firstChild.textContent} ${figure.firstChild.textContent}`;
  const filename = (title.match(/[\p{L}\p{N}]+/gu) ?? []).slice(0, 8).join('-').slice(0, 80);
  Plotly.downloadImage(plot, { format: 'svg', filename, width: plot.clientWidth, height: plot.clientHeight });
}

function fillFigure(figure) {
  element(figure, 'figcaption');
  element(figure, 'button', 'Save as SVG').onclick = () => saveAsSvg(figure);
  element(figure, 'div', undefined, 'plot');
}

function draw(view) {
  document.getElementById('answer').textContent = view.answer;
  const main = document.querySelector('main');
  const targets = new Map(view.sections.map((section, i) => [section.heading, i]));
  const charts = [];
  view.sections.forEach((section, i) => {
    const part = child(main, i, 'section', '');
    part.id = 'section-' + i;
    child(part, 0, 'h2', '').textContent = section.heading;
    section.blocks.forEach((block, j) => {
      if (block.curves) {
        const figure = child(part, j + 1, 'figure', block.wide ? '' : 'half', fillFigure);
        figure.firstChild.textContent = block.title;
        charts.push([figure.lastChild, block]);
      } else if (block.rows) {
        drawTable(child(part, j + 1, 'div', 'scroll'), block, targets);
      } else {
        child(part, j + 1, 'p', '').textContent = block.text;
      }
    });
    keepFirst(part, section.blocks.length + 1);
  });
  keepFirst(main, view.sections.length);
  charts.forEach(([plot, chart]) => drawChart(plot, chart));
}

function follow() {
  const events = new EventSource('events' + (location.hash ? '?key=' + location.hash.slice(1) : ''));
  const link = document.getElementById('link');
  events.onopen = () => (link.textContent = 'live');
  events.onerror = () => (link.textContent = 'not connected');
  events.onmessage = event => draw(JSON.parse(event.data));
  const followAnother = () => {
    events.close();
    follow();
  };
  addEventListener('hashchange', followAnother, { once: true });
}

draw(JSON.parse(document.getElementById('view').textContent));
if (live) follow();
