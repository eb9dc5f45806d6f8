import sax from 'sax';
import { ByteWindow, wholeFile } from '../../../../shared/codecs/window.ts';
import { readDump } from '../../../../shared/formats/mediawiki/dump.ts';
import { decodeText } from '../../../../shared/formats/mediawiki/escapes.ts';
import { fileInfo } from '../../../support/files.ts';

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** A revision as MediaWiki writes it. `user` is a name or an IP address, and `time` is in seconds. */
export function revisionXml({
  id,
  parent,
  time = id,
  user = 'Ann',
  comment,
  text,
  sha1,
  model = 'wikibase-item',
}) {
  const userId = [...user].reduce((sum, letter) => sum * 7 + letter.codePointAt(0), 0) % 1_000_003;
  const editor = /^\d+\./.test(user)
    ? `<ip>${user}</ip>`
    : `<username>${escaped(user)}</username><id>${userId}</id>`;
  return `    <revision>
      <id>${id}</id>${parent ? `<parentid>${parent}</parentid>` : ''}
      <timestamp>${new Date(time * 1000).toISOString().replace('.000', '')}</timestamp>
      <contributor>${editor}</contributor>${comment ? `\n      <comment>${escaped(comment)}</comment>` : ''}
      <model>${model}</model>
      <format>application/json</format>
      ${text === undefined ? `<text id="${id}" />` : `<text xml:space="preserve">${escaped(text)}</text>`}
      ${sha1 ? `<sha1>${sha1}</sha1>` : '<sha1 />'}
    </revision>
`;
}

/** `pages` maps each title to its revisions. */
export function dumpXml(pages) {
  const pageXml = ([title, revisions], i) =>
    `  <page>\n    <title>${title}</title>\n    <ns>0</ns>\n    <id>${i + 1}</id>\n${revisions.map(revisionXml).join('')}  </page>\n`;
  return `<mediawiki version="0.10">\n${Object.entries(pages).map(pageXml).join('')}</mediawiki>\n`;
}

/** The revisions of a file by the reader under test, in the form that `readWithSax` gives. */
export async function readWithReader(
  location,
  skip = (error) => {
    throw error;
  },
) {
  const window = new ByteWindow(await wholeFile(fileInfo(location)));
  const rows = [];
  let title = null;
  const visitor = {
    onPage(page) {
      title = page.title;
    },
    onRevision({ id, timestamp, userName, ip, comment, model, sha1, escapedText }) {
      const text = escapedText ? decodeText(escapedText) : '';
      rows.push({ title, id, timestamp, editor: userName ?? ip, comment, model, sha1, text });
    },
    skip,
  };
  try {
    for await (const _ of readDump(window, visitor));
  } finally {
    await window.close();
  }
  return rows;
}

/** The oracle: one sax parser over the whole document. */
export function readWithSax(xml) {
  const parser = sax.parser(true, { strictEntities: true });
  const [rows, path] = [[], []];
  let [fields, text, title] = [{}, '', null];
  parser.onerror = (error) => {
    throw error;
  };
  parser.onopentag = ({ name }) => {
    path.push(name);
    text = '';
    if (name === 'revision') fields = {};
  };
  parser.ontext = parser.oncdata = (more) => {
    text += more;
  };
  parser.onclosetag = (name) => {
    fields[path.slice(3).join('/')] = name === 'text' ? text : text.normalize();
    if (path.pop() === 'title') title = text.trim().normalize();
    if (name !== 'revision') return;
    const field = (key) => fields[key]?.trim() || null;
    rows.push({
      title,
      id: Number(fields.id),
      timestamp: Date.parse(field('timestamp')) / 1000,
      editor: field('contributor/username') ?? field('contributor/ip'),
      comment: fields.comment || null,
      model: field('model'),
      sha1: field('sha1'),
      text: fields.text ?? '',
    });
  };
  parser.write(xml.replace(/\r\n?/g, '\n')).close();
  return rows;
}
