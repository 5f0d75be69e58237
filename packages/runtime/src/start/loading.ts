// Takes in the modules that compiled code connects.
import { applyHeldBindings, releaseHeldBindings } from '../api/bindings';
import { undisturbed } from '../support/bookkeeping';
import { serveGuards } from '../calls/guards';
import type { LoadedModule } from '../calls/model';
import { activity } from '../calls/perform';
import { armGuards, armLoadedModule, disarmModule } from '../calls/rules';
import { hub } from '../support/meeting';
import { stampingMarks } from '../calls/marks';
import { listModule, prepareModule, rewire } from '../calls/loads';
import type { CompiledModule, GuardEntry } from '../protocol/hub';
import { checkExpectations } from '../targets/expectations';

/** A WeakRef would not do: it keeps its target until the running job ends, as in a loop of reloads. */
function retire(module: LoadedModule): void {
  module.sleep();
  disarmModule(module);
  releaseHeldBindings(module);
}

function finish(module: LoadedModule): void {
  module.isLoaded = true;
  if (module.isDormant) return;
  applyHeldBindings(module);
  armLoadedModule(module);
}

function takeIn(compiled: CompiledModule, isLatest: boolean): LoadedModule {
  const module = prepareModule(compiled);
  const surplus = listModule(module, isLatest);
  if (surplus) retire(surplus);
  serveGuards(module);
  module.handle.loaded = () => undisturbed(() => finish(module));
  armGuards(module);
  if (module.isLoaded) finish(module);
  return module;
}

function wake(compiled: CompiledModule, index = -1): GuardEntry {
  if (compiled.isDormant) {
    compiled.isDormant = false;
    undisturbed(() => rewire(takeIn(compiled, false)));
  }
  return (compiled as LoadedModule).gate(index);
}

export function serveModules(): void {
  hub.attach = (compiled) =>
    undisturbed(() => {
      activity.listener?.();
      checkExpectations(takeIn(compiled, true));
    });
  hub.wake = wake;
  hub.marks = stampingMarks(hub.marks);
  for (const compiled of hub.waiting.values()) hub.attach(compiled);
  hub.waiting.clear();
}
