import { describe, expect, it } from 'vitest';
import { listingsOf, Matcher } from '../../../functions/products/graph/matching.ts';
import { measureCompanies } from '../../../functions/products/graph/metrics.ts';
import { cleanGtin, cleanSku } from '../../../functions/products/offers/identifiers.ts';
import { NO_OFFER } from '../../../functions/products/offers/offer.ts';

function graphOf(...offers) {
  const matcher = new Matcher();
  for (const [i, [company, fields]] of offers.entries()) {
    matcher.add(
      listingsOf([{ ...NO_OFFER, isSold: true, ...fields }], company, `http://${company}.example/${i}`)[0],
    );
  }
  return matcher.graph();
}

describe('identifiers', () => {
  it.each([
    ['" EHA6041XOK\n"@et', 'EHA6041XOK'],
    ["'EHA 6041 XOK'@en-GB", 'EHA6041XOK'],
    ['EON3430AOX / EHA6041XOK', 'EHA6041XOK'],
    ['MQD32ZE/A', 'MQD32ZE/A'],
    ['0013', '0013'],
    ['N/A', null],
    ['{{ product.sku }}', null],
    ['""', null],
  ])('cleans the SKU %j to %j', (text, sku) => expect(cleanSku(text)).toBe(sku));

  it.each([
    ['4006381333931', '04006381333931'],
    ['036000291452', '00036000291452'],
    ['9638-5074', '00000096385074'],
    ['0-306-40615-2', '09780306406157'],
    ['ISBN 080442957x', '09780804429573'],
    ['0306406153', null],
    ['0000000000', null],
    ['4006381333932', null],
    ['0000000000000', null],
  ])('reads the GTIN %j as %j', (text, gtin) => expect(cleanGtin(text)).toBe(gtin));
});

describe('matching', () => {
  it.each([
    ['a GTIN', { gtin: '04006381333931' }, { gtin: '04006381333931' }, 1],
    ['a SKU in any letter case', { sku: 'MQD32ZE/A' }, { sku: 'mqd32ze/a' }, 1],
    ['a sameAs', { sameAs: 'http://www.maker.example/k/' }, { sameAs: 'https://maker.example/k' }, 1],
    ['a long number', { sku: '82514129' }, { sku: '82514129' }, 1],
    ["a shop's own short number", { sku: '13' }, { sku: '13' }, 2],
    ['the number of a page', { sku: '82514129', skuIsLocal: true }, { sku: '82514129' }, 2],
    ["the SKU of a platform's sample goods", { sku: '24-MB01' }, { sku: '24-MB01' }, 2],
    ['only a name', { name: 'Kettle' }, { name: 'Kettle' }, 2],
  ])('of two companies whose offers share %s', (_, first, second, products) => {
    expect(graphOf(['a', first], ['b', second]).products).toHaveLength(products);
  });

  it.each([
    ...[
      'default-sku',
      'YOUR_SKU_HERE',
      'product',
      'SKU-001',
      'ABC123',
      '123456789',
      'demo_1',
      'woo-cap-2',
      'P001',
      '0446310786',
    ].map((sku) => ({ sku })),
    ...['01234567890128', '00123456789012', '01111111111116', '00012345600012'].map((gtin) => ({ gtin })),
    { sameAs: 'https://www.facebook.com/sometheme' },
  ])('joins no two companies by the sample value %j', (key) => {
    expect(graphOf(['a', { ...key, name: 'Stool' }], ['b', { ...key, name: 'Lamp' }]).products).toHaveLength(
      2,
    );
  });

  it('joins by a short number within a company, and gives it one edge', () => {
    expect(graphOf(['a', { sku: '13' }], ['a', { sku: '13' }]).sellers).toHaveLength(1);
  });

  it('follows a chain of keys, to the same graph in any order', () => {
    const offers = [
      ['a', { sku: 'AB12' }],
      ['c', { gtin: '04006381333931' }],
      ['b', { sku: 'AB12', gtin: '04006381333931' }],
    ];
    expect(graphOf(...offers).products).toEqual(['gtin:04006381333931']);
    expect(graphOf(...offers.toReversed())).toEqual(graphOf(...offers));
  });
});

it('gives the metrics that networkx gives', () => {
  const graph = graphOf(
    ...'a1 a2 a3 b1 b2 c1 d4'.split(' ').map(([company, n]) => [company, { sku: `MQD3${n}` }]),
  );
  const networkx = [
    [3, 0.1822215422, 2, 2],
    [2, 0.1223990208, 2.5, 2.5],
    [1, 0.070379437, 3, 2],
    [1, 0.125, 1, 2],
  ];
  expect(measureCompanies(graph)).toEqual(
    networkx.map((row) => row.map((value) => expect.closeTo(value, 9))),
  );
});

it('gives a product the same name in any order of its offers', () => {
  const nameAfter = (names) => {
    const matcher = new Matcher();
    for (const name of names) matcher.add({ company: 'a', url: 'https://a.ee/', name, keys: ['sku:K-200'] });
    return matcher.nameOf('sku:K-200');
  };
  expect(nameAfter(['Veekeetja', null, 'Kettle'])).toBe('Kettle');
  expect(nameAfter([null, 'Kettle', 'Veekeetja'])).toBe('Kettle');
});
