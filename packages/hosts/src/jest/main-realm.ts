// Under the Babel plugin alone nothing of ours is set up in Jest's main realm, so `jest-setup` loads this there.
import { hideGuardsFromV8 } from './v8-coverage';

hideGuardsFromV8();
