import { ScreenHead } from '../ui/layout.tsx';
import { Audience } from './audience.tsx';
import { Controls } from './controls.tsx';
import { Feed } from './feed.tsx';
import { Positions } from './positions.tsx';
import { Price } from './price.tsx';
import { Summary } from './summary.tsx';

export function Dashboard() {
  return (
    <>
      <ScreenHead title="Dashboard" lead="An invented trading desk, drawn by three live queries.">
        <Controls />
      </ScreenHead>
      <div className="dashboard">
        <Summary />
        <Audience />
        <Price />
        <Positions />
        <Feed />
      </div>
    </>
  );
}
