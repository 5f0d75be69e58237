// The error for a stopped contact: where it went, which line caused it, and what to write next.
import type { Behavior } from '../calls/behaviors';
import { framesIn, nearestRunningId, type Frame } from '../calls/callers';
import { markOrigin, NotImplementedError, thrownFrom } from '../support/errors';
import { printable, quote } from '../support/preview';
import { SCOPE_MAKERS, type Contact, type ContactKind } from './model';

const VERBS: Record<ContactKind, string> = {
  network: 'was contacted',
  process: 'was started',
  env: 'was read',
};

/** A client may put many frames between the project's call and the socket. */
const MAX_FRAMES = 100;

export const idOf = ({ kind, name }: Contact): string => `${kind} ${name}`;

function describeCause(frames: Frame[]): string | undefined {
  const own =
    frames.find(({ kind }) => kind === 'project') ?? frames.find(({ kind }) => kind === 'test');
  const library = frames.findLast(
    (frame, index) => frame.kind === 'package' && (!own || index < frames.indexOf(own)),
  );
  const through = library && ` the package ${printable(library.name!)}`;
  if (own)
    return `It comes from ${printable(own.path)}:${own.line}${through ? `, through${through}` : ''}.`;
  return `It comes from a later tick${through ? ` of${through}` : ''}, with no line of the project on the stack. trace(fn) shows which call leads here.`;
}

function howToReplace(contact: Contact): string {
  if (contact.kind === 'env')
    return `give it a value, or undefined: replaceValue(process.env, ${quote(contact.name)}, '…')`;
  const id = nearestRunningId(MAX_FRAMES);
  return id
    ? `replace its caller: replace(${quote(id)}, () => …)`
    : 'replace the function that calls it.';
}

function howToAllow({ kind, name, aliases, mayBeAny }: Contact): string {
  if (aliases.length === 0)
    return 'Its destination cannot be seen, so no pattern allows it. Run it inside executeOriginal(fn).';
  const pattern = kind === 'network' ? name : name.replace(/\s+/g, '*');
  const why = mayBeAny
    ? 'Its command line is more than simple commands, so it may start any program. '
    : '';
  const scope = `${SCOPE_MAKERS[kind]}(${quote(pattern)})`;
  return `${why}To let it through, give the fence { except: [${scope}] }, or add: setDefault(${scope}, Behavior.Fallthrough)`;
}

export function contactError(contact: Contact, behavior: Behavior): NotImplementedError {
  const origin = markOrigin(MAX_FRAMES);
  const frames = framesIn(origin.stack ?? '');
  const id = idOf(contact);
  const lines = [
    `${printable(id)} ${VERBS[contact.kind]}, but its behaviour is ${behavior}.`,
    describeCause(frames),
    `If that is expected, ${howToReplace(contact)}`,
    howToAllow(contact),
  ];
  // Node's own frames would bury the project's.
  origin.stack = origin.stack?.replace(/\n +at (?:.* \()?(?:node:|<anonymous>).*/g, '');
  return thrownFrom(origin, new NotImplementedError(id, lines.join('\n')));
}
