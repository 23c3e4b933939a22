import { useId } from 'react';

interface ChoiceProps<T> {
  label: string;
  options: readonly T[];
  value: T;
  format?: (option: T) => string;
  onChange: (option: T) => void;
}

/** A segmented control. It is made of radio buttons, so the arrow keys work. */
export function Choice<T extends string | number>(props: ChoiceProps<T>) {
  const { label, options, value, format = String, onChange } = props;
  const name = useId();
  return (
    <div className="choice" role="radiogroup" aria-label={label}>
      {options.map((option) => (
        <label key={option}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          {format(option)}
        </label>
      ))}
    </div>
  );
}
