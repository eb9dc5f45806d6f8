// `--names api` within a run, which must end whatever the API does.
import { RunError } from '../base/errors.ts';
import { countOf, formatCount } from '../base/wording.ts';
import { ActionApi, IDS_PER_CALL } from '../live/action-api.ts';
import { askNames } from './api.ts';

/** A `Run` of a job with `nameOptions` is one. */
interface Asker {
  options: { contact?: string; language: string[] };
  warn(message: string): void;
}

/** Two minutes of the calls that Wikimedia allows. */
const MOST_NAMES = { withContact: 20_000, withoutContact: 1000 };
const MOST_FAILURES = 4;
/** Well within a Lambda's time. */
const LONGEST_WAIT_MS = 5 * 60_000;

/**
 * The names of `ids`, which come most wanted first. Results without some names are still worth having, so an API that
 * fails only brings a warning.
 */
export async function namesFromApi(url: URL, wanted: string[], run: Asker): Promise<Map<string, string>> {
  const { contact, language } = run.options;
  const ids = wanted.slice(0, MOST_NAMES[contact ? 'withContact' : 'withoutContact']);
  if (ids.length < wanted.length) {
    const advice = contact ? 'Name a JSON entity dump with --names' : 'Add --contact';
    run.warn(
      `--names api asked for the first ${formatCount(ids.length)} names of ${formatCount(wanted.length)}. ${advice} for more.`,
    );
  }
  const stop = new AbortController();
  const giveUp = (cause: string): void => stop.abort(new RunError(cause));
  const timer = setTimeout(giveUp, LONGEST_WAIT_MS, `${url.host} took over five minutes.`);
  let failures = 0;
  const note = (message: string): void => {
    if (++failures >= MOST_FAILURES) giveUp(message.replace(/ Trying again.*/, ''));
  };
  const api = new ActionApi(url, { contact, signal: stop.signal, note });
  const names = new Map<string, string>();
  for (let start = 0; start < ids.length; start += IDS_PER_CALL, failures = 0) {
    try {
      const found = await askNames(api.read, ids.slice(start, start + IDS_PER_CALL), language);
      for (const { id, name } of found) names.set(id, name);
    } catch (error) {
      const cause = stop.signal.reason ?? error;
      if (!(cause instanceof RunError)) throw error;
      run.warn(`--names api got no answer for ${countOf(ids.length - start, 'id')}: ${cause.message}`);
      break;
    }
  }
  clearTimeout(timer);
  return names;
}
