// The calls of one function member. Each context that uses it gets a rule and a recorder of its own,
// so what a test sets and calls ends with that test, wherever the fake was made.
import { choose, keepsRealCode } from '../calls/choose';
import { undisturbed } from '../support/bookkeeping';
import { Rank, type Rule, type Site } from '../calls/model';
import { perform } from '../calls/perform';
import { Recorder } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { currentContext, currentPosition, sees, type Context } from '../contexts/context';
import { doubleBehind, lineageOf } from '../externals/fakes';
import { toIndirection } from '../mocks/indirection';
import type { AnyFunction } from '../protocol/hub';
import { apply } from '../support/reflect';

export class MemberCalls {
  readonly site: Site;
  /** Oldest first. */
  private readonly rules = new Map<Context, Rule>();
  /** For a runner's own mock that stands in front of the member, and keeps its own count. */
  onClear: (() => void) | undefined;

  /** `fallback` answers a call for which no body is set. */
  constructor(
    id: string,
    private readonly fallback: AnyFunction,
    cure: () => string,
  ) {
    this.site = { id, name: id, armed: [], cure };
  }

  private ruleOf(context: Context): Rule {
    const known = this.rules.get(context);
    if (known) return known;
    const { flow } = currentPosition();
    const recorder = new Recorder(undefined, () => currentContext().test === context.test);
    const outer = [...this.rules.values()].findLast((rule) => sees(flow, rule.context));
    if (outer) recorder.inherit(outer.recorder!);
    const aims = [{ rank: Rank.function, site: this.site }];
    const { rule, restore } = addRule({ kind: 'spy' }, aims, { recorder, context });
    const onClear = (): void => this.onClear?.();
    rule.watches.push(
      () => this.rules.delete(context),
      ...(context.test === context ? [onClear] : []),
    );
    toIndirection(rule, restore, { id: this.site.id, name: this.site.id, onClear });
    this.rules.set(context, rule);
    return rule;
  }

  /** That of the running code's context. */
  get indirection(): object {
    return undisturbed(() => {
      const context = currentContext();
      // Its test keeps the calls when an inner context has ended.
      if (context.test) this.ruleOf(context.test);
      return this.ruleOf(context).handle!.indirection;
    });
  }

  answer(self: AnyFunction, receiver: unknown, args: unknown[], newTarget?: AnyFunction): unknown {
    const { site, fallback: body } = this;
    void this.indirection;
    const double = doubleBehind(site)!;
    undisturbed(() => {
      for (const { scopes } of lineageOf(double)) for (const found of scopes) found(site);
    });
    const real = (given: unknown[]): unknown => apply(body, receiver, given);
    const call = { site, self, receiver, args, newTarget, real };
    const verdict = choose(call) ?? { winner: undefined, action: undefined, watchers: [] };
    // What the test gave for the member is a body, which goes before any default.
    const isOwnTurn =
      keepsRealCode(verdict) || (double.hasGivenBody && verdict.action!.kind === 'default');
    return perform(isOwnTurn ? { ...verdict, action: { kind: 'replace', body } } : verdict, call);
  }
}
