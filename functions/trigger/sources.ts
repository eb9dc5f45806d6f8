import { version } from '../../package.json';
import { RunError, UsageError } from '../../shared/base/errors.ts';
import type { Deployment } from '../../shared/engine/cloud/protocol.ts';
import { isUrl } from '../../shared/storage/locations.ts';

const MOST_REDIRECTS = 10;
const ANSWER_WITHIN_MS = 30_000;

/** A web address as it will be requested: no user name, no dot segments, the host in lower case. */
function plainly(location: string): string {
  if (!/^https?:/i.test(location) || !URL.canParse(location)) return location;
  const { origin, pathname } = new URL(location);
  return origin + pathname;
}

function liesIn(location: string, source: string): boolean {
  const folder = plainly(source).replace(/\/$/, '');
  return `${plainly(location)}/`.startsWith(`${folder}/`);
}

/** The location that a manifest means, if the deployment allows it. Whatever is no URL is a key of the inbox. */
export function allowedLocation(named: string, { inbox, sources }: Deployment): string {
  const location = isUrl(named) ? named : `s3://${inbox}/${named}`;
  const climbs = location.split('/').includes('..');
  if (!climbs && sources.some((source) => liesIn(location, source))) return location;
  throw new UsageError(
    `This deployment may not read ${named}. It reads ${sources.join(', ')}; add to its allowedSources for more.`,
  );
}

/** Follows a web address's redirects, and refuses one that leaves the allowed places before it is requested. */
export async function checkRedirects(location: string, deployment: Deployment): Promise<void> {
  for (let url = location, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const { status, headers, body } = await fetch(url, {
      redirect: 'manual',
      headers: { range: 'bytes=0-0', 'user-agent': `Winnower/${version}` },
      signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
    }).catch((error: Error) => {
      throw new RunError(`${url} cannot be reached: ${((error.cause ?? error) as Error).message}.`);
    });
    await body?.cancel();
    // The store would try again, and follow a redirect that was not seen here.
    if (status >= 400 && ![404, 410, 416].includes(status)) {
      throw new RunError(`${url} cannot be read: the server answers ${status}.`);
    }
    const target = headers.get('location');
    if (status < 300 || !target) return;
    url = allowedLocation(new URL(target, url).href, deployment);
  }
  throw new UsageError(`${location} redirects more than ${MOST_REDIRECTS} times. Check the URL.`);
}
