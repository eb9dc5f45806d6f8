// WINNOWER_BENCH_SECONDS and WINNOWER_BENCH_EDITS make a shorter run.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { StandInWiki } from '../../desk/demo/stand-in.ts';
import { simulatedNames } from '../../functions/wikidata/simulation/subjects.ts';
import { benchPath, type Result } from '../measure.ts';
import { flood } from '../patrol/flood.ts';
import { demoStart, fullDesk, launchBrowser } from '../patrol/page.ts';

const { WINNOWER_BENCH_SECONDS = 300, WINNOWER_BENCH_EDITS = 200_000 } = process.env;

export async function run(): Promise<Result[]> {
  const root = benchPath('patrol');
  rmSync(root, { recursive: true, force: true });
  const browser = await launchBrowser();
  const wiki = new StandInWiki(simulatedNames());
  const { api, stream } = await wiki.listen();
  const folder = join(root, 'desk');
  const flags = ['--desk', folder, '--api', api.href, '--stream', stream.href, '--contact', 'benchmark'];
  try {
    return [
      await demoStart(browser, join(root, 'demo')),
      ...(await flood(wiki, flags, folder, Number(WINNOWER_BENCH_SECONDS))),
      ...(await fullDesk(browser, flags, folder, Number(WINNOWER_BENCH_EDITS))),
    ];
  } finally {
    wiki.close();
    await browser.close();
    rmSync(root, { recursive: true, force: true });
  }
}
