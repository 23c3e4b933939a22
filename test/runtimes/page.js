// The entry for browsers.
import * as ksqlkit from 'ksqlkit';
import { runAll } from './run-all.js';

const violations = [];
document.addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));
Object.assign(globalThis, { ksqlkit, runAll, violations });
