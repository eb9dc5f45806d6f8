import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runThere } from '../../runtime/cloud/run-there.ts';
import { listRuns } from '../../runtime/cloud/runs.ts';
import { findStack } from '../../runtime/cloud/stack.ts';
import { EXPORT_PARTS, exportFolder, writeFolder } from '../support/dump-folders.ts';
import { scratch } from '../support/files.ts';
import { winnower } from '../support/runs.ts';
import { describeOnStack, resultsOf, upload } from '../support/stack.ts';
import { countsIn } from '../support/word-command.ts';
import { trial } from './trial-job.ts';

describeOnStack('trial', () => {
  it("makes one run of a dump's folder, once the last part that its list names is there", async () => {
    const files = exportFolder();
    await upload('files/default notes.txt', 'by default');
    for (const name of ['SHA256SUMS', '_SUCCESS', ...EXPORT_PARTS.slice(0, 2)])
      await upload(`trial/export/${name}`, files[name]);
    await expect
      .poll(async () => (await winnower(['status'])).stdout, { timeout: 120_000, interval: 2000 })
      .toContain(`trial/export lacks ${EXPORT_PARTS[2]}`);

    await upload(`trial/export/${EXPORT_PARTS[2]}`, files[EXPORT_PARTS[2]]);
    const { summary } = await resultsOf(`trial/export/${EXPORT_PARTS[2]}`);
    expect(summary).toMatchObject({ counts: { words: 3 }, warnings: [] });
    const runs = await listRuns(await findStack(), 100);
    expect(runs.filter((run) => run.upload.startsWith('trial/export/'))).toHaveLength(1);
    expect((await winnower(['status'])).stdout).not.toContain('Waiting');
  });

  it("checks a local folder's sums on the stack, and keeps the downloaded results when they are wrong", async () => {
    const out = scratch();
    const verify = (folder) => runThere(trial, { inputs: [folder], options: { verify: true }, out });
    const { summary } = await verify(writeFolder(exportFolder()));
    expect(summary.stages[0]).toMatchObject({ name: 'verify-sums', tasks: 3 });
    const damaged = writeFolder({ ...exportFolder(), [EXPORT_PARTS[1]]: 'tow\n' });
    await expect(verify(damaged)).rejects.toThrow(
      `${join(damaged, EXPORT_PARTS[1])} does not have the checksum`,
    );
    expect(await countsIn(out)).toEqual(['one 1', 'three 1', 'two 1']);
  });
});
