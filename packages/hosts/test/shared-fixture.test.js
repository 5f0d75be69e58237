import { HOSTS } from '../../../test/support/hosts.cjs';
import { Project } from '../../../test/support/project.cjs';

test.each(HOSTS)('$name', ({ files, run, passed }) => {
  const { output, status } = run(
    new Project(files).copy('packages/hosts/test/fixtures/shared').link(),
  );
  expect(output).toMatch(passed);
  expect(status).toBe(0);
});
