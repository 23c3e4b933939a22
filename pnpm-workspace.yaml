packages:
  - packages/*
  - tools

# Makes the packages in tools/ reachable from the root.
shamefullyHoist: true

onlyBuiltDependencies:
  - esbuild
  - bun
  - deno
  - workerd
