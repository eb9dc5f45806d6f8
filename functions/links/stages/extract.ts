import { mapRequests } from '../../../shared/base/concurrency.ts';
import { InputError, UsageError } from '../../../shared/base/errors.ts';
import { readHead } from '../../../shared/codecs/window.ts';
import type { Run } from '../../../shared/engine/api/job.ts';
import { mediawiki } from '../../../shared/engine/api/sources/mediawiki.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { decodeText } from '../../../shared/formats/mediawiki/escapes.ts';
import type { Revision } from '../../../shared/formats/mediawiki/revision.ts';
import { readSiteInfo, type SiteInfo } from '../../../shared/formats/mediawiki/site-info.ts';
import { detectVectorFormat } from '../../../shared/formats/vectors/read.ts';
import { type Scan, WikitextScanner } from '../../../shared/formats/wikitext/scanner.ts';
import type { FileInfo } from '../../../shared/storage/store.ts';
import { revisionRuns } from '../histories.ts';
import { options } from '../options.ts';
import { markOf } from '../redirects.ts';
import { RevisionRunWriter } from '../revision-run.ts';
import { titlesOf } from '../wiki.ts';

const RUN_BYTES = 2 << 20;
const STUB_HEAD_BYTES = 64 << 10;
const STUB_TEXT = /<text\b(?![^<>]*deleted)[^<>]*\s(?:id="|location="|bytes="[1-9])[^<>]*(?:\/>|><\/text>)/;
const NO_WIKITEXT: Scan = { redirect: undefined, infobox: undefined, passages: [] };

async function readHeader(file: FileInfo): Promise<SiteInfo> {
  const site = await readSiteInfo(file);
  const head = (await readHead(file, STUB_HEAD_BYTES, '')).toString('latin1');
  if (STUB_TEXT.test(head) && !/<text\b[^<>]*[^/]>[^<\s]/.test(head)) {
    throw new InputError(
      `${file.location} is a stub dump: it lists revisions without their text, so it has no links. ` +
        'Fetch a pages-meta-history or pages-articles dump, or use Special:Export.',
      { file: file.location },
    );
  }
  return site;
}

/** The file is not needed until the dump has been read, which may take hours. */
async function checkVectorFile(run: Run): Promise<void> {
  const files = run.files('vectors');
  if (files.length > 1) throw new UsageError(`--vectors names ${files.length} files. Name one.`);
  if (files.length > 0) await detectVectorFormat(files[0]);
}

async function check(run: Run): Promise<void> {
  await checkVectorFile(run);
  const sites = await mapRequests(run.inputs, readHeader);
  const wikis = new Set(sites.flatMap(({ base }) => /\/\/([^/]+)/.exec(base ?? '')?.[1] ?? []));
  if (wikis.size > 1) {
    const names = [...wikis].sort().join(', ');
    run.warn(`The inputs come from several wikis (${names}). Pages of the same title are taken for one.`);
  }
}

/** Scans every revision, and regroups what it finds by page. */
export const extract = stage(
  'extract',
  { options, from: mediawiki(), to: revisionRuns, check },
  async (dump, out, run) => {
    const titles = await titlesOf(dump.site, run);
    const scanner = new WikitextScanner(titles, decodeText, { withWords: !run.options.linksOnly });
    let revisions = new RevisionRunWriter();
    const endRun = (): void => {
      if (revisions.size === 0) return;
      out.add(revisions.finish());
      revisions = new RevisionRunWriter();
    };
    const scan = ({ escapedText, model }: Revision): Scan | null =>
      escapedText && ((model ?? 'wikitext') === 'wikitext' ? scanner.scan(escapedText) : NO_WIKITEXT);

    await dump.each({
      idsOptional: true,
      onPage(page) {
        endRun();
        scanner.forget();
        const { title, id, namespace } = page;
        const isArticle = Number.isNaN(namespace) ? titles.isArticle(title) : namespace === 0;
        const hasSubpages = titles.hasSubpages(isArticle ? 0 : namespace);
        out.begin({ title, id: id || 0, isArticle, hasSubpages, mark: markOf(page, dump.site, titles) });
      },
      onRevision(revision) {
        revisions.add(revision.id, revision.timestamp, scan(revision));
        if (revisions.size > RUN_BYTES) endRun();
      },
    });
    endRun();
  },
);
