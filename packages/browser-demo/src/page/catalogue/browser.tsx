import { Fragment, type ReactNode } from 'react';
import { hrefOf } from '../route.ts';
import { Await, Empty } from '../ui/states.tsx';
import type { Loaded } from '../use-load.ts';

export interface SectionProps {
  /** The name in the address. Without one, the first item is shown. */
  selected: string | undefined;
}

interface BrowserProps<T> extends SectionProps {
  /** In the plural, as it appears in the address. */
  section: string;
  items: Loaded<readonly T[]>;
  nameOf: (item: T) => string;
  /** Shown beside an item's name. */
  noteOf: (item: T) => ReactNode;
  children: (item: T) => ReactNode;
}

/** A list, beside the details of the item that is selected. */
export function Browser<T>({ section, items, selected, nameOf, noteOf, children }: BrowserProps<T>) {
  if (!items.value?.length) {
    return (
      <div className="panel">
        <Await loaded={items} what={`the ${section}`}>
          {() => (
            <Empty title={`No ${section}`}>Any that you create in the console will be listed here.</Empty>
          )}
        </Await>
      </div>
    );
  }

  const sorted = items.value.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));
  const current = selected === undefined ? sorted[0] : sorted.find((item) => nameOf(item) === selected);
  return (
    <div className="browser">
      <ul className="panel" aria-label={section}>
        {sorted.map((item) => (
          <li key={nameOf(item)}>
            <a href={hrefOf('Catalogue', section, nameOf(item))} aria-current={item === current}>
              <span>{nameOf(item)}</span>
              {noteOf(item)}
            </a>
          </li>
        ))}
      </ul>
      {current ? (
        <Fragment key={nameOf(current)}>{children(current)}</Fragment>
      ) : (
        <div className="panel">
          <Empty title="Not on the server">{selected} has been removed, or never was there.</Empty>
        </div>
      )}
    </div>
  );
}

/** Links to other items of the catalogue, or undefined for none. */
export function linksTo(section: string, names: readonly string[]): ReactNode {
  if (names.length === 0) return undefined;
  return names.map((name) => (
    <a key={name} className="link" href={hrefOf('Catalogue', section, name)}>
      {name}
    </a>
  ));
}
