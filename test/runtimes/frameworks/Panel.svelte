<script>
  import * as hooks from 'ksqlkit/svelte';
  import { untrack } from 'svelte';
  import { optionsOf, queryOf, textOf } from './panel.js';

  const { panel } = $props();
  const hook = hooks[untrack(() => panel.hook)];
  const result = hook(
    () => queryOf(panel),
    () => optionsOf(panel),
  );
  const ksql = hooks.useKsql();
</script>

<p id={panel.id}>{textOf(panel.id, result, ksql)}</p>
