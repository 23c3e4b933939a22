import type { SourceDescription } from 'ksqlkit';
import { useKsql } from 'ksqlkit/react';
import { useState } from 'react';
import { TRADES } from '../demo.ts';
import { formatCount, plural } from '../format.ts';
import { Icon } from '../ui/icon.tsx';
import { Facts, Panel } from '../ui/layout.tsx';
import { Failure, Success } from '../ui/states.tsx';
import { sampleFile } from './sample.ts';
import { uploadFile, type Progress } from './upload-file.ts';

interface Job {
  file: File;
  target: string;
  progress: Progress;
  stop: () => void;
}

/** An upload carries on, and stays in view, if another `source` is chosen. */
export function Upload({ source }: { source: SourceDescription | undefined }) {
  const ksql = useKsql();
  const [job, setJob] = useState<Job>();
  const running = job?.progress.state === 'running';

  function start(file: File | undefined) {
    if (!file || !source || running) return;
    const controller = new AbortController();
    const stop = () => controller.abort();
    void uploadFile(ksql, source, file, controller.signal, (progress) =>
      setJob({ file, target: source.name, progress, stop }),
    );
  }

  return (
    <Panel title="A file of rows" aside={<code>streamInserts</code>}>
      <div className="stack">
        <label className="drop">
          <Icon name="Insert" />
          <strong>Choose a JSON Lines file, or drop it here</strong>
          <span>One object on each line. Numbers keep every digit, and BYTES are base64.</span>
          <input
            type="file"
            disabled={!source || running}
            onChange={({ currentTarget: input }) => {
              start(input.files?.[0]);
              // This lets the user choose the same file again after correcting it.
              input.value = '';
            }}
          />
        </label>
        {source?.name === TRADES && (
          <div className="spread">
            <span className="muted">No file at hand?</span>
            <button aria-disabled={running} onClick={() => start(sampleFile())}>
              Upload sample trades
            </button>
          </div>
        )}
        {job && <JobProgress job={job} />}
        {job && <Outcome progress={job.progress} />}
      </div>
    </Panel>
  );
}

function JobProgress({ job: { file, target, progress, stop } }: { job: Job }) {
  const { state, bytes, acknowledged, line, route } = progress;
  return (
    <>
      <div className="spread">
        <strong>
          {file.name} <span className="muted">into</span> {target}
        </strong>
        {state === 'running' && <button onClick={stop}>Stop</button>}
      </div>
      <progress aria-label="Share of the file that is written" value={bytes} max={file.size} />
      <Facts
        facts={{
          Acknowledged: plural(acknowledged, 'row'),
          'Up to line': formatCount(line),
          Route: route ?? '–',
        }}
      />
    </>
  );
}

function Outcome({ progress: { state, acknowledged, line, inDoubt, failure } }: { progress: Progress }) {
  if (state === 'running') return null;
  if (state === 'done')
    return <Success title={acknowledged ? `Wrote ${plural(acknowledged, 'row')}` : 'The file has no rows'} />;

  const account = (
    <p>
      {line > 0 && `Everything up to line ${formatCount(line)} is written. `}
      {inDoubt > 0
        ? `The next ${plural(inDoubt, 'row')} may be written.`
        : `Nothing ${line > 0 ? 'else ' : ''}is written.`}
    </p>
  );
  if (!failure) return <Success title="Stopped">{account}</Success>;
  const title = failure.line ? `Line ${formatCount(failure.line)} was refused` : 'The upload failed';
  return (
    <Failure title={title} error={failure.reason}>
      {account}
    </Failure>
  );
}
