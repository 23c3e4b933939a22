import { useState } from 'react';
import { TRADES } from '../demo.ts';
import { Panel, ScreenHead } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { loadSourceNames, useLoad, useSource } from '../use-load.ts';
import { RowForm } from './row-form.tsx';
import { Upload } from './upload.tsx';

export function Insert() {
  const [target, setTarget] = useState(TRADES);
  const { value: targets = [] } = useLoad(loadSourceNames);
  const source = useSource(target);
  return (
    <>
      <ScreenHead title="Insert" lead="Every row is checked against the schema before it is sent.">
        <label className="inline">
          Into
          <select value={target} onChange={(event) => setTarget(event.target.value)}>
            {[...new Set([target, ...targets])].sort().map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      </ScreenHead>
      <div className="halves">
        <Panel title="One row" aside={<code>insertInto</code>}>
          <Await loaded={source} what="the schema">
            {(description) => <RowForm key={description.name} source={description} />}
          </Await>
        </Panel>
        <Upload source={source.value} />
      </div>
    </>
  );
}
