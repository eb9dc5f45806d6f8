import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { keepRevisions, run, simulated, timeOf } from '../functions/wikidata/support.ts';
import { scratch, scratchFile } from '../support/files.ts';
import { winnower } from '../support/runs.ts';
import { describeOnStack, expectSameResults, resultsOf, upload } from '../support/stack.ts';

// A history's parts are binary, and cut as the run was. Scoring with them shows that they say the same.
const CUT_DIFFERENTLY = ['history'];
const CLOUD = ['--cloud', '--partition-size', '2MB'];

describeOnStack('wikidata', () => {
  const trained = { there: scratch(), here: scratch() };
  let later: string;
  let train: (out: string, ...flags: string[]) => ReturnType<typeof winnower>;
  let onStack: Awaited<ReturnType<typeof winnower>>;

  // 900 revisions to train on, and the 300 after them to score.
  beforeAll(async () => {
    const { dump, meta, truth } = await simulated(1200);
    const times = readFileSync(dump, 'utf8')
      .match(/<timestamp>.*?</g)
      .map(timeOf)
      .sort((a, b) => a - b);
    const earlier = keepRevisions(dump, (revision) => timeOf(revision) < times[900]);
    later = keepRevisions(dump, (revision) => timeOf(revision) >= times[900]);
    train = (out, ...flags) =>
      winnower(['wikidata', earlier, '--meta', meta, '--truth', truth, '--json', '--out', out, ...flags]);
    writeFileSync(join(trained.there, 'mine.txt'), 'kept');
    [onStack] = await Promise.all([train(trained.there, ...CLOUD), train(trained.here, '--workers', '1')]);
    expect(onStack.status, onStack.stderr).toBe(0);
  }, 300_000);

  it("trains with --cloud, and downloads a local run's rows, scores and model", async () => {
    expect(onStack.stderr).toMatch(/^upload: 100%.*\nRun \w{20} is on the stack Winnower.*download: 100%/ms);
    const [there, here] = [trained.there, trained.here].map((out) => ({
      out,
      summary: JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')),
    }));
    expect(JSON.parse(onStack.stdout)).toEqual(there.summary);
    expect(there.summary.metrics.rocAuc).toBeGreaterThan(0.5);
    await expectSameResults(there, here, [...CUT_DIFFERENTLY, 'mine.txt']);
    expect(readFileSync(join(trained.there, 'mine.txt'), 'utf8')).toBe('kept');
  });

  it('uploads and runs nothing when the same command is given again', async () => {
    const again = await train(scratch(), ...CLOUD);
    expect(again.stderr).not.toContain('upload:');
    expect(again.stdout).toBe(onStack.stdout);
  });

  it('scores an upload on several Lambdas with a model and a history in the inbox', async () => {
    const parts = readdirSync(join(trained.there, 'history')).map((name) => `history/${name}`);
    for (const path of ['model.json', ...parts]) {
      await upload(`files/trained/${path}`, readFileSync(join(trained.there, path)));
    }
    const [key, options] = [
      'wikidata/later.run.json',
      { model: 'files/trained/model.json', history: 'files/trained', partitionSize: '1MB' },
    ];
    await upload('files/later.xml', readFileSync(later));
    await upload(key, JSON.stringify({ inputs: 'files/later.xml', options }));
    const there = await resultsOf(key);
    const here = await run(later, { model: join(trained.here, 'model.json'), history: trained.here });
    expect(there.summary.stages[0].workers).toBeGreaterThan(1);
    expect(readFileSync(join(there.out, 'scores.csv'), 'utf8').trimEnd().split('\n')).toHaveLength(1 + 300);
    await expectSameResults(there, here, CUT_DIFFERENTLY);
  });

  it('ends --cloud with status 2 and the cause when the input is no dump', async () => {
    const [letter, out] = [scratchFile('letter.xml', '<letter/>'), scratch()];
    const ended = await winnower(['wikidata', letter, '--cloud', '--out', out]);
    expect(ended).toMatchObject({ status: 2, stdout: '' });
    expect(ended.stderr).toMatch(new RegExp(`^winnower: ${letter}.*MediaWiki`, 'm'));
    expect(readdirSync(out)).not.toContain('summary.json');
  });
});
