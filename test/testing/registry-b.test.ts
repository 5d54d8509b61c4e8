import { checkHalfOfRegistry } from './registry.js';

checkHalfOfRegistry(1);
