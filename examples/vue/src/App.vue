<script setup lang="ts">
import { useKsql, useLiveTable } from 'ksqlkit/vue';
import { computed, ref } from 'vue';
import { queries, type Schema } from './ksql-types';

const { rows, state, error } = useLiveTable(queries.totals());
const sorted = computed(() => rows.value.toSorted((a, b) => a.ACCOUNT.localeCompare(b.ACCOUNT)));

const ksql = useKsql<Schema>();
const problem = ref('');
async function buy() {
  problem.value = await ksql.insertInto('TRADES', { ACCOUNT: 'a-1', PRICE: '0.10' }).then(() => '', String);
}
</script>

<template>
  <h1>Totals</h1>
  <p role="status">{{ error?.message ?? (state === 'open' ? 'Live' : 'Connecting…') }}</p>
  <table>
    <thead>
      <tr>
        <th>Account</th>
        <th>Trades</th>
        <th>Spent</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="row in sorted" :key="row.ACCOUNT">
        <td>{{ row.ACCOUNT }}</td>
        <td>{{ row.TRADES }}</td>
        <td>{{ row.SPENT }}</td>
      </tr>
    </tbody>
  </table>
  <button @click="buy">Buy for 0.10</button>
  <p role="alert">{{ problem }}</p>
</template>
