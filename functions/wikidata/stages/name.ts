import { joined } from '../../../shared/engine/api/exchange.ts';
import { stage } from '../../../shared/engine/api/stage.ts';
import { languageRanks } from '../../../shared/names/languages.ts';
import { asksApi } from '../../../shared/names/options.ts';
import { namesTable } from '../names/files.ts';
import { bestName } from '../names/sources.ts';
import { options } from '../options.ts';
import { foundNames, missingNames, nameSources, wantedNames } from '../queue/exchanges.ts';

/** Chooses each entity's name, writes `names/`, and sends names after the rows of the queue that show them. */
export const name = stage(
  'name',
  { options, from: joined({ nameSources, wantedNames }), to: { namesTable, foundNames, missingNames } },
  async (input, out, run) => {
    const rankOf = languageRanks(run.options.language);
    const names = new Map<string, string>();
    await run.each(await input.nameSources.groups(), (sources) => {
      const best = bestName(sources, rankOf);
      if (!best) return;
      names.set(best.id, best.name);
      out.namesTable.add([best.id, best.name, best.language]);
    });
    let missing = 0;
    await input.wantedNames.each((wish) => {
      const found = names.get(wish.id);
      if (found === undefined) missing++;
      if (found !== undefined) out.foundNames.add({ ...wish, name: found });
      else if (asksApi(run.options)) out.missingNames.add(wish);
    });
    return { missing };
  },
);
