// One call across the edge: it is recorded into a list, or answered from that list.
import { quote } from '@indirections/runtime/for-all';
import { AGAIN } from '../file/format';
import { storeForMatching } from '../values/store';
import { Unstorable, type Stored } from '../values/stored';
import { failure, refuse, type Edge, type Request } from './edge';
import { Matcher, withoutIgnored } from './matcher';
import { callText, nearestTo } from './mismatch';
import type { RecordedCall } from './model';
import { play } from './play';
import { record } from './record';

const matchers = new WeakMap<RecordedCall[], Matcher>();

function whyMissing({ recording }: Edge, calls: RecordedCall[], id: string, args: Stored): string {
  const { name, file } = recording;
  const where = `${quote(name)} in ${quote(file.path)}`;
  const holder = calls === recording.calls ? file.holderOf(id, args, name) : undefined;
  const cached = holder
    ? `\nThe recording of ${quote(holder)} holds such a call. If a module keeps its answer, as with a token, only the first test to run makes it: clear that cache in beforeEach, or make the call in beforeAll, and ${AGAIN}.`
    : '';
  if (recording.calls.length === 0)
    return `was called, but there is no recording of ${where}, and this run writes none. Run the test without --ci, or with INDIRECTIONS_RECORD=new, and commit the file.${cached}`;
  return `is not in the recording of ${where}.\n${nearestTo(id, args, calls)}${cached}\nIf the call is right, ${AGAIN}. For an argument that varies, use \`ignore\` or \`match\`.`;
}

function answer(
  edge: Edge,
  calls: RecordedCall[],
  request: Request,
  args: Stored,
  pending: Promise<void>[],
): unknown {
  if (!matchers.has(calls)) matchers.set(calls, new Matcher(calls, edge.recording));
  const matcher = matchers.get(calls)!;
  const { id, label } = request;
  const missing = (): Error => {
    const key = matcher.asRecorded(args, edge.settings);
    return failure(
      `${callText(label, edge.recording.file.secrets.scrub(key, true))} ${whyMissing(edge, calls, id, key)}`,
    );
  };
  const playNow = (): unknown => {
    const recorded = matcher.take(id, args, edge.settings);
    if (recorded) return play(edge, request, recorded);
    if (request.isPromised) return Promise.reject(missing());
    throw missing();
  };
  if (pending.length === 0) return playNow();
  // The content of a Blob or a Request can only be read later.
  const whole = Promise.all(pending);
  if (calls.every((call) => call.id !== id || 'promise' in call)) return whole.then(playNow);
  const recorded = matcher.take(id, args, edge.settings);
  if (!recorded) throw missing();
  void whole.then(() => matcher.fits(recorded, args, edge.settings) || missing(), missing);
  return play(edge, request, recorded);
}

export function cross(edge: Edge, calls: RecordedCall[], request: Request): unknown {
  const { recording, settings } = edge;
  const pending: Promise<void>[] = [];
  let args: Stored;
  try {
    args = storeForMatching(request.key ?? request.args, pending, settings.keys);
  } catch (error) {
    throw error instanceof Unstorable ? refuse(edge, request.label, error) : error;
  }
  if (!recording.isRecording) return answer(edge, calls, request, args, pending);
  if (recording.isOver)
    return edge.side.inside(() => request.real(request.args.map((each) => edge.unwrap(each))));
  // Its outcome is filled in as it becomes known.
  const entry = { id: request.id, args } as RecordedCall;
  const leaveOut = (): void => void (entry.args = withoutIgnored(args, settings.ignore));
  leaveOut();
  calls.push(entry);
  return record(
    edge,
    request,
    entry,
    pending.length > 0 ? [Promise.all(pending).then(leaveOut, String)] : [],
  );
}
