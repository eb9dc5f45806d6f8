import { UsageError } from '../../shared/base/errors.ts';
import type { Deployment } from '../../shared/engine/cloud/protocol.ts';
import { redirects } from '../../shared/storage/http-request.ts';
import { isUrl } from '../../shared/storage/locations.ts';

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

/** From now on, a redirect that leaves the allowed places is refused before it is followed. */
export function guardRedirects(deployment: Deployment): void {
  redirects.admit = (url) => allowedLocation(url, deployment);
}
