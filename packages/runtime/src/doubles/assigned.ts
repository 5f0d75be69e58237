// What code assigns to a fake. It lasts as long as the context that it was assigned in.
import {
  currentContext,
  currentPosition,
  sees,
  undoAtEnd,
  type Context,
} from '../contexts/context';

/** Undefined stands for a property that was deleted. */
type Properties = Map<string | symbol, PropertyDescriptor | undefined>;

const NONE: Properties = new Map();

export class Assigned {
  /** Oldest first. */
  private readonly layers = new Map<Context, Properties>();

  put(key: string | symbol, descriptor: PropertyDescriptor | undefined): void {
    const context = currentContext();
    if (!this.layers.has(context)) {
      this.layers.set(context, new Map());
      undoAtEnd(context, () => this.layers.delete(context));
    }
    this.layers.get(context)!.set(key, descriptor);
  }

  /** Those that the running code sees. */
  get visible(): Properties {
    if (this.layers.size === 0) return NONE;
    const { flow } = currentPosition();
    return new Map(
      [...this.layers].flatMap(([context, own]) => (sees(flow, context) ? [...own] : [])),
    );
  }
}
