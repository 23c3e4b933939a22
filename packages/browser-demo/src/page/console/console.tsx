import type { KsqlClient, SourceDescription } from 'ksqlkit';
import { useEffect, useRef, useState } from 'react';
import { Icon } from '../ui/icon.tsx';
import { ScreenHead } from '../ui/layout.tsx';
import { loadSourceNames, useLoad } from '../use-load.ts';
import { Editor, type EditorHandle } from './editor.tsx';
import { EXAMPLES } from './examples.ts';
import { Results } from './results.tsx';
import { useRun } from './use-run.ts';

/** Each takes a request, so on a large server only this many are offered for completion. */
const MAX_SOURCES = 100;
const SHORTCUT = navigator.userAgent.includes('Mac') ? '⌘ Enter' : 'Ctrl+Enter';

async function loadSources(ksql: KsqlClient, signal: AbortSignal): Promise<SourceDescription[]> {
  const names = (await loadSourceNames(ksql, signal)).slice(0, MAX_SOURCES);
  // One may have been dropped since it was listed.
  const outcomes = await Promise.allSettled(names.map((name) => ksql.describeSource(name, { signal })));
  return outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
}

export function Console() {
  const editor = useRef<EditorHandle>(null);
  const [text, setText] = useState<string>(EXAMPLES[0].text);
  const [ranText, setRanText] = useState<string>();
  const [fromBeginning, setFromBeginning] = useState(false);
  const { current, start, stop } = useRun();
  const { value: sources, reload } = useLoad(loadSources);
  const running = current?.state === 'running';

  const mayHaveChangedSources = !running && /\b(CREATE|ALTER|DROP)\b/i.test(ranText ?? '');
  useEffect(() => {
    if (mayHaveChangedSources) reload();
  }, [mayHaveChangedSources, reload]);

  function run(sql: string) {
    setRanText(sql);
    start(sql, fromBeginning);
  }

  return (
    <>
      <ScreenHead title="Console" lead="Run one query, or a script of statements." />
      <div className="stack">
        <section className="panel workbench" aria-label="Editor">
          <Examples current={text} onChoose={(example) => editor.current?.replace(example)} />
          <Editor
            ref={editor}
            initialText={EXAMPLES[0].text}
            sources={sources}
            problem={text === ranText ? current?.problem : undefined}
            onChange={setText}
            onRun={run}
          />
          <div className="controls run-bar">
            <button className={running ? undefined : 'primary'} onClick={running ? stop : () => run(text)}>
              <Icon name={running ? 'stop' : 'run'} />
              {running ? 'Stop' : 'Run'}
            </button>
            <kbd className="wide">{SHORTCUT} runs it</kbd>
            <label className="inline">
              <input
                type="checkbox"
                checked={fromBeginning}
                onChange={() => setFromBeginning(!fromBeginning)}
              />
              From the beginning
            </label>
          </div>
        </section>
        <Results run={current} />
      </div>
    </>
  );
}

function Examples({ current, onChoose }: { current: string; onChoose: (text: string) => void }) {
  return (
    <div className="examples" role="group" aria-label="Examples">
      {EXAMPLES.map(({ name, text }) => (
        <button key={name} className="quiet" aria-pressed={text === current} onClick={() => onChoose(text)}>
          {name}
        </button>
      ))}
    </div>
  );
}
