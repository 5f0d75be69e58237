import type { SiteRow } from '@indirections/runtime/protocol';
import type { Code } from '../edits';
import type { CallFacts } from '../guard-text';
import type { Block, ClassNode, Entry, FunctionNode, Node } from '../syntax';
import { forEachChild, isInert, takesName } from '../tree';
import { planBlock } from './blocks';
import { defaultName, nameFunction, planNamed, type Named } from './functions';
import { keysOf, memberName, newContainer, overwritable, planMethod } from './members';
import type { Container } from './members';
import { join, lacksHost, Reason, type Label, type Place, type Planner } from './planner';

interface ClassPlan {
  planner: Planner;
  node: ClassNode;
  name: string;
  /** The place of its members. */
  place: Place;
  container: Container;
  constructor: Pick<Named, 'row' | 'index'> & Partial<Named>;
  /** The row that stands for all its static initialisers. */
  statics?: Pick<Named, 'row' | 'index'>;
}

const runsAtDefinition = ({ role, isStatic, value }: Entry): boolean =>
  role === 'staticBlock' || (role === 'field' && isStatic && value !== undefined);

/** A function in a static field is a member of its own, not an initialiser to skip. */
const isStaticInitialiser = (entry: Entry): boolean =>
  runsAtDefinition(entry) && entry.value!.kind !== 'function' && !takesName(entry.value!);

function addConstructorRow(
  planner: Planner,
  node: ClassNode,
  place: Place,
  given: SiteRow,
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

function constructorCall({ node, container, constructor: { row, index } }: ClassPlan): CallFacts {
  // A derived constructor has no `this` before `super()`.
  const receiver = node.base ? undefined : 'this';
  return {
    index,
    home: row.unguarded ? undefined : container.home(),
    receiver,
    extra: 'new.target',
  };
}

function skipStatic(plan: ClassPlan, entry: Entry): void {
  const { planner, place, name, constructor } = plan;
  plan.statics ??= planner.addRow(entry, place, {
    name: join(name, 'static'),
    kind: 'static',
    owner: constructor.index,
  });
  if (plan.statics.row.unguarded) return;
  const call = { index: plan.statics.index, home: undefined, receiver: 'this' };
  const value = entry.value!;
  if (value.kind !== 'block') return planner.wrap(value, planner.text.skippable(call));
  if (value.children.length === 0) return;
  planner.edits.push({ kind: 'enclose', node: value, code: planner.text.skippableBlock(call) });
}

function planField(plan: ClassPlan, entry: Entry, value: Node, place: Place, row: SiteRow): void {
  const { planner, node, constructor } = plan;
  const key = entry.key!;
  const inside: Place = {
    ...place,
    host: undefined,
    once: place.once && entry.isStatic,
    thisIsReadable: true,
  };
  const member = { ...row, key: key.text, field: true, unguarded: undefined } as const;
  const label: Label = { name: row.name, inferred: key.text };
  if (value.kind === 'function') {
    const unguarded = key.text === undefined ? Reason.computedKey : undefined;
    label.row = {
      ...member,
      unguarded,
      private: ('isPrivate' in key && key.isPrivate) || undefined,
    };
  }
  const isNameable = key.text !== undefined || value.kind !== 'class' || !takesName(value);
  planner.visit(value, inside, isNameable ? label : undefined);
  // A base class sets its fields before the first line of its constructor.
  if (entry.isStatic || node.base || constructor.row.unguarded) return;
  if (isInert(value) || !isNameable) return;
  const call = { ...constructorCall(plan), extra: undefined };
  planner.wrap(value, planner.text.skippable(call, takesName(value) ? key.text : undefined));
}

function planEntries(plan: ClassPlan): void {
  const { planner, node, container, constructor } = plan;
  const members = node.entries.filter(({ key, role }) => key && role !== 'constructor');
  const instanceNames = new Set(members.filter(({ isStatic }) => !isStatic).map(memberName));
  const unsure = overwritable(members.filter(({ role }) => role !== 'field'));
  const self = { name: plan.name, owner: constructor.index };
  for (const entry of node.entries) {
    const { role, key, value, isStatic } = entry;
    const place = planner.heeding(entry, plan.place);
    if (key && 'expression' in key) planner.visit(key.expression, { ...place, host: undefined });
    if (!value) continue;
    if (role === 'staticBlock') {
      planBlock(planner, value as Block, { ...place, prefix: plan.name, thisIsReadable: true });
    } else if (role === 'constructor') {
      const surroundings = { ...constructorCall(plan), self };
      planNamed(planner, value as FunctionNode, place, constructor as Named, surroundings);
    } else {
      const own = memberName(entry);
      const row: SiteRow = {
        name: join(plan.name, isStatic && instanceNames.has(own) ? `static ${own}` : own),
        owner: constructor.index,
        instance: !isStatic || undefined,
      };
      if (role === 'field') planField(plan, entry, value, place, row);
      else {
        row.unsure = node.decorated || entry.decorated || unsure.has(entry) || undefined;
        row.unguarded = lacksHost(place);
        planMethod(planner, entry, place, container, row, isStatic ? undefined : self);
      }
    }
    if (isStaticInitialiser(entry)) skipStatic(plan, entry);
  }
}

/** Gives the member that registers the class, where that cannot wait until it is defined. */
function register(plan: ClassPlan, outer: Place, label?: Label, statement?: Node): Code {
  const { planner, node, container, constructor } = plan;
  const { text } = planner;
  constructor.row.members = container.members;
  constructor.row.unsure = (node.decorated && !constructor.row.unguarded) || undefined;
  const registration = {
    index: constructor.index,
    home: container.home(),
    extra: keysOf(container),
  };
  const ownName = node.name ?? defaultName(planner);
  if (statement && node.name === undefined)
    planner.edits.push({ kind: 'name', node, name: ownName });
  // Static initialisers may call the methods, and decorators may swap them.
  const isDecorated = node.decorated || node.entries.some((entry) => entry.decorated);
  if (isDecorated || node.entries.some(runsAtDefinition)) {
    if (!statement) constructor.row.renamed = undefined;
    return text.firstStatic(text.registration('this', registration, true));
  }
  if (statement) {
    const code = `${text.registration(ownName, registration, outer.portable)};`;
    planner.edits.push({ kind: 'follow', node: statement, code });
  } else {
    const value = text.named(node.name === undefined ? label?.inferred : undefined);
    planner.wrap(node, text.registered(value, registration, outer.portable));
  }
  return '';
}

function className(node: ClassNode, place: Place, label: Label | undefined): string | undefined {
  if (label?.name && !(label.membersOnly && node.name !== undefined)) return label.name;
  if (node.name !== undefined) return join(place.prefix, node.name);
  return node.isDeclaration || (label && !label.membersOnly) ? 'default' : undefined;
}

/** `statement` is given for a declaration: the declaration itself, or the export around it. */
export function planClass(
  planner: Planner,
  node: ClassNode,
  given: Place,
  label?: Label,
  statement?: Node,
): void {
  const outer = planner.heeding(node, given);
  const place = { ...outer, portable: true };
  // Code in a class's head or fields cannot use a variable outside it: the class may travel as text.
  const sealed = { ...place, host: undefined };
  const name = className(node, outer, label);
  if (name === undefined) {
    return forEachChild(node, (child) => planner.visit(child, { ...sealed, once: false }));
  }
  if (node.base) planner.visit(node.base, sealed);
  const isAnonymousDefault = node.name === undefined && (node.isDeclaration || label?.row?.renamed);
  const firstRow = planner.rows.length;
  const constructor = addConstructorRow(planner, node, place, {
    name: join(name, 'constructor'),
    kind: 'constructor',
    renamed: isAnonymousDefault || undefined,
    unguarded: lacksHost(place),
  });
  const plan = { planner, node, name, place, constructor, container: newContainer(planner, outer) };
  planEntries(plan);
  if (planner.rows.slice(firstRow).every((row) => row.unguarded)) return;
  let added = '';
  if (!constructor.row.unguarded && !('parameters' in constructor)) {
    const call = { ...constructorCall(plan), args: 'arguments' };
    const guard = planner.text.guard(call, { async: false, generator: false });
    added = planner.text.addedConstructor(guard, node.base !== undefined);
  }
  const code = register(plan, outer, label, statement) + added;
  if (code) planner.edits.push({ kind: 'members', node, code });
}
