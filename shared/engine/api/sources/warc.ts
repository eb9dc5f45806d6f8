import { InputError } from '../../../base/errors.ts';
import { excerpt } from '../../../base/wording.ts';
import { readHead } from '../../../codecs/window.ts';
import { readWarc, startsRecord, type WarcRecord } from '../../../formats/warc/records.ts';

import { type FileSource, files } from './files.ts';

export interface Crawl {
  location: string;
  /** A record with `damage` has been reported to `run.skip` already, and comes only to be counted. */
  each(visit: (record: WarcRecord) => void): Promise<void>;
}

/** The records of WARC files. */
export function warc(): FileSource<null, Crawl> {
  return files<null, Crawl>({
    async describe(input, _index, run) {
      const { location } = input;
      const head = (await readHead(input, 64, 'WARC/1.0\r\n')).toString().replace(/^[\r\n]+/, '');
      if (head === '') run.warn(`${location} is empty.`);
      else if (!startsRecord(Buffer.from(head))) {
        const cause = `is not a WARC file: it starts with ${excerpt(head)}. Name the crawl's files alone.`;
        throw new InputError(`${location} ${cause}`, { file: location, offset: 0 });
      }
      return null;
    },
    read(window, _header, run) {
      async function* reading(visit: (record: WarcRecord) => void): AsyncGenerator<void> {
        for await (const record of readWarc(window, run.skip)) {
          if (record.damage) run.skip(record.damage);
          if (record.extended)
            run.warn(
              `${window.file} has records that are longer than their Content-Length. They were read to their end.`,
            );
          yield visit(record);
        }
      }
      return { location: window.file, each: (visit) => run.follow(reading(visit)) };
    },
  });
}
