// Views are loaded on demand, through this file.
export { compileView, type CompiledView, type ViewColumns } from './compile.ts';
export { ViewIndex } from './view-index.ts';
