// What LocalStack never does, from a server that answers as S3's API reference says.
import { text } from 'node:stream/consumers';
import { afterEach, expect, it, vi } from 'vitest';
import { serve } from '../../support/servers.ts';

afterEach(() => vi.unstubAllEnvs());

/** The store, with a client for a server that gives `answer(request, body)` as `[status, xml]`. */
async function storeOn(answer) {
  const { url } = await serve(async (request, response) => {
    const [status, xml] = (await answer(request, await text(request))) ?? [];
    if (status) response.writeHead(status, { etag: '"1"' }).end(xml);
    else request.socket.resetAndDestroy();
  });
  vi.stubEnv('AWS_ENDPOINT_URL_S3', url);
  vi.resetModules();
  return (await import('../../../shared/storage/s3.ts')).s3Store;
}

const fault = (code, key = '') =>
  `<Error><Key>${key}</Key><Code>${code}</Code><Message>${code}</Message></Error>`;
const deleteResult = (refusals = '') => [200, `<DeleteResult>${refusals}</DeleteResult>`];

it('gives every request its tries when S3 slows many down at once', async () => {
  const tries = new Map();
  const store = await storeOn(({ url }) => {
    tries.set(url, (tries.get(url) ?? 0) + 1);
    return tries.get(url) <= 2 ? [503, fault('SlowDown')] : [200, 'here'];
  });
  const loaded = await Promise.all(Array.from({ length: 150 }, (_, i) => store.load(`s3://bucket/${i}`)));
  expect(loaded.map(String)).toEqual(Array(150).fill('here'));
});

it('deletes a key again that S3 failed on in an answer of status 200', async () => {
  const asked = [];
  const store = await storeOn((_, body) => {
    asked.push([...body.matchAll(/<Key>(.*?)</g)].map(([, key]) => key));
    return deleteResult(asked.length === 1 ? fault('InternalError', 'b') : '');
  });
  await store.remove(['s3://bucket/a', 's3://bucket/b']);
  expect(asked).toEqual([['a', 'b'], ['b']]);
});

it('fails on a key that may not be deleted', async () => {
  const store = await storeOn(() => deleteResult(fault('SlowDown', 'a') + fault('AccessDenied', 'b')));
  await expect(store.remove(['s3://bucket/a', 's3://bucket/b'])).rejects.toThrow(
    's3://bucket/b cannot be deleted: AccessDenied',
  );
});

it.each([
  ['its own write, whose answer was lost', [undefined], 'mine', true],
  ["another's write, after a conflict", [[409, fault('ConditionalRequestConflict')]], 'theirs', false],
  ["another's write of the same bytes", [], 'mine', false],
])('knows %s when a conditional write finds an object', async (_, answers, stored, won) => {
  const store = await storeOn(({ method }) => {
    if (method === 'GET') return [200, stored];
    return answers.length > 0 ? answers.shift() : [412, fault('PreconditionFailed')];
  });
  expect(await store.createOnce('s3://bucket/a', 'mine')).toBe(won);
});

it("fits 5 TB into S3's 10,000 parts of 5 MiB to 5 GiB", async () => {
  const { partBytesAfter } = await import('../../../shared/storage/s3-upload.ts');
  const sizes = [];
  for (let written = 0; written < 5 * 2 ** 40; written += sizes.at(-1)) sizes.push(partBytesAfter(written));
  expect(sizes.length).toBeLessThanOrEqual(10_000);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(5 * 2 ** 20);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(5 * 2 ** 30);
});
