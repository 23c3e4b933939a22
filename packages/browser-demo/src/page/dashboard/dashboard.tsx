import { ScreenHead } from '../ui/layout.tsx';
import { Controls } from './controls.tsx';
import { Positions } from './positions.tsx';
import { Price } from './price.tsx';
import { Summary } from './summary.tsx';
import { Trades } from './trades.tsx';
import { Viewers } from './viewers.tsx';

export function Dashboard() {
  return (
    <>
      <ScreenHead title="Dashboard" lead="An invented trading desk, drawn by three live queries.">
        <Controls />
      </ScreenHead>
      <div className="dashboard">
        <Summary />
        <Viewers />
        <Price />
        <Positions />
        <Trades />
      </div>
    </>
  );
}
