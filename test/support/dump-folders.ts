// Dumps' folders as Wikimedia publishes them, each as its files by name.
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from './files.ts';

const sum = (algorithm, contents) => createHash(algorithm).update(contents).digest('hex');

export const sumsOf = (algorithm, files, gap = '  ') =>
  Object.entries(files)
    .map(([name, contents]) => `${sum(algorithm, contents)}${gap}${name}\n`)
    .join('');

export const EXPORT_PARTS = ['p1p999', 'p1000r1r50', 'p1001p2000'].map(
  (range) => `testwiki-2026-12-01-${range}.xml.bz2`,
);

export function exportFolder(contents = ['one\n', 'two\n', 'three\n']) {
  const parts = Object.fromEntries(EXPORT_PARTS.map((name, i) => [name, contents[i]]));
  return { ...parts, SHA256SUMS: sumsOf('sha256', parts), _SUCCESS: '' };
}

const named = (...endings) => endings.map((ending) => `testwiki-20261201-${ending}`);

export const LEGACY_JOBS = {
  articlesdump: named('pages-articles.xml.bz2'),
  articlesmultistreamdump: named(
    'pages-articles-multistream.xml.bz2',
    'pages-articles-multistream-index.txt.bz2',
  ),
  metahistorybz2dump: named('pages-meta-history1.xml-p1p9.bz2', 'pages-meta-history2.xml-p10p99.bz2'),
  metahistory7zdump: named('pages-meta-history1.xml-p1p9.7z', 'pages-meta-history2.xml-p10p99.7z'),
  xmlstubsdump: named('stub-meta-history.xml.gz', 'stub-articles.xml.gz'),
  namespaces: named('siteinfo-namespaces.json.gz'),
  pagetable: named('page.sql.gz'),
};

/** Each file holds its own name. `statuses` has those of the jobs that are not done. */
export function legacyFolder(statuses = {}) {
  const listed = (name) => [
    name,
    { size: name.length, url: `/testwiki/20261201/${name}`, md5: sum('md5', name), sha1: sum('sha1', name) },
  ];
  const jobs = Object.entries(LEGACY_JOBS).map(([job, names]) => [
    job,
    statuses[job]
      ? { status: statuses[job], updated: '' }
      : { status: 'done', files: Object.fromEntries(names.map(listed)) },
  ]);
  const files = Object.fromEntries(
    Object.entries(LEGACY_JOBS).flatMap(([job, names]) =>
      statuses[job] ? [] : names.map((name) => [name, name]),
    ),
  );
  return {
    ...files,
    'dumpstatus.json': JSON.stringify({ jobs: Object.fromEntries(jobs), version: '0.8' }),
    'testwiki-20261201-md5sums.txt': sumsOf('md5', files),
    'status.html': '<li>done</li>',
  };
}

export const DAILY_PAGES = 'testwiki-20261223-pages-meta-hist-incr.xml.bz2';

export function dailyFolder(status = 'done:all') {
  const files = { [DAILY_PAGES]: 'pages\n', 'testwiki-20261223-stubs-meta-hist-incr.xml.gz': 'stubs\n' };
  return {
    ...files,
    'testwiki-20261223-md5sums.txt': sumsOf('md5', files, ' *'),
    'maxrevid.txt': '99',
    'status.txt': status,
  };
}

export const without = (files, ...names) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !names.includes(name)));

export function writeFolder(files, folder = scratch()) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}
