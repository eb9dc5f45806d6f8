// The user's login to the wiki. Its secrets come from the environment and stay in memory.
import * as z from 'zod';
import { UsageError } from '../shared/base/errors.ts';
import { type ActionApi, Refusal } from '../shared/live/action-api.ts';
import { ACTIONS, type Action } from './protocol.ts';

export type Credentials = { token: string } | { user: string; password: string };

const RIGHT_FOR: Record<Action, string> = { rollback: 'rollback', undo: 'edit', patrol: 'patrol' };

export const isLoopback = (hostname: string): boolean =>
  /^(localhost|127(\.\d+){3}|\[?::1\]?)$/i.test(hostname);

export function credentialsIn(env: NodeJS.ProcessEnv): Credentials | undefined {
  const [token, user, password] = ['TOKEN', 'USER', 'PASSWORD'].map((name) =>
    env[`WINNOWER_WIKI_${name}`]?.trim(),
  );
  // Otherwise `fetch` would refuse it, and quote it in the error.
  if (token && !/^[!-~]+$/.test(token))
    throw new UsageError('WINNOWER_WIKI_TOKEN holds a character that no OAuth token has. Copy it again.');
  if (token) return { token };
  if (user && password) return { user, password };
  if (user || password)
    throw new UsageError('A bot password needs both WINNOWER_WIKI_USER and WINNOWER_WIKI_PASSWORD.');
  return undefined;
}

const loginToken = z.object({ query: z.object({ tokens: z.object({ logintoken: z.string() }) }) });
const outcome = z.object({ login: z.object({ result: z.string(), reason: z.string().optional() }) });
const userInfo = z.object({
  query: z.object({
    userinfo: z.object({ name: z.string(), anon: z.boolean().optional(), rights: z.array(z.string()) }),
  }),
});

export interface Account {
  name: string;
  may: Action[];
  /** For when the wiki has ended the session. */
  renew(): Promise<unknown>;
}

async function sendPassword(api: ActionApi, user: string, password: string): Promise<void> {
  const { query } = await api.readNow({ action: 'query', meta: 'tokens', type: 'login' }, loginToken);
  const { login } = await api.write(
    { action: 'login', lgname: user, lgpassword: password, lgtoken: query.tokens.logintoken },
    outcome,
  );
  if (login.result !== 'Success') throw new Refusal(api.address, login.result, login.reason ?? login.result);
}

export async function logIn(api: ActionApi, credentials: Credentials): Promise<Account> {
  if (api.url.protocol !== 'https:' && !isLoopback(api.url.hostname))
    throw new UsageError(
      `${api.address} is not encrypted, so the desk will not send it your login. Use https.`,
    );
  const check =
    'token' in credentials
      ? 'WINNOWER_WIKI_TOKEN: the access token of an owner-only OAuth 2 consumer'
      : 'WINNOWER_WIKI_USER and WINNOWER_WIKI_PASSWORD: a name such as Example@desk and its password, from Special:BotPasswords';
  const refused = (cause: string): UsageError =>
    new UsageError(`${api.url.host} refused the login: ${cause.replace(/\.?\s*$/, '.')} Check ${check}.`);
  try {
    if ('token' in credentials) api.bearer = credentials.token;
    else await sendPassword(api, credentials.user, credentials.password);
    const { name, anon, rights } = (
      await api.readNow({ action: 'query', meta: 'userinfo', uiprop: 'rights' }, userInfo)
    ).query.userinfo;
    if (anon) throw refused('it takes you for a logged-out visitor');
    return {
      name,
      may: ACTIONS.filter((action) => rights.includes(RIGHT_FOR[action])),
      renew: () => logIn(api, credentials),
    };
  } catch (error) {
    throw error instanceof Refusal ? refused(error.info) : error;
  }
}
