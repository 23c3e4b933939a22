<script lang="ts">
  import { createClient } from 'ksqlkit';
  import { setKsql, useLiveTable } from 'ksqlkit/svelte';
  import { queries, type Schema } from './ksql-types';

  const ksql = createClient<Schema>({ url: '/ksql' });
  setKsql(ksql);

  let search = $state('');
  const totals = useLiveTable(queries.totals(), () => ({
    view: { where: { ACCOUNT: { contains: search } }, orderBy: { SPENT: 'desc' }, limit: 10 },
  }));

  let problem = $state('');
  async function buy() {
    problem = await ksql.insertInto('TRADES', { ACCOUNT: 'a-1', PRICE: '0.10' }).then(() => '', String);
  }
</script>

<h1>Totals</h1>
<p role="status">{totals.error?.message ?? (totals.state === 'open' ? 'Live' : 'Connecting…')}</p>
<input bind:value={search} type="search" aria-label="Account" placeholder="Find an account" />
<table>
  <caption>Top {totals.rows.length} of {totals.total}</caption>
  <thead>
    <tr>
      <th>Account</th>
      <th>Trades</th>
      <th>Spent</th>
    </tr>
  </thead>
  <tbody>
    {#each totals.rows as row (row.ACCOUNT)}
      <tr>
        <td>{row.ACCOUNT}</td>
        <td>{row.TRADES}</td>
        <td>{row.SPENT}</td>
      </tr>
    {/each}
  </tbody>
</table>
<button onclick={buy}>Buy for 0.10</button>
<p role="alert">{problem}</p>
