// What is inside a class: methods, fields, static initialisers and the written constructor.
import type { RowOf } from '@indirections/runtime/for-compilers';
import type { CallFacts } from '../guard-text';
import type { ClassNode, Entry, FunctionNode, Node } from '../syntax';
import { isInert, takesName } from '../tree';
import { isCompileTime } from './dialect';
import { defaultName, planNamed, type Named } from './functions';
import { memberName, overwritable, planMethod, type Container } from './members';
import { join, lacksBlock, Reason, type NameHint, type Place, type Planner } from './planner';

export interface ClassPlan {
  planner: Planner;
  node: ClassNode;
  name: string;
  /** The place of its members. */
  place: Place;
  container: Container;
  constructor: { row: RowOf<'constructor'>; index: number; parameters?: Named['parameters'] };
  /** The row that stands for all its static initialisers. */
  statics?: Pick<Named, 'row' | 'index'>;
}

export const runsAtDefinition = ({ role, isStatic, value }: Entry): boolean =>
  role === 'staticBlock' || (role === 'field' && isStatic && value !== undefined);

/** A function in a static field is a member of its own, not an initialiser to skip. */
const isStaticInitialiser = (entry: Entry): boolean =>
  runsAtDefinition(entry) && entry.value!.kind !== 'function' && !takesName(entry.value!);

export function constructorCall({
  node,
  container,
  constructor: { row, index },
}: ClassPlan): CallFacts {
  // A derived constructor has no `this` before `super()`.
  const receiver = node.base ? undefined : 'this';
  return {
    index,
    home: row.unguarded ? undefined : container.home(),
    receiver,
    extra: 'new.target',
  };
}

/** TypeScript has no `this` for the static parts of a decorated class, in older targets. */
export function staticSelf({ planner, node }: ClassPlan): string {
  const isLost = planner.dialect.staticBlocks && node.decorated && node.isDeclaration;
  return isLost ? (node.name ?? defaultName(planner)) : 'this';
}

/** The index of the row for the class's static initialisers. Undefined where `entry` is not to be skipped. */
function staticRowFor(plan: ClassPlan, entry: Entry): number | undefined {
  const { planner, place, name, constructor } = plan;
  plan.statics ??= planner.addRow(entry, place, {
    name: join(name, 'static'),
    kind: 'static',
    owner: constructor.index,
  });
  const { row, index } = plan.statics;
  if (row.unguarded) return undefined;
  const value = entry.value!;
  const isEmpty = value.kind === 'block' && value.children.length === 0;
  if (!isEmpty) planner.staticInitialisers.push({ index, value });
  return index;
}

function skipStatic(plan: ClassPlan, entry: Entry, index: number): void {
  const { planner } = plan;
  const call = { index, home: undefined, receiver: staticSelf(plan) };
  const value = entry.value!;
  if (value.kind !== 'block') return planner.wrap(value, planner.text.skippable(call));
  if (value.children.length === 0) return;
  planner.edits.push({ kind: 'enclose', node: value, code: planner.text.skippableBlock(call) });
}

type Member = Pick<RowOf<'field'>, 'name' | 'owner' | 'instance'>;

function planField(plan: ClassPlan, entry: Entry, value: Node, place: Place, member: Member): void {
  const { planner, node, constructor } = plan;
  const { name, owner, instance } = member;
  const key = entry.key!;
  const inside: Place = {
    ...place,
    blockStart: undefined,
    once: place.once && entry.isStatic,
    thisIsReadable: true,
  };
  const hint: NameHint = { name, inferred: key.text };
  if (value.kind === 'function') {
    const unguarded = key.text === undefined ? Reason.computedKey : undefined;
    hint.row = {
      kind: 'field',
      owner,
      instance,
      key: key.text,
      unguarded,
      private: ('isPrivate' in key && key.isPrivate) || undefined,
    };
  }
  const isNameable = key.text !== undefined || value.kind !== 'class' || !takesName(value);
  planner.visit(value, inside, isNameable ? hint : undefined);
  // A base class sets its fields before the first line of its constructor.
  if (entry.isStatic || node.base || constructor.row.unguarded) return;
  if (isInert(value) || !isNameable || isCompileTime(value, planner.file.path, planner.facts))
    return;
  const call = { ...constructorCall(plan), extra: undefined };
  planner.wrap(value, planner.text.skippable(call, takesName(value) ? key.text : undefined));
}

export function planEntries(plan: ClassPlan): void {
  const { planner, node, container, constructor } = plan;
  const members = node.entries.filter(({ key, role }) => key && role !== 'constructor');
  const instanceNames = new Set(members.filter(({ isStatic }) => !isStatic).map(memberName));
  const mayBeOverwritten = overwritable(members.filter(({ role }) => role !== 'field'));
  const self = { name: plan.name, owner: constructor.index };
  for (const entry of node.entries) {
    const { role, key, value, isStatic } = entry;
    const place = planner.heeding(entry, plan.place);
    if (key && 'expression' in key)
      planner.visit(key.expression, { ...place, blockStart: undefined });
    if (!value) continue;
    // Ahead of what is inside it, so that no part of it is taken for the whole.
    const inSource = isStaticInitialiser(entry)
      ? planner.sourceRows?.takeStaticInitialiser(value)
      : undefined;
    if (role === 'staticBlock') {
      planner.visit(value, { ...place, prefix: plan.name, thisIsReadable: true });
    } else if (role === 'constructor') {
      const surroundings = { ...constructorCall(plan), self };
      planNamed(planner, value as FunctionNode, place, constructor as Named, surroundings);
    } else {
      const own = memberName(entry);
      const member: Member = {
        name: join(plan.name, isStatic && instanceNames.has(own) ? `static ${own}` : own),
        owner: constructor.index,
        instance: !isStatic || undefined,
      };
      if (role === 'field') planField(plan, entry, value, place, member);
      else {
        const isAtRisk = node.decorated || entry.decorated || mayBeOverwritten.has(entry);
        const row = {
          ...member,
          mayBeOverwritten: isAtRisk || undefined,
          unguarded: lacksBlock(place),
        };
        planMethod(planner, entry, place, container, row, isStatic ? undefined : self);
      }
    }
    const index =
      isStaticInitialiser(entry) && !planner.sourceRows ? staticRowFor(plan, entry) : inSource;
    if (index !== undefined) skipStatic(plan, entry, index);
  }
}
