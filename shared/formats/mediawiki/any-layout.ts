// Reads a record in any form that XML allows, with sax. `usual-layout.ts` is the fast path in front of it.
import sax from 'sax';
import { excerpt } from '../../base/wording.ts';
import { decodeUtf8, escapeText, normaliseLineEnds } from './escapes.ts';
import { contributorOf, isStorageAddress, Malformed, type Page, type Revision } from './revision.ts';

export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  text: string;
}

const HIDEABLE = ['contributor', 'comment', 'text'];
const TIMESTAMP = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;

/** The element that `bytes` hold. Its own end tag may be missing, as it is from a page's header. */
export function parseElement(bytes: Buffer): Element {
  const open: Element[] = [{ name: '', attributes: {}, children: [], text: '' }];
  const parser = sax.parser(true, { strictEntities: true } as sax.SAXOptions);
  const addText = (text: string): void => {
    open[open.length - 1].text += text;
  };
  parser.onerror = ({ message }) => {
    throw new Malformed(
      `is not well-formed XML (${message.split('\n')[0].replace(/\.$/, '').toLowerCase()})`,
    );
  };
  parser.onopentag = ({ name, attributes }) => {
    const element: Element = {
      name: name.slice(name.indexOf(':') + 1),
      attributes: attributes as Record<string, string>,
      children: [],
      text: '',
    };
    open[open.length - 1].children.push(element);
    open.push(element);
  };
  parser.onclosetag = () => open.pop();
  parser.ontext = addText;
  parser.oncdata = addText;
  const xml = normaliseLineEnds(decodeUtf8(bytes));
  parser.write(xml);
  if (open.length > 1) parser.write(`</${/[^<>\s]+/.exec(xml)}>`);
  parser.close();
  return open[0].children[0];
}

/** A child that is there and not marked as deleted. */
export function childOf(parent: Element | undefined, name: string): Element | undefined {
  const [child, second] = parent?.children.filter((candidate) => candidate.name === name) ?? [];
  if (second) throw new Malformed(`has two <${name}> elements`);
  return child?.attributes.deleted ? undefined : child;
}

function contentOf(parent: Element | undefined, name: string): string | undefined {
  const child = childOf(parent, name);
  if (child?.children.length)
    throw new Malformed(`has an unescaped <${child.children[0].name}> inside <${name}>`);
  return child?.text;
}

export function fieldOf(parent: Element | undefined, name: string): string | null {
  return contentOf(parent, name)?.trim().normalize() || null;
}

function numberOf(parent: Element | undefined, name: string): number {
  const text = fieldOf(parent, name);
  if (text === null) return Number.NaN;
  if (!/^-?\d{1,15}$/.test(text))
    throw new Malformed(`has ${excerpt(text)} in <${name}>, where a number belongs`);
  return Number(text);
}

export function pageFrom(element: Element): Page {
  const title = fieldOf(element, 'title');
  if (title === null) throw new Malformed('has no <title>');
  const mark = childOf(element, 'redirect');
  const redirect = mark && (mark.attributes.title ?? '').trim().normalize();
  return { title, namespace: numberOf(element, 'ns'), id: numberOf(element, 'id'), redirect };
}

export function revisionFrom(element: Element, idOptional = false): Revision {
  const id = numberOf(element, 'id');
  if (Number.isNaN(id) && !idOptional) throw new Malformed('has no <id>');
  const time = fieldOf(element, 'timestamp') ?? '';
  const timestamp = TIMESTAMP.test(time) ? Math.floor(Date.parse(time) / 1000) : Number.NaN;
  if (Number.isNaN(timestamp)) {
    throw new Malformed(
      `has ${excerpt(time)} in <timestamp>, where a time such as 2016-03-01T12:00:00Z belongs`,
    );
  }
  const contributor = childOf(element, 'contributor');
  const { bytes, id: storedAt, location } = childOf(element, 'text')?.attributes ?? {};
  const text = contentOf(element, 'text');
  const statedBytes = /^\d+$/.test(bytes) ? Number(bytes) : Number.NaN;
  // A blanked page and a stub both have an empty element. Only a stub says where the text is, or gives it a size.
  const isStub =
    text === '' && statedBytes !== 0 && (statedBytes > 0 || (storedAt ?? location) !== undefined);
  const escapedText = text === undefined || isStub ? null : Buffer.from(escapeText(text));
  return {
    id,
    parentId: numberOf(element, 'parentid') || Number.NaN,
    timestamp,
    ...contributorOf(
      numberOf(contributor, 'id'),
      fieldOf(contributor, 'username'),
      fieldOf(contributor, 'ip'),
    ),
    minor: childOf(element, 'minor') !== undefined,
    // A comment is one line, so a line break at either end is a formatter's indentation.
    comment:
      contentOf(element, 'comment')
        ?.replace(/^\n\s*|\n[ \t]*$/g, '')
        .normalize() || null,
    model: fieldOf(element, 'model'),
    format: fieldOf(element, 'format'),
    sha1: fieldOf(element, 'sha1'),
    statedBytes,
    hidden: element.children.some(({ name, attributes }) => HIDEABLE.includes(name) && attributes.deleted),
    escapedText: escapedText && isStorageAddress(escapedText, statedBytes) ? null : escapedText,
  };
}
