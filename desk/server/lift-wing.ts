// The calls of Wikimedia's scoring service, answered with the desk's model.
import { Hono } from 'hono';
import * as z from 'zod';
import { Malformed } from '../../shared/formats/mediawiki/revision.ts';
import { fetchEdits } from '../../shared/live/revisions.ts';
import type { Desk } from '../desk.ts';

/** Clients check for the versions that Wikimedia serves. */
const MODELS = {
  entities: { model_name: 'revertrisk-wikidata', model_version: '2' },
  text: { model_name: 'revertrisk-language-agnostic', model_version: '3' },
};

const question = z.object({
  rev_id: z
    .union([
      z.int(),
      z
        .string()
        .regex(/^\d{1,15}$/)
        .transform(Number),
    ])
    .pipe(z.int().positive()),
  lang: z.string().optional(),
});

export function liftWing({ subject, api, scorer }: Desk): Hono {
  const { hasEntities, wiki, language } = subject;
  const model = MODELS[hasEntities ? 'entities' : 'text'];
  // Wikimedia's gateway puts the longer prefix before the service's own.
  const paths = ['', '/service/lw/inference'].map((prefix) => `${prefix}/v1/models/:call`);
  return new Hono().on('POST', paths, async (c) => {
    const refuse = (status: 400 | 404 | 422 | 503, error: string): Response =>
      c.json({ error, detail: error }, status);
    if (c.req.param('call') !== `${model.model_name}:predict`)
      return refuse(404, `This desk is of ${wiki}, and answers only ${model.model_name}:predict.`);
    const { data } = question.safeParse(await c.req.json().catch(() => null));
    if (!data || !(hasEntities || data.lang))
      return refuse(
        400,
        `Expected JSON such as {"rev_id": 123${hasEntities ? '' : `, "lang": "${language}"`}}.`,
      );
    if (!hasEntities && data.lang !== language && `${data.lang?.replaceAll('-', '_')}wiki` !== wiki)
      return refuse(
        400,
        `This desk is of ${wiki}, whose lang is ${language}. Start another for another wiki.`,
      );
    if (!api)
      return refuse(503, "This desk shows a run's queue, and has no wiki to ask. Start it with --api.");
    const edit = (await fetchEdits(api, [data.rev_id], api.readNow)).get(data.rev_id);
    if (!edit)
      return refuse(422, `Revision ${data.rev_id} or its parent does not exist, or is deleted or hidden.`);
    try {
      const { score, predicted } = scorer.score(edit);
      const output = { prediction: predicted !== 'safe', probabilities: { true: score, false: 1 - score } };
      return c.json({ ...model, ...(!hasEntities && { wiki_db: wiki }), revision_id: edit.id, output });
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return refuse(422, `Revision ${edit.id} ${error.message}.`);
    }
  });
}
