// Leads each kind of node to its rule.
import { keepsInsides, keepsShape } from '../routes/special-calls';
import type { Assignment, Call, Export, Node } from '../syntax';
import { dottedNameOf, forEachChild, rootOf, stores } from '../tree';
import { planBlock, planStatements } from './blocks';
import { planClass } from './classes';
import { isCompileTime } from './dialect';
import { isEvaluatedCall, isMockFactoryCall } from './facts';
import { planAnonymous, planFunction } from './functions';
import { handedOut, hintOfArguments, hintOfTarget } from './name-hints';
import { planObject } from './objects';
import { join, Reason, type NameHint, type Place, type Planner } from './planner';
import { planVariables } from './variables';

const TEST_FUNCTIONS =
  /^(?:[xf]?(?:describe|it|test)|suite|context|specify|bench|(?:before|after|around)(?:All|Each)?|expect|jest|vi)$/;

function isScaffolding(call: Call, { facts }: Planner): boolean {
  const root = rootOf(call);
  return (
    (root.kind === 'name' && TEST_FUNCTIONS.test(root.name)) ||
    keepsShape(call, facts) ||
    keepsInsides(call, facts, true)
  );
}

function planCall(planner: Planner, node: Call, outer: Place, hint: NameHint | undefined): void {
  if (isMockFactoryCall(node) || isEvaluatedCall(node, planner.facts)) return;
  const place =
    !outer.portable && isScaffolding(node, planner) ? { ...outer, isScaffolding: true } : outer;
  // Vue moves the arguments out of the script, away from the variables that guards use.
  if (planner.file.path.endsWith('.vue') && isCompileTime(node, planner.file.path, planner.facts))
    return;
  const { callee, args } = node;
  if (callee.kind === 'function' && callee.name === undefined) {
    planAnonymous(planner, callee, place, hint?.name);
  } else {
    planner.visit(callee, place);
  }
  const isLeft = place.portable && hint?.membersOnly && isScaffolding(node, planner);
  const hintOf = hintOfArguments(node, place, isLeft ? undefined : hint);
  for (const argument of args) planner.visit(argument, place, hintOf(argument));
}

function planAssignment(planner: Planner, node: Assignment, place: Place): void {
  const { target, value } = node;
  planner.visit(target, place);
  if (!value) return;
  const hint = stores(node) ? hintOfTarget(target, place) : undefined;
  if (hint) hint.onMember = target.kind !== 'name';
  // Node finds the export names in `module.exports = {`, so nothing may come between.
  if (hint && dottedNameOf(target)?.join('.') === 'module.exports') hint.through = node;
  planner.visit(value, place, hint ?? (target.kind === 'member' ? handedOut(value) : undefined));
}

function planExport(planner: Planner, { value, isDefault }: Export, place: Place): void {
  if (!value) return;
  if (!isDefault)
    return planner.visit(value, place, value.kind === 'variables' ? undefined : { name: '' });
  const isNamed = (value.kind === 'function' || value.kind === 'class') && value.name !== undefined;
  const { expression: inferred } = planner.dialect.defaultNames ?? { expression: '_default' };
  const hint = { name: 'default', inferred, row: { renamed: true } } as const;
  planner.visit(value, { ...place, variable: 'default' }, isNamed ? undefined : hint);
}

export function visitNode(planner: Planner, node: Node, place: Place, hint?: NameHint): void {
  const visitChildren = (inside: Place, inherited?: NameHint): void =>
    forEachChild(node, (child) => planner.visit(child, inside, inherited));
  switch (node.kind) {
    case 'name':
    case 'literal':
    case 'enum':
      return;
    case 'function':
      return planFunction(planner, node, place, hint);
    case 'class':
      return planClass(planner, node, place, hint);
    case 'object':
      return planObject(planner, node, planner.heeding(node, place), hint);
    case 'call':
      return planCall(planner, node, place, hint);
    case 'variables':
      return planVariables(planner, node, place);
    case 'assignment':
      return planAssignment(planner, node, place);
    case 'export':
      return planExport(planner, node, place);
    case 'block':
      return planBlock(planner, node, place);
    case 'case':
      return planStatements(planner, node.children, place);
    case 'choice':
      return visitChildren(
        place,
        hint && {
          name: hint.name,
          membersOnly: hint.membersOnly,
          row: { wrapped: hint.row?.wrapped },
        },
      );
    case 'return':
      return visitChildren(place, { name: place.returns, membersOnly: true });
    case 'data':
      return forEachChild(node, (child) =>
        visitNode(planner, child, place, hint && handedOut(child)),
      );
    case 'loop':
      return visitChildren({ ...place, once: false, blockStart: undefined });
    case 'namespace':
      return visitChildren({ ...place, prefix: join(place.prefix, node.name) });
    case 'with':
      return visitChildren({ ...place, untouchable: Reason.inWith });
    default:
      return visitChildren(place);
  }
}
