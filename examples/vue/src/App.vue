<script setup lang="ts">
import { useKsql, useLiveTable } from 'ksqlkit/vue';
import { ref } from 'vue';
import { queries, type Schema } from './ksql-types';

const search = ref('');
const { rows, total, state, error } = useLiveTable(queries.totals(), () => ({
  view: { where: { ACCOUNT: { contains: search.value } }, orderBy: { SPENT: 'desc' }, limit: 10 },
}));

const ksql = useKsql<Schema>();
const problem = ref('');
async function buy() {
  problem.value = await ksql.insertInto('TRADES', { ACCOUNT: 'a-1', PRICE: '0.10' }).then(() => '', String);
}
</script>

<template>
  <h1>Totals</h1>
  <p role="status">{{ error?.message ?? (state === 'open' ? 'Live' : 'Connecting…') }}</p>
  <input v-model="search" type="search" aria-label="Account" placeholder="Find an account" />
  <table>
    <caption>
      Top
      {{
        rows.length
      }}
      of
      {{
        total
      }}
    </caption>
    <thead>
      <tr>
        <th>Account</th>
        <th>Trades</th>
        <th>Spent</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="row in rows" :key="row.ACCOUNT">
        <td>{{ row.ACCOUNT }}</td>
        <td>{{ row.TRADES }}</td>
        <td>{{ row.SPENT }}</td>
      </tr>
    </tbody>
  </table>
  <button @click="buy">Buy for 0.10</button>
  <p role="alert">{{ problem }}</p>
</template>
