import { edits } from '../../../functions/edits/job.ts';
import { simulateEdits } from '../../../functions/edits/simulate.ts';
import { formatEditLine } from '../../../shared/formats/edit-lines.ts';
import { scratchFile } from '../../support/files.ts';
import { readTable, runJob } from '../../support/runs.ts';

export const simulated = (count, seed = 1) => [...simulateEdits(count, seed)];
export const linesOf = (records) => records.map(formatEditLine).join('');
export const captureOf = (records) => scratchFile('edits.jsonl', linesOf(records));

/** Runs the job, and reads its predictions. */
export async function run(inputs, options = {}) {
  const { out, summary } = await runJob(edits, inputs, options);
  const rows = (await readTable(out, 'predictions')).map((row) => ({ ...row, id: Number(row.id) }));
  return { out, summary, rows, model: `${out}/model.json` };
}

export const scoresOf = (rows) => rows.map((row) => [row.predicted, row.p_safe, row.p_unsafe, row.p_vandal]);

const revisionXml = ([id, user, text, comment = '', parent = '']) =>
  `<revision><id>${id}</id>${parent && `<parentid>${parent}</parentid>`}<timestamp>${new Date(1e12 + 1000 * id).toISOString().replace('.000', '')}</timestamp>
  <contributor><username>${user}</username><id>1</id></contributor><comment>${comment}</comment>
  ${text === null ? '<text deleted="deleted" />' : `<text>${'An old line.\n'.repeat(20)}${text}</text>`}</revision>\n`;
export const pageXml = (revisions, id) =>
  `<page><title>Page ${id}</title><ns>0</ns><id>${id}</id>\n${revisions.map(revisionXml).join('')}</page>\n`;
export const dumpOf = (...pages) =>
  scratchFile(
    'dump.xml',
    `<mediawiki>\n${pages.map((page, i) => pageXml(page, 20 * i + 1)).join('')}</mediawiki>\n`,
  );

export const ROLLBACK = 'Reverted edits by [[Special:Contributions/V|V]] to last version by A';
