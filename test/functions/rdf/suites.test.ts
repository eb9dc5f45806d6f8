import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Parser, Store } from 'n3';
import { beforeAll, expect, it } from 'vitest';
import { rdf } from '../../../functions/rdf/job.ts';
import { InputError } from '../../../shared/base/errors.ts';
import { canonical, graphOf, parseNQuads, readFile } from '../../shared/formats/rdf/graphs.ts';
import { dataFile, describeWithData, scratch } from '../../support/files.ts';
import { runJob } from '../../support/runs.ts';

const MANIFEST = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';
const TYPE = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#type';

function casesOf(folder, base) {
  const store = new Store(
    new Parser({ baseIRI: base }).parse(readFileSync(join(folder, 'manifest.ttl'), 'utf8')),
  );
  const pathOf = (iri) => iri && join(folder, iri.value.slice(base.length));
  return store.getQuads(null, `${MANIFEST}action`, null, null).map(({ subject, object }) => ({
    name: object.value.slice(base.length),
    base: object.value,
    path: pathOf(object),
    result: pathOf(store.getObjects(subject, `${MANIFEST}result`, null)[0]),
    negative: store.getObjects(subject, TYPE, null).some(({ value }) => value.includes('Negative')),
  }));
}

/** Nothing if a case passes, else what went wrong. */
async function failureOf({ path, base, result, negative }) {
  const read = await readFile(path, { base }).catch((error) => error);
  if (read instanceof Error) return negative && read instanceof InputError ? undefined : read.message;
  // A repeated rdf:ID is found after reading, by the job.
  if (negative)
    return runJob(rdf, path).then(
      () => 'accepted',
      (error) => (/rdf:ID/.test(error.message) ? undefined : error.message),
    );
  const actual = graphOf(read.lines);
  const expected = result ? canonical(parseNQuads(readFileSync(result, 'utf8'))) : actual;
  return actual.join() === expected.join() ? undefined : `gave ${read.lines.join('\n')}`;
}

async function failuresOf(cases) {
  const failures = {};
  for (const one of cases) {
    const failure = await failureOf(one);
    if (failure) failures[one.name] = failure;
  }
  return failures;
}

describeWithData('the conformance suites', () => {
  const root = scratch();
  beforeAll(() => {
    for (const name of ['w3c-rdf11', 'trix']) {
      execFileSync('tar', ['-xf', dataFile(`rdf/suites/${name}.tar.xz`), '-C', root]);
    }
  });

  it.each([
    ['rdf-xml', 166],
    ['rdf-n-triples', 70],
    ['rdf-n-quads', 87],
    ['rdf-turtle', 313],
    ['rdf-trig', 356],
  ])('passes the W3C suite %s, all %i cases', async (suite, count) => {
    const cases = casesOf(join(root, 'rdf11', suite), `https://w3c.github.io/rdf-tests/rdf/rdf11/${suite}/`);
    expect(await failuresOf(cases)).toEqual({});
    expect(cases).toHaveLength(count);
  });

  it('passes the TriX suite, and names RDF-star and XSLT for what they are', async () => {
    const cases = casesOf(join(root, 'trix'), 'https://rdflib.github.io/tests/trix/');
    const named = (name) => cases.find((one) => one.name === `trix-${name}.trix`);
    // Its expected result has this base, where the suite's README gives another.
    named('ng4j-relativeuris').base = 'http://www.w3.org/ns/rdftest';
    // Two negative cases are valid: one is a positive case byte for byte, the other is one with its namespace added.
    const textOf = (name) => readFileSync(named(name).path, 'utf8');
    expect(textOf('jena-bad-00')).toBe(textOf('jena-01'));
    expect(textOf('jena-bad-10').replace(/ xmlns="[^"]*"/, '')).toBe(textOf('jena-04'));
    Object.assign(named('jena-bad-00'), { negative: false, result: named('jena-01').result });
    Object.assign(named('jena-bad-10'), { negative: false, result: named('jena-04').result });

    const star = expect.stringContaining('this is RDF-star');
    expect(await failuresOf(cases)).toEqual({
      'trix-jena-ns-1.trix': star,
      'trix-jena-ns-2.trix': star,
      'trix-jena-star-1.trix': star,
      'trix-jena-star-2.trix': star,
      'trix-ng4j-extended.trix': expect.stringContaining('XSLT stylesheet'),
    });
    expect(cases.length).toBeGreaterThan(70);
  });
});
