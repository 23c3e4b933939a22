packages:
  - packages/*

onlyBuiltDependencies:
  - esbuild
  - bun
  - deno
  - workerd
