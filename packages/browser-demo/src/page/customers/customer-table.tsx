import { useLiveTable } from 'ksqlkit/react';
import { useState } from 'react';
import { queries, type Customer } from '../../queries.ts';
import { CITIES } from '../../setup.ts';
import { formatAmount, formatCount } from '../format.ts';
import { Icon } from '../ui/icon.tsx';
import { Scroller } from '../ui/layout.tsx';
import { LivePanel } from '../ui/live-panel.tsx';
import { Pager } from './pager.tsx';

const PAGE_SIZE = 12;

type Direction = 'asc' | 'desc';

/** `first` is the direction in which the first click sorts. */
const COLUMNS = [
  { name: 'ID', title: 'ID', first: 'asc', className: 'id wide' },
  { name: 'NAME', title: 'Name', first: 'asc', className: 'name' },
  { name: 'CITY', title: 'City', first: 'asc', className: 'wide' },
  { name: 'ORDERS', title: 'Orders', first: 'desc', className: 'number orders' },
  { name: 'TURNOVER', title: 'Turnover', first: 'desc', className: 'number turnover' },
] as const;

interface Settings {
  search: string;
  /** Empty for all cities. */
  city: string;
  sortBy: keyof Customer;
  direction: Direction;
  /** From 0. */
  page: number;
}

const INITIAL: Settings = { search: '', city: '', sortBy: 'ID', direction: 'asc', page: 0 };

export function CustomerTable() {
  const [settings, setSettings] = useState(INITIAL);
  const { search, city, sortBy, direction, page } = settings;
  /** A new filter or order goes back to the first page. */
  const change = (changes: Partial<Settings>) => setSettings({ ...settings, page: 0, ...changes });

  // A new view starts no query on ksqlDB, so it can change at every keystroke.
  const customers = useLiveTable(queries.customers(), {
    view: {
      where: { NAME: { contains: search.trim() || undefined }, CITY: city || undefined },
      orderBy: { [sortBy]: direction },
      limit: PAGE_SIZE,
      offset: page * PAGE_SIZE,
    },
  });

  const toolbar = (
    <div className="toolbar">
      <label className="search">
        <Icon name="search" />
        <input
          type="search"
          aria-label="Search by name"
          placeholder="Search by name"
          maxLength={100}
          value={search}
          onChange={(event) => change({ search: event.target.value })}
        />
      </label>
      <select aria-label="City" value={city} onChange={(event) => change({ city: event.target.value })}>
        <option value="">All cities</option>
        {CITIES.map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </div>
  );
  const footer = (
    <Pager
      page={page}
      pageSize={PAGE_SIZE}
      total={customers.total}
      onChange={(next) => change({ page: next })}
    />
  );
  return (
    <LivePanel
      title="All customers"
      hook="useLiveTable"
      query={customers}
      empty={search || city ? 'No customer matches' : 'No customers yet'}
      className="customer-table"
      toolbar={toolbar}
      footer={footer}
    >
      <Scroller label="Customers">
        <table>
          <thead>
            <tr>
              {COLUMNS.map((column) => (
                <SortHeader
                  key={column.name}
                  column={column}
                  direction={column.name === sortBy ? direction : undefined}
                  onSort={(next) => change({ sortBy: column.name, direction: next })}
                />
              ))}
            </tr>
          </thead>
          <tbody>
            {customers.rows.map((customer) => (
              <CustomerRow key={customer.ID} customer={customer} />
            ))}
          </tbody>
        </table>
      </Scroller>
    </LivePanel>
  );
}

interface SortHeaderProps {
  column: (typeof COLUMNS)[number];
  /** Undefined if the table is sorted by another column. */
  direction: Direction | undefined;
  onSort: (direction: Direction) => void;
}

function SortHeader({ column: { title, first, className }, direction, onSort }: SortHeaderProps) {
  const reversed = direction === 'asc' ? 'desc' : 'asc';
  return (
    <th className={className} aria-sort={direction && `${direction}ending`}>
      <button onClick={() => onSort(direction ? reversed : first)}>
        {title}
        <Icon name={direction ?? 'unsorted'} />
      </button>
    </th>
  );
}

function CustomerRow({ customer: { ID, NAME, CITY, ORDERS, TURNOVER } }: { customer: Customer }) {
  const [initialOrders] = useState(ORDERS);
  return (
    // The key makes a new element at each order, which starts the animation again.
    <tr key={ORDERS} className={ORDERS === initialOrders ? undefined : 'changed'}>
      <td className="wide muted">{ID}</td>
      <th scope="row">{NAME}</th>
      <td className="wide">{CITY}</td>
      <td className="number">{formatCount(ORDERS)}</td>
      <td className="number">{formatAmount(TURNOVER)}</td>
    </tr>
  );
}
