import { autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, EditorState, type Text } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import type { SourceDescription } from 'ksqlkit';
import { useEffect, useEffectEvent, useImperativeHandle, useRef, type Ref } from 'react';
import { completion, highlighting } from './language.ts';
import type { Problem } from './problem.ts';

export interface EditorHandle {
  /** Replaces the whole text. It can be undone. */
  replace(text: string): void;
}

interface EditorProps {
  ref: Ref<EditorHandle>;
  initialText: string;
  sources: readonly SourceDescription[] | undefined;
  problem: Problem | undefined;
  onChange: (text: string) => void;
  onRun: (text: string) => void;
}

const names = new Compartment();

const basics = [
  // Tab is not bound, so that it moves the focus out of the editor.
  keymap.of([...defaultKeymap, ...historyKeymap]),
  history(),
  lineNumbers(),
  placeholder('Write a query or a statement, or choose an example.'),
  highlighting,
  autocompletion({ icons: false }),
  names.of([]),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ 'aria-label': 'SQL', tabindex: '0' }),
  EditorView.cspNonce.of(document.querySelector('script')?.nonce ?? ''),
];

/** The editor owns its text. If it were a prop, a slow render could overwrite what was typed meanwhile. */
export function Editor({ ref, initialText, sources, problem, onChange, onRun }: EditorProps) {
  const box = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const changed = useEffectEvent(onChange);
  const run = useEffectEvent(({ state }: EditorView) => {
    onRun(state.doc.toString());
    return true;
  });

  useEffect(() => {
    const extensions = [
      keymap.of([{ key: 'Mod-Enter', run: (view) => run(view) }]),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && changed(state.doc.toString())),
      basics,
    ];
    // When its screen is shown again, the text and its history are as they were left.
    const state = editor.current?.state ?? EditorState.create({ doc: initialText, extensions });
    const view = (editor.current = new EditorView({ state, parent: box.current as HTMLElement }));
    return () => view.destroy();
  }, [initialText]);

  useImperativeHandle(ref, () => ({
    replace: (insert) =>
      editor.current?.dispatch({ changes: { from: 0, to: editor.current.state.doc.length, insert } }),
  }));

  useEffect(() => {
    editor.current?.dispatch({ effects: names.reconfigure(completion(sources ?? [])) });
  }, [sources]);

  useEffect(() => {
    const view = editor.current;
    view?.dispatch(setDiagnostics(view.state, problem ? underline(view.state.doc, problem) : []));
  }, [problem]);

  return <div ref={box} className="editor" />;
}

/** Marks the word at a problem's position, or its whole line. */
function underline(doc: Text, { line, column, message }: Problem) {
  if (!line || line > doc.lines) return [];
  const { from: start, to: end, text } = doc.line(line);
  const word = column ? /^(\w+|\S)/.exec(text.slice(column - 1))?.[0] : undefined;
  const from = column && word ? start + column - 1 : start;
  return [{ from, to: word ? from + word.length : end, message, severity: 'error' as const }];
}
