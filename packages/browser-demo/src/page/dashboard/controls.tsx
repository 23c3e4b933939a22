import { useState } from 'react';
import { cutConnection, setRate, setup } from '../demo.ts';
import { formatCount } from '../format.ts';
import { Choice } from '../ui/choice.tsx';
import { Icon } from '../ui/icon.tsx';
import { Failure } from '../ui/states.tsx';
import { useAction } from '../use-action.ts';

/** The server keeps its rate while another screen is shown, so this is kept outside the component. */
let lastRate = setup.rate;

export function Controls() {
  const [rate, showRate] = useState(lastRate);
  const { error, start } = useAction();

  function choose(next: number) {
    start(async () => {
      await setRate(next);
      showRate((lastRate = next));
    });
  }

  return (
    <>
      {setup.rates.length > 1 && (
        <Choice
          label="Trades a second"
          options={setup.rates}
          value={rate}
          format={(option) => `${formatCount(option)}/s`}
          onChange={choose}
        />
      )}
      <button aria-label="Cut the connection" onClick={() => start(cutConnection)}>
        <Icon name="cut" />
        <span>
          Cut<span className="wide"> the connection</span>
        </span>
      </button>
      {error !== undefined && <Failure title="That did not work" error={error} />}
    </>
  );
}
