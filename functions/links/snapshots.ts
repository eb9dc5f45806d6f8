// The graph at each date of `--at`: the links of links/ that stood then, their targets, and the pages that existed.
import { exchange } from '../../shared/engine/api/exchange.ts';
import type { Writers } from '../../shared/engine/api/stage.ts';
import { layout, type ValueOf } from '../../shared/formats/rows.ts';
import { holds, type Redirection } from './lives.ts';
import type { Options } from './options.ts';
import type { Pair, Target } from './pairs.ts';
import { type Similarity, similaritiesOf } from './similarity.ts';
import type { Timeline } from './timeline.ts';

const node = layout.row({
  time: layout.number,
  title: layout.string,
  kind: layout.string,
  pageId: layout.number,
});
const edge = layout.row({
  time: layout.number,
  source: layout.string,
  target: layout.string,
  since: layout.number,
  similarity: layout.number,
});
export type SnapshotNode = ValueOf<typeof node>;
export type SnapshotEdge = ValueOf<typeof edge>;

export const snapshotRows = {
  snapshotNodes: exchange('snapshot-nodes', node),
  snapshotEdges: exchange('snapshot-edges', edge),
};

/** In seconds, each once. */
export const timesOf = ({ at = [] }: Options): number[] => [
  ...new Set(at.map((date) => Math.floor(Date.parse(date) / 1000))),
];

export class SnapshotWriter {
  private readonly times: number[];
  private readonly redirections: Map<string, Redirection[]>;

  constructor(
    private readonly out: Writers<typeof snapshotRows>,
    options: Options,
    redirects: { title: string; redirections: Redirection[] }[],
  ) {
    this.times = timesOf(options);
    this.redirections = new Map(redirects.map(({ title, redirections }) => [title, redirections]));
  }

  addTarget({ title, page, incoming }: Target): void {
    for (const time of this.times) {
      if (page && page.since <= time) {
        const kind = this.redirections.get(title)?.some((own) => holds(own, time)) ? 'redirect' : 'page';
        this.out.snapshotNodes.add({ time, title, kind, pageId: page.id });
      } else if (incoming.some(({ lives }) => lives.some((life) => holds(life, time)))) {
        this.out.snapshotNodes.add({ time, title, kind: 'outside', pageId: Number.NaN });
      }
    }
  }

  /** The similarity is worked out anew, since under `--every` a row may hold a later one. */
  addPair({ source, target, lives }: Pair, _rows: Similarity[], [from, to]: Timeline[]): void {
    for (const time of this.times) {
      const since = lives.find((life) => holds(life, time))?.from;
      if (since === undefined) continue;
      const [row] = from ? similaritiesOf(from, to, [{ from: time, to: time + 1 }], 'revision') : [];
      this.out.snapshotEdges.add({
        time,
        source,
        target: target.title,
        since,
        similarity: row?.value ?? Number.NaN,
      });
    }
  }
}
