// Invented customers and their orders.
import { setTimeout as sleep } from 'node:timers/promises';
import { CITIES, CUSTOMER_COUNT } from '../setup.ts';
import { pick } from './market.ts';

const ORDER_MS = 100;

const words = (text: string) => text.split(' ');
const FIRST_NAMES = words(
  'Ada Amir Anika Bruno Carmen Chen Dara Diego Elif Emeka Farah Felix Greta Hana Hugo Imani Ines Ivan Jonas Kavya ' +
    'Kenji Lars Leila Luca Maya Mei Nadia Nils Noor Omar Priya Rafael Rosa Sana Sven Tariq Uma Vera Yusuf Zoë',
);
const SURNAME_STARTS = words(
  'Ash Black Brad Brook Clay Cran East Fair Glen Green Hart Hazel Kings Lang Mar New North Oak Red Rose Stan Thorn ' +
    'West Whit Win',
);
const SURNAME_ENDS = words('by croft dale field ford ham ley more ton wood');
/** 10,000 different names. */
const NAMES = FIRST_NAMES.flatMap((first) =>
  SURNAME_STARTS.flatMap((start) => SURNAME_ENDS.map((end) => `${first} ${start}${end}`)),
);
/** This prime does not divide the number of names, so stepping by it visits each name once, in a mixed order. */
const NAME_STEP = 3571;

/** The ids of the customers who place half of all orders, so that the top ten keeps changing. */
const FREQUENT = Array.from({ length: 20 }, (_, index) => (index + 1) ** 2);

function order(id: number, amount: number) {
  const name = NAMES[(id * NAME_STEP) % NAMES.length];
  return { id, name, city: CITIES[id % CITIES.length], amount: amount.toFixed(2) };
}

/** One order for each customer. */
export function firstOrders(): object[] {
  return Array.from({ length: CUSTOMER_COUNT }, (_, index) => {
    const id = index + 1;
    return order(id, FREQUENT.includes(id) ? 20_000 : 10 + Math.random() ** 3 * 15_000);
  });
}

/** Orders from random customers, until `signal` aborts. */
export async function* laterOrders(signal: AbortSignal) {
  while (!signal.aborted) {
    const id = Math.random() < 0.5 ? pick(FREQUENT) : 1 + Math.floor(Math.random() * CUSTOMER_COUNT);
    yield order(id, 10 + Math.random() ** 2 * 5000);
    await sleep(ORDER_MS);
  }
}
