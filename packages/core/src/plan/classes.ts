// A class as a whole: its name, its constructor, and how it is registered.
import type { RowOf } from '@indirections/runtime/for-compilers';
import type { Code } from '../edits';
import type { ClassNode, FunctionNode, Node } from '../syntax';
import { forEachChild, isDecorated, namesIn } from '../tree';
import {
  constructorCall,
  planEntries,
  runsAtDefinition,
  staticSelf,
  type ClassPlan,
} from './class-entries';
import { defaultName, nameFunction, registerInPlace } from './functions';
import { keysOf, newContainer } from './members';
import { join, lacksBlock, Reason, type NameHint, type Place, type Planner } from './planner';

function addConstructorRow(
  planner: Planner,
  node: ClassNode,
  place: Place,
  given: RowOf<'constructor'>,
): ClassPlan['constructor'] {
  const written = node.entries.find(({ role }) => role === 'constructor');
  if (written) {
    return nameFunction(
      planner,
      written.value as FunctionNode,
      planner.heeding(written, place),
      given,
    );
  }
  const unguarded = given.unguarded ?? (node.decorated ? Reason.decoratedClass : undefined);
  return planner.addRow(node, place, { ...given, unguarded });
}

/** Gives the member that registers the class, where that cannot wait until it is defined. */
function register(plan: ClassPlan, outer: Place, hint?: NameHint, statement?: Node): Code {
  const { planner, node, container, constructor } = plan;
  const { text } = planner;
  constructor.row.members = container.members;
  constructor.row.mayBeOverwritten = (node.decorated && !constructor.row.unguarded) || undefined;
  const registration = {
    index: constructor.index,
    home: container.home(),
    extra: keysOf(container),
  };
  const ownName = node.name ?? defaultName(planner);
  if (statement && node.name === undefined)
    planner.edits.push({ kind: 'name', node, name: ownName });
  // Static initialisers may call the methods, and decorators may swap them.
  if (isDecorated(node) || node.entries.some(runsAtDefinition)) {
    if (!statement) constructor.row.renamed = undefined;
    const code = text.registration(staticSelf(plan), registration, { portable: true });
    const first = node.entries.find(
      ({ role, isStatic }) => role === 'staticBlock' || (role === 'field' && isStatic),
    );
    return text.firstStatic(code, planner.dialect.staticBlocks === true, first?.start);
  }
  if (statement) {
    const code = `${text.registration(ownName, registration, outer)};`;
    planner.edits.push({ kind: 'follow', node: statement, code });
  } else {
    registerInPlace(planner, node, outer, registration, hint);
  }
  return '';
}

function className(node: ClassNode, place: Place, hint: NameHint | undefined): string | undefined {
  if (hint?.name && !(hint.membersOnly && node.name !== undefined)) return hint.name;
  if (node.name !== undefined) return join(place.prefix, node.name);
  return node.isDeclaration || (hint && !hint.membersOnly) ? 'default' : undefined;
}

/** What `replace` may set on a `proxy`, though no function stands there. */
function declaredKeys({
  entries,
  typeOnly,
}: ClassNode): Pick<RowOf<'constructor'>, 'declares' | 'abstracts'> {
  const keys = entries.flatMap(({ role, key, value, isStatic }) => {
    if (role === 'constructor') {
      const properties = (value as FunctionNode).parameters.filter(({ isProperty }) => isProperty);
      return properties.flatMap(({ target }) => namesIn(target).map(({ name }) => name));
    }
    const isOpen =
      role === 'field' && !isStatic && value?.kind !== 'function' && value?.kind !== 'literal';
    return isOpen && key?.text !== undefined && !key.isPrivate ? key.text : [];
  });
  const listed = (list: string[]): string[] | undefined =>
    list.length > 0 ? [...new Set(list)] : undefined;
  const written = new Set(entries.map(({ key }) => key?.text));
  const missing = typeOnly.filter(({ key }) => !written.has(key));
  return {
    declares: listed([...keys, ...missing.map(({ key }) => key)]),
    abstracts: listed(
      missing.flatMap(({ key, isAbstractMethod }) => (isAbstractMethod ? key : [])),
    ),
  };
}

/** `statement` is given for a declaration: the declaration itself, or the export around it. */
export function planClass(
  planner: Planner,
  node: ClassNode,
  given: Place,
  hint?: NameHint,
  statement?: Node,
): void {
  // A compiler may have put a function around it, which runs only once.
  const outer = planner.sourceRows?.rowOf(node)?.once
    ? { ...given, once: true }
    : planner.heeding(node, given);
  const place = { ...outer, portable: true, registrar: undefined };
  // Code in a class's head or fields cannot use a variable outside it: the class may travel as text.
  const inHead = { ...place, blockStart: undefined };
  const name = planner.sourceRows
    ? planner.sourceRows.rowOf(node)?.name
    : className(node, outer, hint);
  if (name === undefined) {
    return forEachChild(node, (child) => planner.visit(child, { ...inHead, once: false }));
  }
  if (node.base) planner.visit(node.base, inHead);
  const isAnonymousDefault = node.name === undefined && (node.isDeclaration || hint?.row?.renamed);
  const editsBefore = planner.edits.length;
  const constructor = addConstructorRow(planner, node, place, {
    name: join(name, 'constructor'),
    kind: 'constructor',
    renamed: isAnonymousDefault || undefined,
    privateState:
      node.entries.some(({ key, isStatic }) => !isStatic && key && 'isPrivate' in key) || undefined,
    ...declaredKeys(node),
    unguarded: lacksBlock(place),
  });
  const plan = { planner, node, name, place, constructor, container: newContainer(planner, outer) };
  planner.rowIndexes.set(node, constructor.index);
  planEntries(plan);
  // A private method that was compiled to a function stands outside the class.
  const hasNothing = planner.sourceRows
    ? !constructor.row.privateState && planner.edits.length === editsBefore
    : planner.rows.slice(constructor.index).every((row) => row.unguarded);
  if (constructor.row.unguarded && hasNothing) return;
  let added = '';
  if (!constructor.row.unguarded && !('parameters' in constructor)) {
    const call = { ...constructorCall(plan), args: 'arguments' };
    const guard = planner.text.guard(call, { async: false, generator: false });
    added = planner.text.addedConstructor(guard, node.base !== undefined);
  }
  const code = register(plan, outer, hint, statement) + added;
  if (code) planner.edits.push({ kind: 'members', node, code });
}
