import type * as Babel from '@babel/core';
import type { types as t } from '@babel/core';
import {
  COMPONENT_EXTENSION,
  CONNECT,
  planCompiled,
  planFile,
  planRoutes,
  trailerText,
} from '@indirections/core';
import { resolveSettings, selectFile, textOf, walk } from '@indirections/core';
import type { Options, Plan, Syntax } from '@indirections/core';
import { withoutSpies } from '@indirections/runtime/for-node';
import { cacheKey } from './cache-key';
import { readProgram } from './read';
import type { Slot } from './reader';
import { Snippets } from './snippets';
import { relocated } from './relocate';
import { writeEdits } from './write';

/** The key of a file's `Job`. It also holds a second copy of this plugin back. */
const JOB = 'indirections';

interface Job {
  plan: Plan;
  /** An empty last statement. Once it is visited, all plugins have seen all the user's code. */
  lastStatement: t.Node | undefined;
  isFinished: boolean;
}

type File = Babel.BabelFile & Map<string, Job | undefined>;

/** The tree as the other plugins have left it. */
function readAgain(
  api: typeof Babel,
  file: File,
  { table }: Plan,
): { program: Syntax.Block; slots: Map<t.Node, Slot> } {
  const slots = new Map<t.Node, Slot>();
  return { program: readProgram(file.ast, table.path, api.types.VISITOR_KEYS, slots), slots };
}

function start(api: typeof Babel, file: File, options: Options): void {
  const { filename, root, envName, caller } = file.opts;
  const settings = resolveSettings(options, {
    root: root ?? undefined,
    env: envName,
    isTestRun: caller?.name === 'babel-jest',
  });
  // Of a component, Babel gets only what its own compiler has made.
  const isWanted = filename && !file.get(JOB) && !COMPONENT_EXTENSION.test(filename);
  const selected = isWanted ? selectFile(filename, file.code, settings) : undefined;
  if (!selected) return;
  const program = readProgram(file.ast, selected.path, api.types.VISITOR_KEYS);
  const plan = planFile(program, file.code, selected, { registersLater: true });
  if (plan.isEmpty) return;
  const lastStatement = api.types.emptyStatement();
  file.ast.program.body.push(lastStatement);
  file.set(JOB, { plan, lastStatement, isFinished: false });
}

/** Babel's options, once it has loaded all that they name. */
interface Loaded {
  ast?: boolean | null;
  plugins?: { generatorOverride?: unknown }[];
  presets?: Loaded[];
}

/** No later pass, no other printer and no caller reads the tree once the plugins have finished. */
const goesToPrinter = ({ ast, plugins = [], presets = [] }: Loaded): boolean =>
  !ast && presets.length === 0 && !plugins.some(({ generatorOverride }) => generatorOverride);

/** A node keeps its place in the source through other plugins, and one that they make has none. */
const originAt = ({ ref, start }: Syntax.Located): number | undefined =>
  (ref as Slot).node.loc ? start : undefined;

/** A call that a plugin made has a position only where it stands for one of the user's. */
function originOf(call: Syntax.Node): number | undefined {
  const callee = call.kind === 'call' ? call.callee : call.kind === 'tagged' ? call.tag : call;
  const isPlaced = ({ ref }: Syntax.Node): boolean => Boolean((ref as Slot).node.loc);
  return [call, callee].find(isPlaced)?.start;
}

/** After the other plugins' visitors, but before the one that compiles modules at the file's end. */
function connect(api: typeof Babel, file: File): void {
  const job = file.get(JOB);
  if (!job?.lastStatement) return;
  const { body } = file.ast.program;
  if (body.includes(job.lastStatement as t.Statement)) {
    body.splice(body.indexOf(job.lastStatement as t.Statement), 1);
  }
  job.lastStatement = undefined;
  const { plan } = job;
  // These read and assign the file's variables, which the plugin for modules may yet rename.
  const edits = plan.edits.filter(
    ({ kind, node }) => node === plan.program || kind === 'unfreeze' || kind === 'restate',
  );
  const isMoved = edits.some(({ kind }) => kind === 'restate');
  writeEdits(
    isMoved ? relocated(edits, readAgain(api, file, plan).slots) : edits,
    new Snippets(api),
  );
}

/** The block that has the file's variables. A module format may have put a function around it. */
function blockWithGate(program: Syntax.Block, { text }: Plan): Syntax.Block {
  let found: Syntax.Block | undefined;
  walk(program, (node) => {
    const hasGate =
      node.kind === 'block' &&
      node.children.some((each) => each.kind === 'function' && each.name === text.gate);
    if (hasGate) found ??= node;
    return !found;
  });
  return found ?? program;
}

function finish(api: typeof Babel, file: File): void {
  connect(api, file);
  const job = file.get(JOB);
  if (!job || job.isFinished) return;
  job.isFinished = true;
  const program = blockWithGate(readAgain(api, file, job.plan).program, job.plan);
  const plan = planCompiled(job.plan, {
    program,
    originAt,
    registersThrough: job.plan.text.name('hoisted'),
  });
  const { edits, list } = planRoutes(plan, {
    program,
    source: file.code,
    originOf,
    facts: plan.facts,
  });
  const snippets = (): Snippets => new Snippets(api, file.code, goesToPrinter(file.opts as Loaded));
  writeEdits([...edits, ...plan.edits], snippets());
  const trailer = snippets().add(textOf(trailerText(plan, list.entries()), () => CONNECT))();
  file.ast.program.body.push(...(trailer as t.Statement[]));
}

/** The Babel plugin. Its types name nothing of Babel's, which is an optional peer. */
function indirections(given: object, options: Options = {}): { name: string; visitor: object } {
  const api = given as typeof Babel & Babel.ConfigAPI;
  api.assertVersion('^7.22.0 || ^8.0.0');
  // Babel calls `path` when it parses our text, and a test may be spying on that.
  const plugin: Babel.PluginObj & { name: string } = {
    name: 'indirections',
    // Ahead of every visitor, so that the tree is still the user's, whatever the order of plugins.
    pre: (file) => withoutSpies(() => start(api, file as File, options)),
    visitor: {
      EmptyStatement(path, { file }) {
        if (path.node !== (file as File).get(JOB)?.lastStatement) return;
        path.remove();
        withoutSpies(() => connect(api, file as File));
      },
      Program: { exit: (_, { file }) => withoutSpies(() => connect(api, file as File)) },
    },
    post: (file) => withoutSpies(() => finish(api, file as File)),
  };
  return plugin;
}

Object.defineProperty(indirections, 'toJSON', { value: cacheKey });

export default indirections;
