<script>
  import { setKsql } from 'ksqlkit/svelte';
  import { untrack } from 'svelte';
  import Panel from './Panel.svelte';

  const { initial } = $props();
  let app = $state(untrack(() => initial));
  export const update = (next) => (app = next);
  setKsql(() => app.client);
</script>

{#each app.panels as panel (panel.id)}
  <!-- The prop is undefined once the panel is removed, so a hook that read it then would throw. -->
  <Panel panel={app.panels.find(({ id }) => id === panel.id)} />
{/each}
