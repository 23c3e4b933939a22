import { autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, type Text } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import type { SourceDescription } from 'ksqlkit';
import { useEffect, useEffectEvent, useRef } from 'react';
import { completion, highlighting } from './language.ts';
import type { Problem } from './problem.ts';

interface EditorProps {
  text: string;
  sources: readonly SourceDescription[] | undefined;
  problem: Problem | undefined;
  onChange: (text: string) => void;
  onRun: () => void;
}

const names = new Compartment();

export function Editor({ text, sources, problem, onChange, onRun }: EditorProps) {
  const box = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const changed = useEffectEvent(onChange);
  const run = useEffectEvent(onRun);

  const create = useEffectEvent(
    (parent: HTMLElement) =>
      new EditorView({
        parent,
        doc: text,
        extensions: [
          // Tab is left alone, so that it leads out of the editor.
          keymap.of([{ key: 'Mod-Enter', run: () => (run(), true) }, ...defaultKeymap, ...historyKeymap]),
          history(),
          lineNumbers(),
          placeholder('Write a query or a statement, or choose an example.'),
          highlighting,
          autocompletion({ icons: false }),
          names.of([]),
          EditorView.lineWrapping,
          EditorView.contentAttributes.of({ 'aria-label': 'SQL', tabindex: '0' }),
          EditorView.cspNonce.of(document.querySelector('script')?.nonce ?? ''),
          EditorView.updateListener.of(
            ({ docChanged, state }) => docChanged && changed(state.doc.toString()),
          ),
        ],
      }),
  );

  useEffect(() => {
    const view = (editor.current = create(box.current as HTMLElement));
    return () => view.destroy();
  }, []);

  useEffect(() => {
    editor.current?.dispatch({ effects: names.reconfigure(completion(sources ?? [])) });
  }, [sources]);

  useEffect(() => {
    const view = editor.current;
    if (view && text !== view.state.doc.toString())
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
  }, [text]);

  useEffect(() => {
    const view = editor.current;
    view?.dispatch(setDiagnostics(view.state, problem ? underline(view.state.doc, problem) : []));
  }, [problem]);

  return <div ref={box} className="editor" />;
}

/** Marks the word at a problem's place, or its whole line. */
function underline(doc: Text, { line, column, message }: Problem) {
  if (!line || line > doc.lines) return [];
  const { from: start, to: end, text } = doc.line(line);
  const word = column ? /^(\w+|\S)/.exec(text.slice(column - 1))?.[0] : undefined;
  const from = column && word ? start + column - 1 : start;
  return [{ from, to: word ? from + word.length : end, message, severity: 'error' as const }];
}
