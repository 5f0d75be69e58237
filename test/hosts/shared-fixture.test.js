import { HOSTS } from '../support/hosts.cjs';
import { Project } from '../support/project.cjs';

test.each(HOSTS)('$name', ({ files, run, passed }) => {
  const { output, status } = run(new Project(files).copy('test/fixtures/shared').link());
  expect(output).toMatch(passed);
  expect(status).toBe(0);
});
