import * as http from 'node:http';
import * as https from 'node:https';
import { version } from '../../package.json';
import { retryAfterMs, TransientError } from '../base/back-off.ts';
import { InputError, RunError } from '../base/errors.ts';
import { connectionsPerHost, stallMs } from './limits.ts';
import { isWeb } from './locations.ts';
import { dropped } from './retry.ts';

const MOST_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const TRANSIENT_STATUSES = [408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524];

// Wikimedia blocks requests that do not say what sends them, and asks for a way to reach whoever runs it.
function userAgent(): string {
  const contact = process.env.WINNOWER_CONTACT ? `; ${encodeURI(process.env.WINNOWER_CONTACT)}` : '';
  return `Winnower/${version} (reads public data dumps by byte range${contact}) Node.js/${process.versions.node}`;
}

// An agent queues the requests that would pass its limit for a host.
const pooling = { keepAlive: true, maxSockets: connectionsPerHost() };
const CLIENTS = {
  http: { get: http.get, agent: new http.Agent(pooling) },
  https: { get: https.get, agent: new https.Agent(pooling) },
};

/** `admit` throws for the target of a redirect that must not be requested. */
export const redirects: { admit?: (url: string) => void } = {};

export interface WebRequest {
  /** As the Range header has it: `0-99`. */
  range?: string;
  signal?: AbortSignal;
}

function send(url: URL, { range, signal }: WebRequest): Promise<http.IncomingMessage> {
  const { get, agent } = url.protocol === 'https:' ? CLIENTS.https : CLIENTS.http;
  // Ranges count the bytes of the file, which they would not if the server compressed it on the way.
  const headers = {
    'user-agent': userAgent(),
    'accept-encoding': 'identity',
    ...(range && { range: `bytes=${range}` }),
  };
  return new Promise((resolve, reject) => {
    let response: http.IncomingMessage | undefined;
    const request = get(url, { agent, headers, signal, timeout: stallMs() }, (answer) => {
      response = answer;
      resolve(answer);
    });
    request.on('timeout', () => (response ?? request).destroy(new Error('the server fell silent')));
    request.on('error', (error: NodeJS.ErrnoException) => {
      const untrusted = /CERT|SIGNATURE|EPROTO/.test(error.code ?? '');
      const cause = `${url.origin} offers no trusted connection (${error.code}). NODE_EXTRA_CA_CERTS adds an authority.`;
      reject(untrusted ? new RunError(cause) : dropped(error));
    });
  });
}

/** One GET, through any redirects. The answer has status 200, 206 or 416, or is undefined for a missing file. */
export async function get(
  location: string,
  request: WebRequest = {},
): Promise<http.IncomingMessage | undefined> {
  const refusal = (cause: string): InputError => new InputError(`${location} ${cause}`, { file: location });
  if (!URL.canParse(location)) throw refusal('is not a valid URL.');
  for (let url = new URL(location), hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await send(url, request);
    const { statusCode: status = 0, headers } = response;
    if (status === 200 || status === 206 || status === 416) return response;
    response.destroy();
    if (status === 404 || status === 410) return undefined;
    const cause = `the server answers ${status} ${http.STATUS_CODES[status] ?? ''}`.trim();
    if (TRANSIENT_STATUSES.includes(status))
      throw new TransientError(cause, retryAfterMs(headers['retry-after']));
    if (!REDIRECTS.includes(status) || !headers.location || !URL.canParse(headers.location, url.href)) {
      throw new RunError(`${location} cannot be read: ${cause}. Check the URL, and that it needs no login.`);
    }
    url = new URL(headers.location, url);
    if (!isWeb(url.href)) throw refusal(`redirects to ${url.href}, which is not an http(s):// URL.`);
    redirects.admit?.(url.href);
  }
  throw refusal(`redirects more than ${MOST_REDIRECTS} times. Check the URL.`);
}
