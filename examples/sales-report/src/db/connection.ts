import { join } from 'node:path';
import { Database } from 'node-sqlite3-wasm';

export function query<Row>(sql: string, ...values: (string | number)[]): Row[] {
  const database = new Database(join(__dirname, '../../shop.db'), { fileMustExist: true });
  try {
    return database.all(sql, values) as Row[];
  } finally {
    database.close();
  }
}
