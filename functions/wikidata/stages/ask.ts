import { stage } from '../../../shared/engine/api/stage.ts';
import { namesFromApi } from '../../../shared/names/in-a-run.ts';
import { asksApi } from '../../../shared/names/options.ts';
import { apiOf } from '../names/api.ts';
import { options } from '../options.ts';
import { foundNames, missingNames } from '../queue/exchanges.ts';

/** Asks the wiki for the names that the queue still lacks. One task does, to keep within the API's limits. */
export const ask = stage(
  'ask',
  { options, consults: [missingNames], to: foundNames, when: (run) => asksApi(run.options) },
  async (_input, out, run) => {
    const url = await apiOf(run);
    const wishes = await (await missingNames.all(run)).all();
    wishes.sort((a, b) => b.urgency - a.urgency || (a.id < b.id ? -1 : 1));
    const ids = [...new Set(wishes.map(({ id }) => id))];
    const names = url && (await namesFromApi(url, ids, run));
    await run.each(wishes, ({ id, line }) => {
      const name = names?.get(id);
      if (name !== undefined) out.add({ id, line, name });
    });
  },
);
