import { excerpt } from '../../../base/wording.ts';
import { codecNamed } from '../../../codecs/codecs.ts';
import { plain } from '../../../codecs/plain.ts';
import type { ByteWindow } from '../../../codecs/window.ts';
import { encodeIri, isValidIri, resolveIri } from '../iri.ts';
import { encodedIriWarning, Fault, type Listener, type RdfSource, type XmlHeader } from '../source.ts';
import { freshBlank, iriTerm, isLanguageTag, literalTerm, type Quad, type Term } from '../terms.ts';
import type { Element } from './elements.ts';
import type { XmlTokenizer } from './tokenizer.ts';

/** The byte at which bzip2's first block starts. No compression starts a second one so early. */
const FIRST_BLOCK_BY = 4;

/** What a grammar reads from and reports to. */
export interface Reading {
  xml: XmlTokenizer;
  window: ByteWindow;
  source: RdfSource;
  header: XmlHeader;
  listener: Listener;
  /** The element that holds the records. It is the document itself when the root is the one record. */
  root: Element;
}

/** What RDF/XML and TriX have in common: records in, quads out. */
export abstract class Grammar {
  quads: Quad[] = [];
  /** The element whose children are being read. */
  parent: Element;
  protected readonly xml: XmlTokenizer;
  private readonly isPlain: boolean;
  private goodLanguage = '';

  constructor(protected readonly reading: Reading) {
    this.xml = reading.xml;
    this.parent = reading.root;
    this.isPlain = codecNamed(reading.window.partition.codec).decode === plain.decode;
  }

  /** The likely first record in text that starts anywhere. -1 if it has none, undefined if more text is needed. */
  abstract guess(text: string): number | undefined;

  /** Takes over from an earlier task, at the record that the tokenizer is at. */
  takeOver(): void {}

  /** Whether a later task could take over at the tag that the tokenizer is at. */
  abstract canHandOver(): boolean;

  /** Reads one record, and changes no state but `quads` unless all of it is read. False once the root has ended. */
  abstract readRecord(): boolean;

  /** Real files have spaces in their IRIs, which other parsers pass on. Here they are encoded, to keep the output valid. */
  protected iri(reference: string, { scope }: Element): Term {
    if (isValidIri(reference)) return iriTerm(reference);
    const iri = resolveIri(reference, scope.base);
    if (isValidIri(iri)) return iriTerm(iri);
    this.reading.listener.warn(encodedIriWarning(this.reading.window.file));
    return iriTerm(encodeIri(iri));
  }

  protected literal(text: string, { scope: { language }, start }: Element): Term {
    if (language === '' || language === this.goodLanguage) return literalTerm(text, language);
    const tag = language.trim().replaceAll('_', '-');
    if (!isLanguageTag(tag)) throw new Fault(`the xml:lang ${excerpt(language)} is no language tag.`, start);
    if (tag === language) this.goodLanguage = language;
    else
      this.reading.listener.warn(
        `${this.reading.window.file} has the xml:lang ${excerpt(language)}, read as "${tag}".`,
      );
    return literalTerm(text, tag);
  }

  /** A blank node named by where its element starts, so that the name does not depend on the cut. */
  protected blankAt({ start }: Element): Term {
    const { at, skip } = this.reading.window.position(start);
    // A later block of a compressed file may start at any bit, and its place in the decoded file is not known.
    const place = this.isPlain ? at : at <= FIRST_BLOCK_BY ? skip : `${at * 8}_${skip}`;
    return freshBlank(this.reading.source.blankScope, place);
  }
}
