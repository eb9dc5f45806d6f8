// What the page asks of the desk.
import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';
import { act } from '../actions.ts';
import type { Desk } from '../desk.ts';
import { ACTIONS, FILTERS, type Filters, LINES_AT_ONCE, MOST_LINES, VERDICTS } from '../protocol.ts';
import { DiskError } from '../store/database.ts';
import { type EditRow, editsById, markPatrolled, setStatus } from '../store/edits.ts';
import { giveVerdict, takeBack } from '../store/verdicts.ts';
import { exportTraining } from '../training.ts';
import { agreementsOf } from './agreement.ts';
import { pastVerdictsOf, queueOf, sessionOf, stateOf } from './views.ts';

const edits = z.array(z.int().positive()).min(1).max(1000);
const limit = z.coerce.number().int().min(1).max(MOST_LINES).default(LINES_AT_ONCE);
const judgement = z.object({ edits, verdict: z.enum(VERDICTS).nullable() });
const deed = z.object({ edits, action: z.enum(ACTIONS), latest: z.int() });

function parsed<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const { data, error } = schema.safeParse(input);
  if (error)
    throw new HTTPException(400, { message: `The request is not as expected: ${z.prettifyError(error)}` });
  return data;
}

/** A form cannot send JSON, which guards a browser too old to name the origin. */
async function bodyOf<Value>(c: Context, schema: z.ZodType<Value>): Promise<Value> {
  if (!c.req.header('content-type')?.startsWith('application/json'))
    throw new HTTPException(415, { message: 'Expected a body of type application/json.' });
  return parsed(schema, await c.req.json().catch(() => undefined));
}

export function routes(desk: Desk): Hono {
  const { db } = desk;

  function editsOfOneSession(ids: number[]): EditRow[] {
    const rows = editsById(db, ids);
    if (rows.length < new Set(ids).size)
      throw new HTTPException(404, { message: 'The desk has no such edit, or has let it go by now.' });
    if (rows.some(({ session }) => session !== rows[0].session))
      throw new HTTPException(400, { message: 'These edits are not of one session.' });
    return rows;
  }

  async function carryOut({ edits: ids, action, latest }: z.output<typeof deed>): Promise<string> {
    const { api, account } = desk;
    if (!api || !account) throw new HTTPException(403, { message: 'The desk is not logged in to the wiki.' });
    const rows = editsOfOneSession(ids);
    const patrolled: number[] = [];
    const done = await act(api, account, { action, edits: rows, latest }, (id) => patrolled.push(id));
    try {
      if (action === 'patrol') {
        // Patrollers also mark vandalism that they have dealt with.
        giveVerdict(
          db,
          ids,
          rows.some(({ verdict }) => verdict === 'vandalism') ? 'vandalism' : 'good',
          action,
        );
        markPatrolled(db, patrolled);
      } else {
        giveVerdict(db, ids, 'vandalism', action);
        setStatus(db, ids, 'reverted');
      }
    } catch (error) {
      throw error instanceof DiskError
        ? new DiskError(`${done} But the verdict is not saved. ${error.message}`)
        : error;
    }
    return done;
  }

  let exporting: Promise<unknown> = Promise.resolve();

  return new Hono()
    .get('/state', (c) => c.json(stateOf(desk)))
    .get('/queue', async (c) => {
      const filters: Filters = Object.fromEntries(FILTERS.map((name) => [name, c.req.query(name)]));
      return c.json(await queueOf(desk, filters, parsed(limit, c.req.query('limit'))));
    })
    .get('/session', (c) => {
      const ids = parsed(edits, c.req.query('edits')?.split(',').map(Number));
      return c.json(sessionOf(desk, editsOfOneSession(ids)));
    })
    .get('/verdicts', (c) => {
      const only = parsed(z.enum(VERDICTS).optional(), c.req.query('verdict'));
      return c.json(pastVerdictsOf(desk, only, parsed(limit, c.req.query('limit'))));
    })
    .get('/agreement', async (c) => c.json(await agreementsOf(desk)))
    .post('/verdicts', async (c) => {
      const { edits: ids, verdict } = await bodyOf(c, judgement);
      editsOfOneSession(ids);
      giveVerdict(db, ids, verdict);
      return c.json({});
    })
    .post('/take-back', async (c) => {
      await bodyOf(c, z.object({}));
      const ids = takeBack(db);
      return c.json({ session: ids.length > 0 ? sessionOf(desk, editsById(db, ids)) : null });
    })
    .post('/actions', async (c) => c.json({ done: await carryOut(await bodyOf(c, deed)) }))
    .post('/export', async (c) => {
      await bodyOf(c, z.object({}));
      // One at a time, since they write the same files.
      exporting = exporting.catch(() => {}).then(() => exportTraining(desk));
      return c.json({ edits: await exporting });
    });
}
