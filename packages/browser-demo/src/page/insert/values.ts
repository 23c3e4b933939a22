// Turns JSON, and what is typed in a form, into the values that the client takes. The client checks them.
import { ValueError } from 'ksqlkit';
import { isInteger, isSafeNumber, LosslessNumber, parse } from 'lossless-json';
import { messageOf } from '../../message.ts';
import { partOf, type Shape } from './shape.ts';

function refuse(column: string, reason: string): never {
  throw new ValueError(column ? `${column}: ${reason}` : reason, { column });
}

function toNumber(digits: string, kind: string | undefined, column: string): unknown {
  if (kind === 'DECIMAL') return digits;
  const number = Number(digits);
  if (isSafeNumber(digits) || (kind === 'DOUBLE' && Number.isFinite(number) && number !== 0)) return number;
  const whole = digits.replace(/\.0+$/, '');
  return isInteger(whole) ? BigInt(whole) : refuse(column, `${digits} does not fit ${kind ?? 'here'}.`);
}

function toBytes(base64: string, column: string): Uint8Array {
  try {
    return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  } catch {
    return refuse(column, 'BYTES are written in base64, such as "aGk=".');
  }
}

function convert(value: unknown, shape: Shape | undefined, column: string): unknown {
  if (value instanceof LosslessNumber) return toNumber(value.value, shape?.kind, column);
  if (typeof value === 'string' && shape?.kind === 'BYTES') return toBytes(value, column);
  if (Array.isArray(value))
    return value.map((item, index) => convert(item, shape?.member, `${column}[${index}]`));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [
      name,
      convert(part, partOf(shape, name), column ? `${column}.${name}` : name),
    ]),
  );
}

/** `JSON.parse` would round a BIGINT or a DECIMAL before anything could check it. */
export function fromJson(json: string, shape: Shape, column = ''): unknown {
  let value;
  try {
    value = parse(json);
  } catch (error) {
    const message = messageOf(error);
    const there = json.slice(Number(/position (\d+)/.exec(message)?.[1] ?? json.length)).slice(0, 20);
    return refuse(column, `It is not valid JSON. ${message}${there ? `: ${there}` : '.'}`);
  }
  return convert(value, shape, column);
}

/** An empty field is NULL. Only a STRING keeps the spaces around it. */
export function fromField(typed: string, shape: Shape, column: string): unknown {
  const text = shape.kind === 'STRING' ? typed : typed.trim();
  if (text === '') return null;
  if (/^(ARRAY|MAP|STRUCT|BOOLEAN)$/.test(shape.kind)) return fromJson(text, shape, column);
  const isNumber = /^(INTEGER|DOUBLE)$/.test(shape.kind) && /^-?\d*\.?\d+(e[+-]?\d+)?$/i.test(text);
  return isNumber ? toNumber(text, shape.kind, column) : convert(text, shape, column);
}
