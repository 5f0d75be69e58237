// Reads an esbuild plugin's `setup` without calling it, since it may clean a folder or start a server.
import { walk, type Syntax } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { parse, readProgram } from '@indirections/swc-plugin/internal';

function functionIn(text: string): Syntax.FunctionNode | undefined {
  // As an expression, or else as a method.
  const parsed =
    attempt(() => parse(`(${text})`, 'setup.js')) ??
    attempt(() => parse(`({${text}})`, 'setup.js'));
  let found: Syntax.FunctionNode | undefined;
  if (parsed)
    walk(
      readProgram(parsed, 'setup.js').program,
      (node) => void (node.kind === 'function' && (found ??= node)),
    );
  return found;
}

const isOtherKey = (key: Syntax.Key | undefined): boolean =>
  key?.text !== undefined && key.text !== 'onLoad';

/** False only where `setup` does nothing with its parameter but read other members of it. */
export function mayCallOnLoad(plugin: { setup: unknown }): boolean {
  const fn = functionIn(String(plugin.setup));
  if (!fn) return true;
  const [parameter] = fn.parameters;
  const target = parameter?.target;
  if (target?.kind === 'pattern' && !target.parts.every(({ key }) => isOtherKey(key))) return true;
  const names = ['arguments', 'eval', target?.kind === 'name' && target.name];
  let isHandedOn = false;
  walk(fn.body, (node) => {
    if (
      node.kind === 'member' &&
      node.object.kind === 'name' &&
      isOtherKey(node.key) &&
      !parameter?.isRest
    )
      return false;
    isHandedOn ||= node.kind === 'name' && names.includes(node.name);
  });
  return isHandedOn;
}
