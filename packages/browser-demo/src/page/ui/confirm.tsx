import { useId, useRef, type ReactNode } from 'react';

interface ConfirmProps {
  /** The word on both buttons. */
  action: string;
  question: string;
  onConfirm: () => void;
  /** What will be lost. */
  children: ReactNode;
}

/** A button that asks before it destroys something. */
export function ConfirmButton({ action, question, onConfirm, children }: ConfirmProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  return (
    <>
      <button className="danger" onClick={() => dialog.current?.showModal()}>
        {action}
      </button>
      <dialog ref={dialog} aria-labelledby={id}>
        <h2 id={id}>{question}</h2>
        <p>{children}</p>
        <form method="dialog" className="controls">
          <button>Cancel</button>
          <button className="danger primary" onClick={onConfirm}>
            {action}
          </button>
        </form>
      </dialog>
    </>
  );
}
