// Who may use the desk. Any site that the user visits can make their browser send requests to loopback.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { secureHeaders } from 'hono/secure-headers';

export interface Access {
  /** The names, without a port, under which the desk may be asked for. */
  hostnames: string[];
  /** Demanded of every request, if there is one. */
  token?: string;
}

const NONE = ["'none'"];
const SELF = ["'self'"];

const headers = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: NONE,
    scriptSrc: SELF,
    styleSrc: SELF,
    imgSrc: SELF,
    connectSrc: SELF,
    baseUri: NONE,
    formAction: NONE,
    frameAncestors: NONE,
    requireTrustedTypesFor: ["'script'"],
  },
  xFrameOptions: 'DENY',
  strictTransportSecurity: false,
});

const refuse = (c: Context, error: string, status: 401 | 403 = 403): Response => c.json({ error }, status);

/** A site whose name is made to point at this machine counts as the desk's own origin, but sends its own `Host`. */
const checkHost =
  ({ hostnames }: Access): MiddlewareHandler =>
  async (c, next) => {
    const hostname = c.req.header('host')?.replace(/:\d+$/, '').toLowerCase() ?? '';
    return hostnames.includes(hostname)
      ? next()
      : refuse(c, 'The desk does not answer under this name. Use the address that it printed.');
  };

/** Programs such as curl send neither header. A link on another site may open the page, and nothing else. */
const checkOrigin: MiddlewareHandler = async (c, next) => {
  const { origin, host, 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = c.req.header();
  const isOwn =
    [undefined, `http://${host}`, `https://${host}`].includes(origin) &&
    ['none', 'same-origin'].includes(site);
  const isVisit = c.req.method === 'GET' && c.req.path === '/' && destination === 'document';
  return isOwn || isVisit ? next() : refuse(c, 'The desk takes no requests from other sites.');
};

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** The printed address has the token, which moves into a cookie at the first visit. Programs send it as a bearer. */
const checkToken =
  ({ token }: Access): MiddlewareHandler =>
  async (c, next) => {
    if (token === undefined) return next();
    const isRight = (given = ''): boolean => timingSafeEqual(digestOf(given), digestOf(token));
    const url = new URL(c.req.url);
    // A browser shares cookies between the ports of a host.
    const cookie = `winnower-desk-${url.port}`;
    if (url.pathname === '/' && isRight(c.req.query('token'))) {
      setCookie(c, cookie, token, { httpOnly: true, sameSite: 'Lax' });
      url.searchParams.delete('token');
      return c.redirect(`/${url.search}`, 303);
    }
    if (isRight(getCookie(c, cookie)) || isRight(c.req.header('authorization')?.replace(/^Bearer /i, '')))
      return next();
    return refuse(
      c,
      'This desk needs its token. Open the whole address that it printed when it started.',
      401,
    );
  };

const noCache: MiddlewareHandler = async (c, next) => {
  await next();
  c.header('Cache-Control', 'no-store');
};

export const guards = (access: Access): MiddlewareHandler[] => [
  headers,
  noCache,
  checkHost(access),
  checkOrigin,
  checkToken(access),
];
