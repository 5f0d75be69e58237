import { parse } from 'jsonc-parser';
import * as codec from '@jridgewell/sourcemap-codec';
import { Subject } from 'rxjs';

export const read = (text: string): unknown => parse(text);
export const pack = (): string => codec.encode([[[0]]]);
export const open = (): Subject<number> => new Subject();
export const lazily = (): unknown => require('rxjs').identity(1);
export const send = (subject: Subject<number>): void => subject.next(1);
export const listen = (subject: Subject<number>): unknown => subject.subscribe();
