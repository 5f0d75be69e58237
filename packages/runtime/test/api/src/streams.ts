import * as rxjs from 'rxjs';
import { Subject } from 'rxjs';

export const same = (value: unknown): unknown => rxjs.identity(value);
export const send = (): unknown => new Subject().next(1);
