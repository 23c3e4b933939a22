// The entry for browsers.
import * as ksqlkit from 'ksqlkit';
import { disposeAll } from './await-using.js';
import { runAll } from './run-all.js';

const violations = [];
document.addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));
Object.assign(globalThis, { ksqlkit, runAll, disposeAll, violations });
