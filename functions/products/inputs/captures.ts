import { excerpt } from '../../../shared/base/wording.ts';
import type { Crawl } from '../../../shared/engine/api/sources/warc.ts';
import type { StageRun } from '../../../shared/engine/api/stage.ts';
import { decodeHtml } from '../../../shared/formats/html-data/charset.ts';
import { absoluteTerm } from '../../../shared/formats/html-data/page-graph.ts';
import { captureOf, decodeBody, holdsHtml, oversizedPage } from '../../../shared/formats/warc/http.ts';
import type { Calendar } from '../snapshots.ts';
import { type PageVisitor, readHtml, scopeOf } from './page.ts';

/** The pages of a WARC file. */
export function readCaptures(
  crawl: Crawl,
  calendar: Calendar,
  visitor: PageVisitor,
  run: StageRun,
): Promise<void> {
  return crawl.each((record) => {
    const { type, fields, target } = record;
    visitor.onRecord(type);
    const capture = record.damage ? undefined : captureOf(record);
    if (!capture || !holdsHtml(capture, record)) return;
    const refuse = (cause: string): void => run.skip(record.error(`the page's ${cause}`));
    if (!absoluteTerm(target)) return refuse(`WARC-Target-URI, ${excerpt(target)}, is no URL.`);
    const date = fields.get('warc-date') ?? '';
    const snapshot = calendar.dated(crawl.location, date);
    if (!snapshot) return refuse(`WARC-Date, ${excerpt(date)}, is no date. Try --snapshot-by folder.`);
    visitor.onPage(snapshot, () => {
      if (record.oversized) throw oversizedPage();
      const html = decodeHtml(decodeBody(capture), capture.headers.get('content-type'));
      return readHtml(
        html,
        target,
        scopeOf([fields.get('warc-record-id'), date, target].join(' ')),
        capture.status < 300,
      );
    });
  });
}
