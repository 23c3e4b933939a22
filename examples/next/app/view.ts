import type { View } from 'ksqlkit';
import type { TotalsRow } from './ksql-types';

/** The server's render and the live table use the same view, so that they show the same rows. */
export const view: View<TotalsRow> = { orderBy: { SPENT: 'desc' }, limit: 10 };
