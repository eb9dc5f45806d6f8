import { renderDocument } from '../../../shared/report/document.ts';
import { embedData, html } from '../../../shared/report/html.ts';
import { type GraphData, toStored } from './data.ts';
import script from './main.ts?embed';
import style from './viewer.css?embed';

/** The text of `graph.html`. */
export function renderViewer(graph: GraphData): string {
  const body = html`<div class="bar">
  <h1><a href="report.html">Winnower</a> <span>link graph</span></h1>
  <form id="find"><input type="search" id="search" list="titles" placeholder="Find a page" aria-label="Find a page" autocomplete="off"></form>
  <datalist id="titles"></datalist>
  <label>Pages <input type="number" id="limit" min="1" step="1" autocomplete="off"></label>
  <label><input type="checkbox" id="outside" autocomplete="off"> Also those outside the input</label>
  <button id="fit">Fit</button>
</div>
<div class="stage">
  <div id="graph" role="img" aria-label="Pages and the links between them"></div>
  <div id="legend" class="note">Similarity <span id="low"></span><i></i><span id="high"></span>, median <span id="median"></span></div>
  <aside id="details" class="card" hidden><button id="close" aria-label="Close">×</button><div aria-live="polite"></div></aside>
</div>
<div class="bar time">
  <button id="play">Play</button>
  <input type="range" id="time" aria-label="Time" step="1" autocomplete="off">
  <output id="date"></output>
  <p class="note"><span id="status"></span> <span id="held"></span></p>
</div>
${embedData('graph', toStored(graph))}`;
  return renderDocument({ title: 'Link graph · Winnower', body, scripts: [script], styles: [style] });
}
