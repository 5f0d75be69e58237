import { IndirectionsError, printable, quote } from '@indirections/runtime/for-all';
import { Exit, type Command } from '../command';
import { Changes, Refusal } from '@indirections/project';
import {
  dirname,
  existsSync,
  join,
  mkdirSync,
  readFileSync,
  relative,
  resolve,
  writeFileSync,
} from '@indirections/runtime/for-node';
import { survey } from '../survey';
import { declarations, HEADER } from './declarations';
import { includeInTsconfigs } from './tsconfigs';

/** Not `indirections.d.ts`, which a `baseUrl` would let hide the package itself. */
const DEFAULT_NAME = 'indirections-ids.d.ts';

export const types: Command = {
  flags: ['out', 'root'],
  mostOperands: 0,
  run(_, flags) {
    const { root, files, failures } = survey(flags.root);
    const out = resolve(flags.out ?? join(root, DEFAULT_NAME));
    const shown = relative('.', out);
    if (existsSync(out) && !readFileSync(out, 'utf8').includes(HEADER)) {
      throw new IndirectionsError(
        `${quote(shown)} was not written by this command. Choose another file with --out.`,
      );
    }
    if (failures > 0) {
      console.error('Nothing was written, since the ids of those files would be missing.');
      return Exit.found;
    }
    const { text, count } = declarations(files, dirname(out));
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text);
    console.log(`Wrote ${count} ids to ${printable(shown)}.`);
    const changes = new Changes();
    try {
      includeInTsconfigs(
        root,
        out,
        files.map(({ filename }) => filename),
        changes,
      );
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      console.log(`Add it to your tsconfig.json, which was left as it is: ${error.message}.`);
    }
    changes.write({ write: writeFileSync });
    for (const file of changes.files.keys())
      console.log(`Added it to ${printable(relative('.', file))}.`);
    return Exit.done;
  },
};
