import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { findStack } from '../../runtime/cloud/stack.ts';
import { mapRequests } from '../../shared/base/concurrency.ts';
import { findInputs } from '../../shared/storage/inputs.ts';
import { copyFile, save, storage } from '../../shared/storage/storage.ts';
import { scratch, scratchFile } from '../support/files.ts';
import { FAULTS, faultsInTurn, faultyProxy } from '../support/servers.ts';
import { describeOnStack } from '../support/stack.ts';
import { buildWordCommand, countsIn, WORD_COUNTS, WORDS } from '../support/word-command.ts';

const newFolder = async () => `s3://${(await findStack()).inbox}/files/${randomUUID()}`;

async function countsOnS3(folder) {
  const out = scratch();
  for await (const part of storage.list(`${folder}/words`))
    await copyFile(part, `${out}/words/${part.location.split('/').at(-1)}`);
  return countsIn(out);
}

describeOnStack('trial', async () => {
  const words = await buildWordCommand();

  /** Counts the words of a new object, through a proxy, into a prefix beside it. */
  async function countThrough(faultFor, env = {}) {
    const folder = await newFolder();
    await save(`${folder}/in.txt`, WORDS);
    const proxy = await faultyProxy(process.env.AWS_ENDPOINT_URL, (request) => faultFor(request, folder));
    const args = [`${folder}/in.txt`, '--out', `${folder}/out`, '--partition-size', '10KB'];
    const ended = await words(args, { AWS_ENDPOINT_URL_S3: proxy.url, WINNOWER_STALL_SECONDS: '1', ...env });
    return { ...ended, folder, met: proxy.met };
  }

  it('reads and writes S3 through every fault', async () => {
    const turns = new Map();
    const { status, stderr, folder, met } = await countThrough(({ method, url, headers }) => {
      const kind = `${method} ${Boolean(headers.range)} ${url.includes('list-type')} ${url.includes('done.json')}`;
      if (!turns.has(kind)) turns.set(kind, faultsInTurn(2));
      return turns.get(kind)();
    });
    expect([status, met.size], stderr).toEqual([0, FAULTS.length]);
    expect(await countsOnS3(`${folder}/out`)).toEqual(WORD_COUNTS);
  });

  it('keeps finished results through bad input, and finishes a swap that was cut short', async () => {
    const folder = await newFolder();
    const out = `${folder}/out`;
    const count = (text, env) =>
      words([scratchFile('in.txt', text), '--out', out, '--partition-size', '1MB'], env);
    await count(WORDS);
    expect((await count('stop!')).status).toBe(2);
    expect(await countsOnS3(out)).toEqual(WORD_COUNTS);

    const denied = ({ url, headers }) => headers['x-amz-copy-source'] && url.includes('report.html') && 403;
    const proxy = await faultyProxy(process.env.AWS_ENDPOINT_URL, denied);
    expect((await count('new', { AWS_ENDPOINT_URL_S3: proxy.url })).status).toBe(1);
    expect(await storage.stat(`${out}/summary.json`)).toBeUndefined();
    expect((await count('stop!')).status).toBe(2);
    expect(await countsOnS3(out)).toEqual(['new 1']);
    expect(await storage.stat(`${out}/summary.json`)).toBeDefined();
  });

  it('fails when an object is replaced during the run', async () => {
    const { status, stderr } = await countThrough(async ({ url, headers }, folder) => {
      if (url.includes('in.txt') && /=[1-9]/.test(headers.range))
        await save(`${folder}/in.txt`, WORDS.toUpperCase());
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining('in.txt changed during the run')]);
  });

  const NO_FILES = { AWS_CONFIG_FILE: '/dev/null', AWS_SHARED_CREDENTIALS_FILE: '/dev/null' };
  it.each([
    ['a denied bucket', 403, {}, /Access to s3:.* is denied/],
    ['a server that keeps failing', 503, { WINNOWER_RETRIES: '1' }, /status 503\. It was tried 2 times/],
    ['missing credentials', undefined, { ...NO_FILES, AWS_ACCESS_KEY_ID: '' }, /No AWS credentials/],
    [
      'a missing region',
      undefined,
      { ...NO_FILES, AWS_REGION: undefined, AWS_DEFAULT_REGION: undefined },
      /Set AWS_REGION/,
    ],
  ])('explains %s in one line', async (_, fault, env, cause) => {
    const { status, stderr } = await countThrough(() => fault, env);
    expect([status, stderr.trim().split('\n')]).toEqual([1, [expect.stringMatching(cause)]]);
  });

  it('explains a missing bucket', async () => {
    await expect(findInputs(['s3://no-such-bucket/dump.xml'])).rejects.toThrow(
      'no bucket named "no-such-bucket"',
    );
  });

  it('finds the objects of a folder of several pages, of a glob and of a prefix', async () => {
    const folder = await newFolder();
    const names = Array.from({ length: 1005 }, (_, i) => `day ${i % 3}/part+${i}.xml`);
    await mapRequests([...names, '_SUCCESS'], (name) => save(`${folder}/${name}`, ''));
    const count = async (pattern) => (await findInputs([folder + pattern])).length;
    expect(
      await Promise.all(['', '/day [01]/*.xml', '/**/part+7.xml', '/day 1/part+100'].map(count)),
    ).toEqual([1005, 670, 1, 3]);
  });
});
