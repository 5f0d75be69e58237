function checked(value: number): number {
  if (value < 0) throw new Error('negative');
  return value;
}

export const echo = (value: number): number => checked(value);
export const echoLater = async (value: number): Promise<number> => checked(value);
export const echoPromise = (value: number) => Promise.resolve(value).then(checked);
