type Binding = Record<string, unknown>;

/** One of Node's native modules, such as the one beneath `fs`. Undefined on Bun, and under Node's permission model. */
export function bindingOf(process: NodeJS.Process, name: string): Binding | undefined {
  // Under --pending-deprecation, Node would warn the user of our call.
  const isSilenced = !process.noDeprecation && Reflect.set(process, 'noDeprecation', true);
  try {
    return (process as unknown as { binding(name: string): Binding }).binding(name);
  } catch {
    return undefined;
  } finally {
    if (isSilenced) Reflect.deleteProperty(process, 'noDeprecation');
  }
}
