/** Fits each bundler's own type, without needing the types of a peer that may be absent. */
/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- as said */
export type Plugin<Method extends string> = { name: string } & Record<Method, (host: any) => void>;
