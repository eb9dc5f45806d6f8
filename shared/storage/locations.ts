import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const isUrl = (location: string): boolean => /^[a-z][a-z0-9]+:\/\//i.test(location);

export const isWeb = (location: string): boolean => /^https?:\/\//i.test(location);

/** The form in which a location is stored and compared. */
export function absolute(location: string): string {
  if (location.startsWith('file:///')) return resolve(fileURLToPath(location));
  return isUrl(location) ? location.replace(/^\w+/, (scheme) => scheme.toLowerCase()) : resolve(location);
}

/** A file below a folder. `path` has forward slashes. */
export function locate(folder: string, path: string): string {
  return isUrl(folder) ? `${folder.replace(/\/$/, '')}/${path}` : join(folder, path);
}

/** The folder that holds a file or folder. That of a bucket or a host is itself. */
export function parentOf(location: string): string {
  return isUrl(location) ? location.replace(/^(\w+:\/\/.+?)\/[^/]+\/?$/, '$1') : dirname(location);
}

/** The last step of a location's path. */
export function nameOf(location: string): string {
  return basename(isWeb(location) ? location.replace(/[?#].*/, '') : location);
}
