// What the mock methods of one Indirection have set.
import type { BodyAction, Invocation, Site } from '../calls/model';
import { doubtUnused, type Subject } from '../contexts/doubts';
import type { AnyFunction } from '../protocol/hub';
import { isClass } from '../support/reflect';
import { argumentsMatch, withoutLastUndefined } from './equality';
import type { Implementations } from './saved-original';

export interface Answer extends BodyAction {
  isUsed: boolean;
  /** The body as the test gave it. */
  given: AnyFunction;
}

/** The bodies for all calls, or for those with certain arguments. */
export class Answers {
  private queue: Answer[] = [];
  private standing: Answer | undefined;
  /** Newest first. */
  private branches: { expected: unknown[]; answers: Answers }[] = [];

  constructor(
    private readonly subject: Subject,
    private readonly implementations: Implementations,
  ) {}

  private answer(body: AnyFunction, what: string): Answer {
    const onUse = (): void => {
      answer.isUsed = true;
      if (this.queue[0] === answer) this.queue.shift();
    };
    const isWritten = what.includes('Implementation') && !isClass(body);
    const run = isWritten ? this.implementations.follow(body) : body;
    const answer: Answer = {
      kind: isWritten ? 'wrap' : 'replace',
      body: run,
      given: body,
      onUse,
      isUsed: false,
    };
    doubtUnused(this.subject, what, () => !answer.isUsed);
    return answer;
  }

  /** A body that another takes the place of is not missed. */
  set(body: AnyFunction, method: string): void {
    if (this.standing) this.standing.isUsed = true;
    this.standing = this.answer(body, method);
  }

  unset(): void {
    if (this.standing) this.standing.isUsed = true;
    this.standing = undefined;
  }

  enqueue(body: AnyFunction, method: string): void {
    this.queue.push(this.answer(body, method));
  }

  addBranch(expected: unknown[], answers: Answers): void {
    this.branches = [
      { expected, answers },
      ...this.branches.filter((other) => other.answers !== answers),
    ];
  }

  reset(): void {
    for (const answer of [...this.queue, this.standing]) if (answer) answer.isUsed = true;
    for (const { answers } of this.branches) answers.reset();
    [this.queue, this.standing, this.branches] = [[], undefined, []];
  }

  /** Has `body` answer every call, until the returned function is called. */
  setAside(body: AnyFunction): () => void {
    const { queue, standing, branches } = this;
    [this.queue, this.standing, this.branches] = [[], undefined, []];
    this.set(body, 'withImplementation');
    return () => void ([this.queue, this.standing, this.branches] = [queue, standing, branches]);
  }

  get runsCode(): boolean {
    const own = [...this.queue, this.standing].some((answer) => answer?.kind === 'wrap');
    return own || this.branches.some(({ answers }) => answers.runsCode);
  }

  get standingBody(): AnyFunction | undefined {
    return this.standing?.given;
  }

  isSavedOriginal(invocation: Invocation): boolean {
    return this.implementations.isSavedOriginal(invocation);
  }

  /** It uses nothing up, since another rule may still win. */
  bodyFor(args: unknown[] | undefined, site: Site): BodyAction | undefined {
    if (this.queue.length > 0) return this.queue[0];
    for (const { expected, answers } of args ? this.branches : []) {
      const body = answers.bodyFor(args, site);
      if (body && argumentsMatch(args!, site.arrow ? withoutLastUndefined(expected) : expected))
        return body;
    }
    return this.standing;
  }
}
