// Each hook brings its contacts here, where they are weighed and recorded as calls are.
import { choose, keepsRealCode, type Verdict } from '../calls/choose';
import type { Site } from '../calls/model';
import { perform } from '../calls/perform';
import { undisturbed } from '../support/bookkeeping';
import { contactError, idOf } from './message';
import { CONTACT_SITES, type Contact } from './model';
import { isCompiling, isRunnersWork } from './runner';

/** Undefined where no setting that the running code sees covers `contact`. It records nothing. */
export function verdictOn(contact: Contact): Verdict | undefined {
  // The aims of an outside scope read the contact from the receiver.
  const verdict = choose({ site: CONTACT_SITES[contact.kind], self: undefined, receiver: contact });
  if (!verdict) return undefined;
  const stops = !keepsRealCode(verdict);
  // Reading the stack at each write of a socket would slow the requests that are let through.
  const mayReadStack = stops || contact.kind === 'process';
  const isExempt = undisturbed(
    () => isRunnersWork() || contact.isInside?.(stops) || (mayReadStack && isCompiling()),
  );
  return isExempt ? undefined : verdict;
}

export function wouldStop(contact: Contact): boolean {
  const verdict = verdictOn(contact);
  return verdict !== undefined && !keepsRealCode(verdict);
}

const NO_RULES: Site['armed'] = [];
const doNothing = (): void => {};

/** Records `contact` for each setting in `verdict`. Returns the error where the contact is to be stopped. */
export function record(contact: Contact, verdict: Verdict): Error | undefined {
  const site: Site = {
    id: idOf(contact),
    name: contact.name,
    armed: NO_RULES,
    isOutside: true,
    errorFor: (behavior) => contactError(contact, behavior),
  };
  try {
    // A record has no arguments and no result, since a command line or a variable may hold a secret.
    perform(verdict, {
      site,
      self: undefined,
      receiver: undefined,
      args: [],
      newTarget: undefined,
      real: doNothing,
    });
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** For a contact that is about to be made. Returns the error where it is to be stopped. */
export function meet(contact: Contact | undefined): Error | undefined {
  const verdict = contact && verdictOn(contact);
  return verdict && record(contact, verdict);
}

/** For contacts that are made together or not at all, as the programs of one command line are. */
export function meetAll(contacts: Contact[]): Error | undefined {
  const stopped = contacts.find(wouldStop);
  if (stopped) return meet(stopped);
  for (const contact of contacts) meet(contact);
  return undefined;
}
