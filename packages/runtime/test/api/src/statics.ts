export const log: string[] = [];
export class Registry {
  static size = log.push('field');
  static create = (): string => 'made';
  static {
    log.push('block');
  }
}
