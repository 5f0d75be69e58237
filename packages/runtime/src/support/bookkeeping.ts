/** While it is on, every rule is off. */
export const bookkeeping = { isOn: false };

/** Without this, a spy on `Array.prototype.push` would be asked to record its own recording. */
export function undisturbed<Result>(work: () => Result): Result {
  const before = bookkeeping.isOn;
  bookkeeping.isOn = true;
  try {
    return work();
  } finally {
    bookkeeping.isOn = before;
  }
}
