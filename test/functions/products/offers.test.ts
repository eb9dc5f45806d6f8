import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { scoreOffers } from '../../../bench/shop-scores.ts';
import { products } from '../../../functions/products/job.ts';
import { offersOf } from '../../../functions/products/offers/offers.ts';
import { parsePrice } from '../../../functions/products/offers/prices.ts';
import { extractMarkup } from '../../../shared/formats/html-data/extract.ts';
import { dataFile, describeWithData } from '../../support/files.ts';
import { documentOf } from '../../support/pages.ts';
import { readTable, runJob } from '../../support/runs.ts';
import { jsonLd, productPage } from '../../support/warc.ts';

function offersIn(html, url = 'https://shop.example/p/kettle') {
  const document = documentOf(html);
  return offersOf(document, extractMarkup(document, url, 'b').triples, url);
}

const namesIn = (html) => offersIn(html).map(({ name, isMain }) => (isMain ? `*${name}` : name));
const product = (name, more) => ({ '@type': 'Product', name, ...more });
const item = (name) =>
  `<div itemscope itemtype="https://schema.org/Product"><b itemprop="name">${name}</b></div>`;
const cards = ['Mug', 'Pan', 'Pot']
  .map(
    (name) =>
      `<li><a href="/${name}">${name}</a><b class="price">5,00 €</b><button>Add to cart</button></li>`,
  )
  .join('');

it.each([
  ['1.299,00 €', 1299],
  ['$1,299', 1299],
  ['9.5999E2', 959.99],
  ['1.299 €', 1299],
  ['1.299', 1.299],
  ['12,5', 12.5],
  ['0,999 €', 0.999],
  ['1\u00a0299,90 zł', 1299.9],
  ["CHF 1'299.–", 1299],
  ['Rs. 1,29,999.50', 129999.5],
  ['1.234.567', 1234567],
  ['19€99', 19.99],
  ['1 299 руб. 50 коп.', 1299.5],
  ['$119⁹⁵', 119.95],
  ['1.299⁰⁰ €', 1299],
  ['5 or 10', 5],
  ['KWD 1.250', 1.25],
  ['10.00 - 20.00', 10],
  ['$.99', 0.99],
  ['01.02.2024', null],
  ['on request', null],
])('reads the price %j as %j', (text, price) => expect(parsePrice(text)).toBe(price));

describe('offers from markup', () => {
  it('has every field, and the first of several SKUs', () => {
    const offers = {
      '@type': 'Offer',
      price: 959.99,
      priceCurrency: 'eur',
      availability: 'https://schema.org/SoldOut',
    };
    const fields = {
      brand: { name: 'A &amp; B' },
      sku: ['Z9 / K-200', 'A1'],
      gtin13: 4006381333931,
      mpn: 'K 200',
    };
    expect(offersIn(productPage({ ...fields, sameAs: 'https://maker.example/k', offers }))).toEqual([
      {
        name: 'Kettle',
        brand: 'A & B',
        sku: 'K-200',
        gtin: '04006381333931',
        mpn: 'K 200',
        sameAs: 'https://maker.example/k',
        price: 959.99,
        currency: 'EUR',
        availability: 'OutOfStock',
        seller: null,
        isMain: true,
        isSold: true,
        skuIsLocal: false,
      },
    ]);
  });

  it.each([
    [{ price: '199', priceCurrency: 'lei' }, 'RON'],
    [{ price: '199', priceCurrency: 'din' }, 'RSD'],
    [{ price: '199', priceCurrency: 'gel' }, 'GEL'],
    [{ price: 'MX$199' }, 'MXN'],
    [{ price: 'AR$ 199' }, 'ARS'],
    [{ price: 'R$ 199' }, 'BRL'],
    [{ price: 'RD$199' }, 'DOP'],
    [{ price: 'AU $199' }, 'AUD'],
    [{ price: 'Mex$ 199' }, 'MXN'],
    [{ price: '$U 199' }, 'UYU'],
    [{ price: 'U$S 199' }, 'USD'],
    [{ price: 'Now $199' }, 'USD'],
    [{ price: 'WS$199' }, null],
    [{ price: 'E£199' }, 'EGP'],
    [{ price: '199 euros' }, 'EUR'],
    [{ price: '199 pounds' }, 'GBP'],
    [{ price: '199 Canadian dollars' }, 'CAD'],
    [{ price: '199 dollars canadiens' }, 'CAD'],
    [{ price: '199 $ CA' }, 'CAD'],
    [{ price: '199 Hong Kong dollars' }, 'HKD'],
    [{ price: '199 Swiss francs' }, 'CHF'],
    [{ price: '199 манат' }, 'AZN'],
    [{ price: '199 рублей' }, 'RUB'],
    [{ price: '199 бел. руб.' }, 'BYN'],
    [{ price: '199 гривень' }, 'UAH'],
    [{ price: '199 kr' }, null],
    [{ price: '199', priceCurrency: 'Руб.' }, 'RUB'],
    [{ price: '199', priceCurrency: 'RUR' }, 'RUB'],
    [{ price: '199', priceCurrency: 'тенге' }, 'KZT'],
    [{ price: '199', priceCurrency: '\u0415UR' }, 'EUR'],
    [{ price: '199', priceCurrency: 'US Dollar' }, 'USD'],
  ])('reads the currency of %j as %s', (offers, currency) => {
    expect(offersIn(productPage({ offers }))).toMatchObject([{ price: 199, currency }]);
  });

  it.each([
    ['руб.', 'BYN'],
    ['RUB', 'RUB'],
  ])('reads %s on a site of Belarus as %s', (priceCurrency, currency) => {
    expect(offersIn(productPage({ offers: { price: 5, priceCurrency } }), 'https://shop.by/k')).toMatchObject(
      [{ currency }],
    );
  });

  it('makes one offer of what several syntaxes say', () => {
    const social =
      '<meta property="product:price:amount" content="249.990"><meta property="product:price:currency" content="CLP">';
    expect(offersIn(social + productPage({ sku: 'K-200' }) + item('Kettle'))).toMatchObject([
      { sku: 'K-200', price: 249990, currency: 'CLP' },
    ]);
  });

  it.each([
    ['related products', productPage({ isRelatedTo: [product('Mug')] }), ['*Kettle', 'Mug']],
    ['the headline', `<h1>Steel kettle</h1>${item('Mug')}${item('Steel Kettle')}`, ['*Steel Kettle', 'Mug']],
    [
      'a box of recommendations',
      `<div class="also-bought">${item('Mug')}</div>${item('Kettle')}`,
      ['*Kettle', 'Mug'],
    ],
    [
      'its URL',
      jsonLd({ '@graph': [product('Mug', { url: '/p/mug' }), product('K', { url: '/p/kettle' })] }),
      ['*K', 'Mug'],
    ],
    ['nothing, on a list', `<h1>Kitchen</h1>${item('Mug')}${item('Pan')}`, ['Mug', 'Pan']],
    [
      'nothing, on a list of one',
      jsonLd({ '@type': 'ItemList', itemListElement: [{ item: product('Mug') }] }),
      ['Mug'],
    ],
  ])("tells the page's own product by %s", (_, html, names) => expect(namesIn(html)).toEqual(names));

  it.each(['?v=2', '?utm_source=mail&v=2#top'])('takes the variant of %s, and lists the others', (query) => {
    const hasVariant = [1, 2].map((n) =>
      product(undefined, { sku: `K-${n}`, offers: { price: n, url: `?v=${n}` } }),
    );
    const found = offersIn(
      productPage({ '@type': 'ProductGroup', hasVariant }),
      `https://shop.example/k${query}`,
    );
    expect(found.map(({ name, sku, price, isMain }) => [name, sku, price, isMain])).toEqual([
      ['Kettle', 'K-2', 2, true],
      ['Kettle', 'K-1', 1, false],
    ]);
  });

  it.each([
    [{ '@type': 'AggregateOffer', lowPrice: '7', highPrice: '9' }],
    [{ priceSpecification: [{ price: 9, priceType: 'https://schema.org/ListPrice' }, { price: 7 }] }],
    [
      [
        { price: 9, availability: 'OutOfStock' },
        { price: 7, availability: 'InStock' },
      ],
    ],
    [{ priceSpecification: [{ price: 5, validForMemberTier: { name: 'Gold' } }, { price: 7 }] }],
    [{ priceSpecification: [{ '@type': 'DeliveryChargeSpecification', price: 2 }, { price: 7 }] }],
    [{ '@id': '#o', price: 7, offers: { '@id': '#o' } }],
  ])('finds the price in %j', (offers) =>
    expect(offersIn(productPage({ offers }))).toMatchObject([{ price: 7 }]),
  );

  it.each(['NotInStock', 'not_available', 'no stock'])('reads %s as out of stock', (availability) =>
    expect(offersIn(productPage({ offers: { price: 7, availability } }))[0].availability).toBe('OutOfStock'),
  );

  it.each([
    ['<b itemprop="price">1.299</b> €', 1299],
    ['<b itemprop="price">12.99</b> €', 12.99],
    ['<b itemprop="price">€24<sup>50</sup></b>', 24.5],
    ['<b itemprop="price"><i>1.024</i> <i>€</i> <small>00</small></b>', 1024],
    ['<b itemprop="price">24<i>,</i><sup>50</sup> €</b>', 24.5],
    ['<b itemprop="price">24<sup>5</sup> €</b>', 24.5],
    ['<b itemprop="price">1<i> 024</i></b>', 1024],
    ['<b itemprop="price" content="1.299">1.299</b> €', 1.299],
  ])('reads the microdata %s as %d', (printed, price) => {
    const html = `<div itemscope itemtype="https://schema.org/Product"><h1 itemprop="name">Kettle</h1>
      <p itemprop="offers" itemscope><meta itemprop="priceCurrency" content="EUR">${printed}</p></div>`;
    expect(offersIn(html)).toMatchObject([{ price, currency: 'EUR' }]);
  });

  it.each([
    ['as HTML', (json) => json.replaceAll('"', '&quot;')],
    ['as HTML twice', (json) => json.replaceAll('"', '&amp;#34;')],
    ['as a string', (json) => JSON.stringify(json)],
    ['with backslashes', (json) => json.replaceAll('"', '\\"')],
  ])('reads JSON-LD that a template has escaped %s', (_, escaped) => {
    const html = productPage({ offers: { price: 7 } }).replace(/\{.*\}/, escaped);
    expect(offersIn(html)).toMatchObject([{ name: 'Kettle', price: 7 }]);
  });

  it('gives a row for each seller, however often the page repeats them', () => {
    const sale = (name, price, availability = 'InStock') => ({ price, availability, seller: { name } });
    const offers = [
      sale('Ants', 9),
      sale('Bees', 6, 'SoldOut'),
      sale('Bees', 7),
      sale('Cats', 9),
      sale('ANTS', 12),
    ];
    const html = productPage({ sku: 'K-200', offers: { '@type': 'AggregateOffer', lowPrice: 6, offers } });
    for (const page of [html, html + html]) {
      expect(offersIn(page).map(({ seller, price, sku, isMain }) => [seller, price, sku, isMain])).toEqual([
        ['Ants', 9, 'K-200', true],
        ['Bees', 7, 'K-200', false],
        ['Cats', 9, 'K-200', false],
      ]);
    }
  });

  const priced = (name) => product(name, { offers: { price: 5 } });
  it.each([
    ['its own product, and not a related one', productPage({ isRelatedTo: priced('Mug') }), ['Kettle']],
    [
      'its own product, and not a carousel',
      productPage() + jsonLd({ itemListElement: [priced('Mug')] }),
      ['Kettle'],
    ],
    ['what a list has a price for', jsonLd({ itemListElement: [priced('Mug'), product('Pan')] }), ['Mug']],
    ['nothing that it reviews', jsonLd({ '@type': 'Review', itemReviewed: product('Mug') }), []],
  ])('takes a page to sell %s', (_, html, names) => {
    expect(offersIn(html).flatMap(({ name, isSold }) => (isSold ? name : []))).toEqual(names);
  });

  it('calls a page broken whose products multiply their shared offers', () => {
    const shared = { '@id': '#o', offers: Array.from({ length: 200 }, (_, price) => ({ price })) };
    const many = Array.from({ length: 200 }, (_, i) => product(`p${i}`, { offers: { '@id': '#o' } }));
    expect(() => offersIn(jsonLd({ '@graph': [shared, ...many] }))).toThrow('more than 20000');
  });
});

describe('offers from what a page shows', () => {
  it('takes the current price, and not a former one, the postage or that of a recommendation', () => {
    const html = `<nav>Cart 12,00 €</nav><h1>Kettle</h1><ul>${cards}</ul><del class="price">49,00 €</del>
      <p class="shipping-price">3,90 €</p><p class="price"><b>1.039</b><sup>95</sup> <i>€</i></p>
      <p hidden>Ausverkauft</p><dl><dt>Art.-Nr.</dt><dd>K-200</dd><dt>EAN:</dt><dd>4006381333931</dd></dl>`;
    expect(offersIn(html)).toMatchObject([
      {
        name: 'Kettle',
        price: 1039.95,
        currency: 'EUR',
        sku: 'K-200',
        gtin: '04006381333931',
        availability: 'InStock',
      },
    ]);
  });

  it.each([
    ['24<sup>€50</sup>', 24.5, 'EUR'],
    ['24,<sup>-</sup> €', 24, 'EUR'],
    ['24<sup>500</sup> KWD', 24.5, 'KWD'],
  ])('reads %s as one amount', (printed, price, currency) => {
    const html = `<h1>Kettle</h1><p class="price">${printed}</p><button>Add to cart</button>`;
    expect(offersIn(html)).toMatchObject([{ price, currency }]);
  });

  it('believes "sold out" unless there is a button that works', () => {
    const page = (state) =>
      `<h1>Kettle</h1><b class="price">$5</b><p>Sold out</p><button ${state}>Add to cart</button>`;
    expect(offersIn(page('disabled'))[0].availability).toBe('OutOfStock');
    expect(offersIn(page(''))[0].availability).toBe('InStock');
  });

  it('takes a code from the URL only if the page repeats it, and keeps it to the shop', () => {
    const url = 'https://shop.example/p/B00X4WHP5E';
    expect(offersIn(`${productPage()}<input value="B00X4WHP5E">`, url)).toMatchObject([
      { sku: 'B00X4WHP5E', skuIsLocal: true },
    ]);
    expect(offersIn(productPage(), url)).toMatchObject([{ sku: null, price: null, availability: null }]);
  });

  it('leaves what the markup states as it is', () => {
    const html = `${productPage({ sku: 'K-1', offers: { price: 5 } })}<h1>Kettle</h1><b class="price">€9</b><p>SKU: X-2</p>`;
    expect(offersIn(html)).toMatchObject([{ sku: 'K-1', price: 5, currency: null }]);
  });

  it.each([
    ['an article', '<h1>Prices rise</h1><p>A kettle now costs</p><b>$25</b>'],
    ['a list of products', `<h1>Kitchen</h1><ul>${cards}</ul>`],
    ['a list of two', `<h1>Kitchen</h1><ul>${cards.slice(0, cards.lastIndexOf('<li>'))}</ul>`],
  ])('finds none in %s', (_, html) => expect(offersIn(html)).toEqual([]));
});

describeWithData('the shop pages', () => {
  it('reach an F1 of 0.85 for price, 0.65 for sku and 0.90 for availability', async () => {
    const { out } = await runJob(products, dataFile('products/shops/shop-pages.warc.gz'));
    const truth = readFileSync(dataFile('products/shops/shop-pages-truth.jsonl'), 'utf8');
    const { price, sku, availability } = scoreOffers(await readTable(out, 'offers'), truth);
    expect(price).toBeGreaterThanOrEqual(0.85);
    expect(sku).toBeGreaterThanOrEqual(0.65);
    expect(availability).toBeGreaterThanOrEqual(0.9);
  });
});
