import type { Entity } from '../../../shared/formats/rdf/entities/dump.ts';
import { type Selection, wantsSite } from '../../../shared/formats/rdf/entities/selection.ts';
import { listOf, mainSnakOf, valueTerm } from '../../../shared/formats/rdf/entities/snaks.ts';
import { SITELINK, TERM_PREDICATES, WDT } from '../../../shared/formats/rdf/entities/vocabulary.ts';
import {
  detached,
  iriTerm,
  languageOf,
  PREFIXES,
  type Quad,
  RDF_TYPE,
  type Term,
} from '../../../shared/formats/rdf/terms.ts';
import type { Options } from '../options.ts';
import { parseSitelinks, parseWhere } from './entities.ts';
import type { Test } from './expression.ts';

/** Of the verdicts on predicates. A graph has a few thousand, unless it numbers the members of a long list. */
const MAX_REMEMBERED = 100_000;

/** Whether a name from the command line stands for a predicate: whole, with a well-known prefix, or by its end. */
function isNameOf(given: string, predicate: Term): boolean {
  const [iri, name] = [predicate.slice(1, -1), given.replace(/^<(.*)>$/, '$1')];
  const [, prefix, local] = /^(\w+):(.*)$/.exec(name) ?? [];
  if (name === 'a') return predicate === RDF_TYPE;
  // In Wikidata's full RDF a property has a dozen predicates, so its bare id stands for them all.
  if (prefix === undefined) return iri.slice(iri.search(/[^/#:]*$/)) === name.replace(/^p(?=\d+$)/, 'P');
  return (
    iri === name ||
    (Object.hasOwn(PREFIXES, prefix) && iri === PREFIXES[prefix as keyof typeof PREFIXES] + local)
  );
}

export interface FilterReceipt {
  entitiesRead: number;
  entities: number;
  /** Those that met the conditions, and were left out only for not being items. */
  otherTypes: number;
  /** Those of `--predicates` that something in the input answered to. */
  namesMet: string[];
}

/** What the options keep of one task's input, and how much that was. */
export class Filter implements Selection {
  private readonly counts = { entitiesRead: 0, entities: 0, otherTypes: 0 };
  private readonly namesMet = new Set<string>();
  readonly literals: boolean;
  readonly language?: (code: string) => boolean;
  private readonly names: string[];
  private readonly conditions: Test<Entity>[];
  private readonly type: Options['type'];
  private readonly met = new Set<Term>();
  private readonly verdicts = new Map<Term, boolean>();

  constructor(private readonly options: Options) {
    const { where = [], sitelink = [], type, predicates, languages, literals } = options;
    this.conditions = [...[sitelink].flat().map(parseSitelinks), ...[where].flat().map(parseWhere)];
    this.type = type ?? (this.conditions.length > 0 ? 'item' : 'all');
    this.names = predicates;
    this.literals = literals;
    if (languages.length > 0) this.language = (code) => languages.includes(code.toLowerCase());
  }

  readonly entity = (entity: Entity): boolean => {
    this.counts.entitiesRead++;
    if (!this.conditions.every((holds) => holds(entity))) return false;
    const isOfType = this.type === 'all' || this.type === entity.type;
    if (!isOfType && this.options.type === undefined) this.counts.otherTypes++;
    return isOfType;
  };

  readonly onKept = (): void => void this.counts.entities++;

  readonly predicate = (predicate: Term): boolean => {
    if (this.names.length === 0) return true;
    let verdict = this.verdicts.get(predicate);
    if (verdict === undefined) {
      verdict = this.names.some((name) => isNameOf(name, predicate));
      if (this.verdicts.size < MAX_REMEMBERED) this.verdicts.set(detached(predicate), verdict);
    }
    return verdict;
  };

  receipt(): FilterReceipt {
    return { ...this.counts, namesMet: [...this.namesMet] };
  }

  private get keepsAllStatements(): boolean {
    return this.names.length === 0 && this.literals && !this.language;
  }

  statements(quads: Quad[]): Quad[] {
    if (this.keepsAllStatements) return quads;
    return quads.filter(({ predicate, object }) => {
      if (!this.predicate(predicate)) return false;
      this.meet(predicate);
      if (object[0] !== '"') return true;
      const language = languageOf(object);
      return this.literals && (!language || !this.language || this.language(language));
    });
  }

  /** An entity's JSON on one line, less what is not wanted. What stays keeps its bytes. */
  json({ json }: Entity): Buffer | string {
    const { bytes } = json;
    if (this.keepsAllStatements && !bytes.includes('\n') && !bytes.includes('\r')) return bytes;
    const objectOf = (members: [string, Buffer | string][]): string =>
      `{${members.map(([key, text]) => `${JSON.stringify(key)}:${text}`)}}`;
    const fields = json.names().map((name): [string, string] => {
      const wanted = this.membersOf(name);
      if (!wanted) return [name, String(json.textOf(name))];
      const members = json.section(name, wanted);
      return [
        name,
        objectOf(name === 'claims' && !this.literals ? members.flatMap(withoutLiterals) : members),
      ];
    });
    // No string holds a line break as it is.
    return objectOf(fields).replace(/[\r\n]\s*/g, '');
  }

  /** Undefined for a field that is kept whole. */
  private membersOf(field: string): ((key: string) => boolean) | undefined {
    const isMet = (predicate: Term): boolean => this.predicate(predicate) && this.meet(predicate);
    if (field === 'claims') return (property) => isMet(iriTerm(WDT + property));
    if (field === 'sitelinks') return (site) => isMet(SITELINK.about) && wantsSite(this, site);
    if (!Object.hasOwn(TERM_PREDICATES, field)) return undefined;
    const predicates = TERM_PREDICATES[field as keyof typeof TERM_PREDICATES];
    return (code) => predicates.some(isMet) && this.literals && (this.language?.(code) ?? true);
  }

  private meet(predicate: Term): true {
    if (this.namesMet.size < this.names.length && !this.met.has(predicate)) {
      this.met.add(detached(predicate));
      for (const name of this.names) if (isNameOf(name, predicate)) this.namesMet.add(name);
    }
    return true;
  }
}

function withoutLiterals([property, text]: [string, Buffer]): [string, string][] {
  const kept = listOf(JSON.parse(text.toString()), `the list of ${property}`).filter((statement) => {
    const snak = mainSnakOf(statement);
    return snak.snaktype !== 'value' || valueTerm(snak)?.[0] === '<';
  });
  return kept.length > 0 ? [[property, JSON.stringify(kept)]] : [];
}
