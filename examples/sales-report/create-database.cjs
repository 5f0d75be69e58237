// Makes shop.db, which only a run that records needs.
const { join } = require('node:path');
const { Database } = require('node-sqlite3-wasm');

const database = new Database(join(__dirname, 'shop.db'));
database.exec(`
  DROP TABLE IF EXISTS customers; DROP TABLE IF EXISTS orders;
  CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT, password TEXT);
  CREATE TABLE orders (id INTEGER PRIMARY KEY, customer INTEGER, cents INTEGER, placed TEXT);
  INSERT INTO customers VALUES (1, 'Ada', 'hunter2'), (2, 'Grace', 'swordfish');
  INSERT INTO orders VALUES (1, 1, 1250, '2024-03-02'), (2, 2, 4000, '2024-03-09'),
    (3, 1, 750, '2024-03-30'), (4, 9, 100, '2024-04-01');
`);
database.close();
