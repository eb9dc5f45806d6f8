import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe } from 'vitest';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

const executablePath =
  process.env.WINNOWER_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

let launched = null;
afterAll(async () => (await launched)?.close());

/** A suite that opens pages. Outside CI it is skipped, with a note, when there is no browser. */
export function describeWithBrowser(name, suite) {
  if (executablePath || process.env.CI) describe(name, suite);
  else describe.skip(`${name} (skipped: install Chromium, or set WINNOWER_CHROMIUM to it)`, () => {});
}

/**
 * Opens a local HTML file or a server's page, with Playwright's options for a page (`viewport`, `colorScheme`).
 * `errors` gathers console errors and exceptions, and `requests` whatever the page asks for from elsewhere, which is refused.
 */
export async function openPage(file, options = {}) {
  launched ??= import('playwright-core').then(({ chromium }) => chromium.launch({ executablePath }));
  const page = await (await launched).newPage(options);
  const isServed = file.startsWith('http://');
  const address = isServed ? file : pathToFileURL(file).href;
  const isOwn = (url) => (isServed ? url.origin === new URL(address).origin : url.href === address);
  const errors = [];
  const requests = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  await page.route(
    (url) => !isOwn(url),
    (route) => {
      requests.push(route.request().url());
      return route.abort();
    },
  );
  await page.goto(address);
  return { page, errors, requests };
}
