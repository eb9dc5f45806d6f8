import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { requestOf } from '../../../functions/trigger/request.ts';
import { wikidata } from '../../../functions/wikidata/job.ts';
import { fileOption, serverOption } from '../../../shared/engine/api/options.ts';
import { trial } from '../../stack/trial-job.ts';
import { fileInfo, scratchFile } from '../../support/files.ts';

/** A server that ignores ranges. `/go?to=…` redirects, `/large` claims a gigabyte, and all else is a short file. */
async function serve() {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    const location = new URL(request.url, origin).searchParams.get('to');
    if (location) response.writeHead(302, { location }).end();
    else if (request.url === '/busy') response.writeHead(503).end();
    else if (request.url === '/large')
      response.writeHead(200, { 'content-length': 1e9, etag: '"1"' }).write('a');
    else response.writeHead(200, { 'content-length': 6, etag: '"1"' }).end('a word');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  return { origin, asked };
}

function order(manifest, sources, encoding = 'utf8') {
  const file = scratchFile('a.RUN.json', Buffer.from(`\ufeff${JSON.stringify(manifest)}\r\n`, encoding));
  return requestOf(trial, fileInfo(file), {
    inbox: 'inbox',
    sources,
    defaults: { seed: 9, format: 'csv', partitionSize: '3KB' },
    maxWorkers: 7,
  });
}

it("reads a manifest in UTF-16 with options named as flags, and leaves out the deployment's defaults", async () => {
  const { origin } = await serve();
  const manifest = { inputs: `${origin}/go?to=/a.txt`, options: { '--partition-size': '2KB', workers: 99 } };
  expect(await order(manifest, [origin], 'utf16le')).toMatchObject({
    inputs: [{ size: 6 }],
    options: { partitionSize: 2048, seed: 1 },
    workers: 7,
  });
});

it("puts a manifest's options on top of the deployment's defaults when it asks for them", async () => {
  const { origin } = await serve();
  const manifest = {
    inputs: `${origin}/a.txt`,
    defaults: true,
    options: { 'partition-size': '2KB', format: null },
  };
  expect((await order(manifest, [origin])).options).toEqual({
    seed: 9,
    partitionSize: 2048,
    skipBad: false,
    workers: 7,
  });
});

it('sends no request to a server that the deployment does not allow, even by a redirect', async () => {
  const [allowed, other] = [await serve(), await serve()];
  for (const url of [`${other.origin}/a.txt`, `${allowed.origin}/go?to=${other.origin}/a.txt`]) {
    for (const manifest of [
      { inputs: url },
      { inputs: `${allowed.origin}/a.txt`, options: { notes: [url] } },
    ]) {
      await expect(order(manifest, [allowed.origin])).rejects.toThrow(`may not read ${other.origin}/a.txt`);
    }
  }
  expect(other.asked).toEqual([]);
});

it.each([
  ['/large', 'ignores ranges'],
  ['/busy', 'the server answers 503'],
])('refuses %s, and says why', async (path, cause) => {
  const { origin } = await serve();
  vi.stubEnv('WINNOWER_RETRIES', '0');
  await expect(order({ inputs: origin + path }, [origin])).rejects.toThrow(cause);
});

it("takes an option's own words for no files, and lets tasks call only a server that the deployment allows", async () => {
  const [allowed, other] = [await serve(), await serve()];
  const job = { ...trial, options: z.object({ names: fileOption('', ['api']), api: serverOption('') }) };
  const file = `${allowed.origin}/a.txt`;
  const request = (options) =>
    requestOf(job, fileInfo(scratchFile('a.run.json', JSON.stringify({ inputs: file, options }))), {
      inbox: 'inbox',
      sources: [allowed.origin],
      defaults: {},
      maxWorkers: 1,
    });
  const withWord = await request({ names: ['api', file], api: `${allowed.origin}/w/api.php` });
  expect(withWord).toMatchObject({ options: { names: [file, 'api'] }, files: { names: [{ size: 6 }] } });
  expect((await request({ names: file, api: `${allowed.origin}/w/api.php` })).id).not.toBe(withWord.id);
  await expect(request({ api: `${other.origin}/w/api.php` })).rejects.toThrow(`may not read ${other.origin}`);
});

it("refuses a ledger that is not the deployment's", async () => {
  const file = fileInfo(scratchFile('a.run.json', '{"options": {"ledger": "s3://results/other"}}'));
  const deployment = { inbox: 'inbox', sources: [], defaults: {}, maxWorkers: 7 };
  await expect(requestOf(wikidata, file, deployment)).rejects.toThrow('has no ledger');
  await expect(
    requestOf(wikidata, file, { ...deployment, ledger: 's3://results/ledgers/daily' }),
  ).rejects.toThrow('ledger is s3://results/ledgers/daily');
});
