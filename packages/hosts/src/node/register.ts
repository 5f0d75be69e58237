// `node --import indirections/register`
import { register } from './install';

register();
