// For a script that checks a table: it starts itself once for each row, so that rows run side by side.
import { runSideBySide } from './side-by-side.mjs';

/** `.ci/run` sets it. A repeat tries again what another row tries, on one more version or set-up. */
export const SKIPS_REPEATS = process.env.SKIP_REPEATS === '1';

/**
 * `check(row, prepared)` throws where the row fails. `prepare(rows)` runs once ahead of all rows, and
 * returns JSON. A pattern on the command line picks rows by their names.
 */
export async function checkRows({ title, rows, check, prepare = () => null }) {
  const { ROW_TO_CHECK } = process.env;
  if (ROW_TO_CHECK) {
    delete process.env.ROW_TO_CHECK;
    const { index, prepared } = JSON.parse(ROW_TO_CHECK);
    try {
      await check(rows[index], prepared);
    } catch (error) {
      console.log(error.message.slice(0, 12_000));
      process.exitCode = 1;
    }
    return;
  }
  const pattern = new RegExp(process.argv[2] ?? '');
  const wanted = rows.filter((row) => pattern.test(row.name) && !(SKIPS_REPEATS && row.isRepeat));
  const prepared = prepare(wanted);
  const failed = await runSideBySide(
    wanted.map((row) => ({
      name: row.name,
      command: process.execPath,
      args: [process.argv[1]],
      env: { ROW_TO_CHECK: JSON.stringify({ index: rows.indexOf(row), prepared }) },
    })),
  );
  console.log(`${title}: ${wanted.length - failed.length} passed, ${failed.length} failed`);
  process.exitCode = failed.length > 0 || wanted.length === 0 ? 1 : 0;
}
