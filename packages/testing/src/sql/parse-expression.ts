import { keyword, SCALARS } from '@ksqlkit/core/internal';
import { ApiError, UnsupportedError } from '../errors.ts';
import { fitsBits, parseDecimal } from '../values/numbers.ts';
import * as types from '../values/types.ts';
import { call, contains, fingerprint, FUNCTION_NAMES, type Expression } from './ast.ts';
import type { TokenCursor } from './token-cursor.ts';

const literal = (type: types.SqlType, value: types.Value): Expression => ({ kind: 'literal', type, value });

export function parseExpression(sql: TokenCursor): Expression {
  return chain(sql, ['OR'], () => chain(sql, ['AND'], negation));
}

function chain(sql: TokenCursor, operators: string[], operand: (sql: TokenCursor) => Expression): Expression {
  let left = operand(sql);
  for (let operator; (operator = sql.takeOneOf(operators));) left = call(operator, left, operand(sql));
  return left;
}

function negation(sql: TokenCursor): Expression {
  return sql.take('NOT') ? call('NOT', negation(sql)) : predicate(sql);
}

function predicate(sql: TokenCursor): Expression {
  const left = parseValue(sql);
  const operator = sql.takeOneOf(['=', '<>', '!=', '<', '<=', '>', '>=']);
  if (operator) return call(operator === '!=' ? '<>' : operator, left, parseValue(sql));
  const is = sql.take('IS');
  const negated = sql.take('NOT');
  let test: Expression;
  if (is) {
    sql.rejectUnsupported('DISTINCT');
    return sql.followedBy('NULL', call(negated ? 'IS NOT NULL' : 'IS NULL', left));
  } else if (sql.take('BETWEEN')) {
    test = call('BETWEEN', left, sql.followedBy('AND', parseValue(sql)), parseValue(sql));
  } else if (sql.take('IN', '(')) {
    test = sql.followedBy(')', {
      kind: 'call',
      name: 'IN',
      args: [left, ...sql.list(() => parseExpression(sql))],
    });
  } else if (sql.take('LIKE')) {
    test = call(
      'LIKE',
      left,
      parseValue(sql),
      literal(types.STRING, sql.take('ESCAPE') ? escapeCharacter(sql) : ''),
    );
  } else {
    return negated ? sql.fail() : left;
  }
  return negated ? call('NOT', test) : test;
}

function escapeCharacter(sql: TokenCursor): string {
  const text = sql.string();
  if (text.length === 1) return text;
  throw new ApiError(`ESCAPE takes one character, not '${text}'.`);
}

/** Parses an expression that has no comparison or logic outside brackets, as VALUES and GROUP BY require. */
export function parseValue(sql: TokenCursor): Expression {
  const result = chain(sql, ['+', '-'], () => chain(sql, ['*', '/', '%'], signed));
  sql.rejectUnsupported('||', '=>', 'AT TIME ZONE');
  return result;
}

function signed(sql: TokenCursor): Expression {
  if (sql.take('+')) return call('unary +', signed(sql));
  if (sql.take('-')) return sql.peek().kind === 'number' ? number(sql, '-') : call('unary -', signed(sql));
  let of = primary(sql);
  while (true) {
    sql.rejectUnsupported('-> *');
    if (sql.take('->')) of = { kind: 'field', of, name: sql.name() };
    else if (sql.take('[')) of = sql.followedBy(']', call('[]', of, parseValue(sql)));
    else return of;
  }
}

function number(sql: TokenCursor, sign: string): Expression {
  const token = sql.next();
  const text = sign + token.text;
  if (/e/i.test(text)) {
    if (Number.isFinite(Number(text))) return literal(types.DOUBLE, Number(text));
  } else if (text.includes('.')) {
    const [whole = '', { length: scale } = ''] = token.text.split('.');
    const precision = Math.max(whole.replace(/^0+/, '').length, 1) + scale;
    return literal(types.decimal(precision, scale), parseDecimal(text, scale));
  } else if (fitsBits(BigInt(text), 64)) {
    const value = BigInt(text);
    return fitsBits(value, 32) ? literal(types.INTEGER, Number(value)) : literal(types.BIGINT, value);
  }
  throw new ApiError(`Failed to prepare statement: ${sql.position(token)}: Invalid numeric literal: ${text}`);
}

function caseWhen(sql: TokenCursor): Expression {
  const test = sql.followedBy('THEN', parseExpression(sql));
  const ifTrue = parseExpression(sql);
  if (!sql.take('ELSE')) throw new UnsupportedError('A CASE with several WHENs or no ELSE');
  // In a pull query on a table, ksqlDB drops some of these.
  if (contains(test, (part) => part.kind === 'call' && part.name === 'NOT'))
    throw new UnsupportedError('NOT inside CASE');
  return call('CASE', test, ifTrue, sql.followedBy('END', parseExpression(sql)));
}

function primary(sql: TokenCursor): Expression {
  const expression = () => parseExpression(sql);
  if (sql.take('CASE', 'WHEN')) return caseWhen(sql);
  sql.rejectUnsupported('CASE', 'DISTINCT');
  if (sql.peek().kind === 'number') return number(sql, '');
  if (sql.peek().kind === 'string') return literal(types.STRING, sql.string());
  if (sql.take('NULL')) return literal(types.NULL, null);
  if (sql.sees('TRUE') || sql.sees('FALSE')) return literal(types.BOOLEAN, keyword(sql.next()) === 'TRUE');
  if (sql.take('(')) return sql.followedBy(')', expression());
  if (sql.take('CAST', '(')) {
    return sql.followedBy(')', {
      kind: 'cast',
      of: sql.followedBy('AS', expression()),
      type: parseType(sql),
    });
  }
  if (sql.take('ARRAY', '[')) return { kind: 'call', name: 'ARRAY', args: sql.listUntil(']', expression) };
  if (sql.take('MAP', '(')) {
    const pairs = sql.listUntil(')', () => [sql.followedBy(':=', expression()), expression()]);
    if (new Set(pairs.map(([key]) => fingerprint(key))).size < pairs.length)
      throw new ApiError('A MAP has the same key twice.');
    return { kind: 'call', name: 'MAP', args: pairs.flat() };
  }
  if (sql.take('STRUCT', '(')) {
    const fields = sql.listUntil(')', () => ({
      name: sql.followedBy(':=', sql.name()),
      value: expression(),
    }));
    return { kind: 'struct', fields };
  }
  const name = sql.name();
  // Check the name first. The arguments may be lambdas or time units, which would be reported as syntax errors.
  if (sql.sees('(') && !FUNCTION_NAMES.has(name)) throw new UnsupportedError(`The function ${name}`);
  if (sql.take('(', '*', ')')) return call(name);
  if (sql.take('(')) return { kind: 'call', name, args: sql.listUntil(')', expression) };
  return sql.take('.') ? { kind: 'column', qualifier: name, name: sql.name() } : { kind: 'column', name };
}

export function parseType(sql: TokenCursor): types.SqlType {
  const type = plainType(sql);
  if (sql.sees('ARRAY')) throw new UnsupportedError('ARRAY after its item type');
  if (sql.sees('(')) throw new UnsupportedError(`${type.text} with a parameter`);
  return type;
}

function plainType(sql: TokenCursor): types.SqlType {
  if (sql.peek().kind === 'quoted') throw new UnsupportedError('A type name in quotes');
  if (sql.take('ARRAY', '<')) return sql.followedBy('>', types.arrayOf(parseType(sql)));
  if (sql.take('MAP', '<'))
    return sql.followedBy('>', types.mapOf(sql.followedBy(',', parseType(sql)), parseType(sql)));
  if (sql.take('STRUCT', '<')) {
    return types.structOf(sql.listUntil('>', () => ({ name: sql.name(), type: parseType(sql) })));
  }
  if (sql.take('DECIMAL', '(')) {
    const [precision, scale] = [sql.followedBy(',', sql.integer()), sql.followedBy(')', sql.integer())];
    if (precision < 1 || scale > precision)
      throw new ApiError('A DECIMAL needs a precision of at least 1, and of at least its scale.');
    if (precision > 1000) throw new UnsupportedError('A DECIMAL of over 1,000 digits');
    return types.decimal(precision, scale);
  }
  if (sql.take('INT')) return types.INTEGER;
  if (sql.take('VARCHAR')) return types.STRING;
  const kind = sql.takeOneOf(SCALARS);
  if (!kind) throw new ApiError(`There is no type ${sql.name()}.`);
  return types.scalar(kind);
}
