import { serve } from '../../support/servers.ts';

export const withLabels = (id, labels, parts = {}) => ({
  type: id.startsWith('P') ? 'property' : 'item',
  id,
  labels: Object.fromEntries(
    Object.entries(labels).map(([language, value]) => [language, { language, value }]),
  ),
  ...parts,
});

/** Answers `wbgetentities` as Wikibase does. `labelsOf(id)` is false for an entity that was deleted. */
export async function serveLabels(labelsOf) {
  const asked = [];
  const { url } = await serve((request, response) => {
    const query = new URL(request.url, url).searchParams;
    const [ids, languages] = ['ids', 'languages'].map((name) => query.get(name).split('|'));
    asked.push(ids);
    const invalid = ids.find((id) => Number(id.slice(1)) >= 2 ** 31);
    const error = {
      code: 'no-such-entity',
      info: `Could not find an entity with the ID "${invalid}".`,
      id: invalid,
    };
    const entityOf = (id) =>
      labelsOf(id)
        ? withLabels(
            id,
            Object.fromEntries(Object.entries(labelsOf(id)).filter(([code]) => languages.includes(code))),
          )
        : { id, missing: '' };
    const entities = Object.fromEntries(ids.map((id) => [id, entityOf(id)]));
    response.end(JSON.stringify(invalid ? { error } : { entities, success: 1 }));
  });
  return { api: `${url}/w/api.php`, asked };
}
