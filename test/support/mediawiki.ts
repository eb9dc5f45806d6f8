// Debian's MediaWiki on a loopback port, with SQLite and PHP's own server.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe } from 'vitest';
import { scratch } from './files.ts';

const HOME = '/usr/share/mediawiki';
const PASSWORD = 'only-for-this-test';
/** A bot password has 32 of these digits and letters. */
const BOT_PASSWORD = '0123456789abcdefghijklmnopqrstuv';

const SETTINGS = `
$wgServer = WebRequest::detectServer();
$wgUseRCPatrol = true;
$wgRateLimits = [];
$wgGroupPermissions['sysop']['deleterevision'] = true;
$wgPasswordDefault = 'B';
`;

/** A suite that needs MediaWiki. Outside CI it is skipped, with a note, when that is absent. */
export function describeWithMediaWiki(name, suite) {
  if (existsSync(HOME) || process.env.CI) describe(name, suite);
  else describe.skip(`${name} (skipped: apt-get install mediawiki php-sqlite3)`, () => {});
}

/** A caller of the Action API with cookies of its own. It throws what the API refuses. */
function caller(api) {
  const cookies = new Map();
  return async (parameters) => {
    const response = await fetch(api, {
      method: 'POST',
      headers: { Cookie: [...cookies.values()].join('; ') },
      body: new URLSearchParams({ format: 'json', formatversion: '2', ...parameters }),
    });
    for (const line of response.headers.getSetCookie()) cookies.set(line.split('=')[0], line.split(';')[0]);
    const answer = await response.json();
    if (answer.error) throw new Error(`${answer.error.code}: ${answer.error.info}`);
    return answer;
  };
}

/**
 * Installs and starts an empty wiki named `testwiki`. `settings` is PHP for its LocalSettings.php.
 * `visitor` and `admin` call its API, logged out and as an administrator. `login` is the environment that
 * gives a desk the administrator's bot password.
 */
export async function startMediaWiki(settings = '') {
  const folder = scratch();
  const config = join(folder, 'LocalSettings.php');
  const env = { ...process.env, MW_CONFIG_FILE: config };
  const maintain = (script, ...args) =>
    promisify(execFile)('php', [`${HOME}/maintenance/${script}.php`, ...args], { env });
  await maintain(
    'install',
    ...['--dbtype=sqlite', `--dbpath=${folder}`, '--dbname=testwiki', `--confpath=${folder}`],
    ...['--server=http://127.0.0.1', '--scriptpath=', `--pass=${PASSWORD}`, 'Test Wiki', 'Admin'],
  );
  appendFileSync(config, `${SETTINGS}$wgCacheDirectory = '${folder}/cache';\n${settings}\n`);
  await maintain(
    'createBotPassword',
    '--appid=desk',
    '--grants=basic,editpage,rollback,patrol',
    'Admin',
    BOT_PASSWORD,
  );

  const server = spawn('php', ['-d', 'opcache.enable_cli=1', '-S', '127.0.0.1:0', '-t', HOME], { env });
  const [greeting] = await once(server.stderr, 'data');
  server.stderr.resume();
  const api = `${/http:\/\/127\.0\.0\.1:\d+/.exec(greeting)[0]}/api.php`;

  const [visitor, admin] = [caller(api), caller(api)];
  const tokenOf = async (call, type = 'csrf') =>
    (await call({ action: 'query', meta: 'tokens', type })).query.tokens[`${type}token`];
  await admin({
    action: 'login',
    lgname: 'Admin',
    lgpassword: PASSWORD,
    lgtoken: await tokenOf(admin, 'login'),
  });
  return {
    api,
    visitor,
    admin,
    tokenOf,
    login: { WINNOWER_WIKI_USER: 'Admin@desk', WINNOWER_WIKI_PASSWORD: BOT_PASSWORD },
    /** Saves a page, and returns the id of the revision. */
    edit: async (call, title, text, summary = '') =>
      (await call({ action: 'edit', title, text, summary, token: await tokenOf(call) })).edit.newrevid,
    stop: () => server.kill(),
  };
}
