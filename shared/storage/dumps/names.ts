// How Wikimedia names the files of its dumps.

export const EXPORT_LIST = 'SHA256SUMS';
export const LEGACY_LIST = 'dumpstatus.json';
export const DAILY_STATUS = 'status.txt';

/** The files by which a folder is known to be a dump's. A daily dump has `maxrevid.txt` before it has a status. */
export const LIST_NAMES = [LEGACY_LIST, EXPORT_LIST, DAILY_STATUS, 'maxrevid.txt'];

const STEM = /^(?:\w+-(?:\d{8}|\d{4}-\d\d-\d\d|latest)|latest)(?=-)/;

/** The wiki and date that all files of a dump start with, as in `wikidatawiki-20261201`. */
export const stemOf = (name: string): string | undefined => STEM.exec(name)?.[0];

const SIDE_FILE =
  /-(?:(?:md5|sha1)sums\.(?:txt|json)|siteinfo.*\.json|multistream-index.*|rss\.xml)(?:\.gz)?$/;

/** Checksums, indexes and the like, which no job reads as its input. */
export const isSideFile = (name: string): boolean => stemOf(name) !== undefined && SIDE_FILE.test(name);

const STATUS_FILE =
  /^(?:(?:index|status)\.html.*|(?:report|dumpspecialfiles|dumpruninfo)\.(?:json|txt)|dcatap\.rdf)$/;

/** What Wikimedia's servers put into a dump's folder. Elsewhere these names could be anybody's data. */
export const isStatusFile = (name: string): boolean => LIST_NAMES.includes(name) || STATUS_FILE.test(name);

/** The wiki's namespaces with their aliases, in the older form and the newer. */
export const SITEINFO_NAMES = [
  /-siteinfo-namespaces\.json(?:\.gz)?$/,
  /-siteinfo2-namespacesv2\.json(?:\.gz)?$/,
];

const PART =
  /(?:-p\d+(?:p\d+|r\d+r\d+)(?:\.xml)?|-(?:history|current|articles|multistream)\d+\.xml)(?:\.(?:bz2|gz|7z))?$/;

/** `…-p1p999.xml.bz2`, `…-history1.xml-p1p857.7z` and `…-history27.xml.gz` each hold some of a wiki's pages. */
export const isPartName = (name: string): boolean => PART.test(name);
