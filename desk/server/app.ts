import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { TransientError } from '../../shared/base/back-off.ts';
import { isUsersFault, RunError } from '../../shared/base/errors.ts';
import { Declined } from '../actions.ts';
import type { Desk } from '../desk.ts';
import script from '../page/main.ts?embed';
import style from '../page/style.css?embed';
import { DiskError } from '../store/database.ts';
import { verdictsCsv } from '../store/verdicts.ts';
import { type Access, guards } from './guards.ts';
import { liftWing } from './lift-wing.ts';
import { routes } from './routes.ts';

const LONGEST_BODY = 64 << 10;

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1, viewport-fit=cover">
<title>Winnower</title>
<link rel="icon" href="/icon.svg">
<link rel="stylesheet" href="/desk.css">
<script defer src="/desk.js"></script>
<body><noscript>The patrol desk needs JavaScript.</noscript></body>
</html>`;

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="#1f62b8"/>
<path d="M8 10h16M11 16h10M14.5 22h3" stroke="#fff" stroke-width="3" stroke-linecap="round"/></svg>`;

function statusOf(error: Error): HTTPException['status'] {
  if (error instanceof HTTPException) return error.status;
  if (error instanceof Declined) return 409;
  if (error instanceof DiskError) return 507;
  if (error instanceof TransientError) return 503;
  return error instanceof RunError || isUsersFault(error) ? 502 : 500;
}

export function deskApp(desk: Desk, access: Access, note: (message: string) => void): Hono {
  const typed = (type: string): Record<string, string> => ({ 'Content-Type': `${type}; charset=utf-8` });
  return new Hono()
    .use(...guards(access))
    .use(
      bodyLimit({
        maxSize: LONGEST_BODY,
        onError: (c) => c.json({ error: 'The request is larger than the limit of 64 KB.' }, 413),
      }),
    )
    .on('GET', ['/', '/verdicts', '/agreement'], (c) => c.html(PAGE))
    .get('/desk.js', (c) => c.body(script, 200, typed('text/javascript')))
    .get('/desk.css', (c) => c.body(style, 200, typed('text/css')))
    .get('/icon.svg', (c) => c.body(ICON, 200, typed('image/svg+xml')))
    .get('/verdicts.csv', (c) =>
      c.body(verdictsCsv(desk.db), 200, { ...typed('text/csv'), 'Content-Disposition': 'attachment' }),
    )
    .route('/api', routes(desk))
    .route('/', liftWing(desk))
    .notFound((c) => c.json({ error: 'The desk has nothing at this address.' }, 404))
    .onError((error, c) => {
      const status = statusOf(error);
      if (status === 500) note(`${c.req.path} failed: ${error.message}`);
      return c.json({ error: error.message }, status);
    });
}
