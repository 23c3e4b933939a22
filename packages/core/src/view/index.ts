// Views are loaded on demand, through this file.
export { compileView, type CompiledView } from './compile.ts';
export { ViewIndex } from './view-index.ts';
