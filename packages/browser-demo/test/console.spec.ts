import {
  button,
  editor,
  expect,
  expectUsable,
  go,
  gridRows,
  panel,
  run,
  runToEnd,
  test,
  write,
} from './support.ts';

test('streams a query into the grid, and keeps its rows when stopped', async ({ page }) => {
  await go(page, 'Console');
  const results = panel(page, 'Results');
  await expect(results).toContainText('Nothing has run yet');
  await expect(editor(page).locator('.sql-keyword')).toHaveText(['SELECT', 'FROM', 'EMIT', 'CHANGES']);

  await page.getByLabel('From the beginning').check();
  await button(page, 'Run').click();
  await expect(results.getByRole('columnheader', { name: 'PRICE' })).toContainText('DECIMAL(10, 2)');
  await expect(results.getByText(/^([5-9]\d|[\d,]{3,}) rows$/)).toBeVisible();
  await button(page, 'Stop').click();
  await expect(results.getByRole('status')).toHaveText('Stopped');

  await expect(gridRows(page)).toHaveCount(40);
  await results.getByRole('group', { name: 'Rows' }).press('Home');
  await expect(gridRows(page).first()).toContainText('9007199254740993');
  await expectUsable(page);
});

test('runs each example', async ({ page, demo }) => {
  await go(page, 'Console');
  const outcomes = {
    'Look up a table': 'LAST_PRICE',
    'Watch a table': 'Deleted',
    Aggregate: 'HIGH',
    'Derive a stream': `${demo.prefix}LARGE_TRADES`,
    'Print a topic': 'rowtime:',
  };
  for (const [example, text] of Object.entries(outcomes)) {
    await button(page, example).click();
    await editor(page).press('ControlOrMeta+Enter');
    await expect(panel(page, 'Results').getByRole('table')).toContainText(text);
  }
  await runToEnd(page, 'show streams');
  await expect(gridRows(page).filter({ hasText: `${demo.prefix}LARGE_TRADES` })).toHaveCount(1);
  await runToEnd(page, `DESCRIBE ${demo.prefix}QUOTES;`);
  await expect(page.getByRole('group', { name: 'Reply' })).toContainText('"name": "QUOTED_AT"');
});

test('completes names, lets Tab out of the editor, and keeps its draft', async ({ page, demo }) => {
  await go(page, 'Console');
  async function complete(text, option) {
    // The names may still be loading.
    await expect(async () => {
      await write(page, text);
      await page.keyboard.press('Control+Space');
      await page.getByRole('option', { name: option }).click({ timeout: 3000 });
    }).toPass();
  }
  await complete(`SELECT * FROM ${demo.prefix}posi`, `${demo.prefix}POSITIONS`);
  await expect(editor(page)).toHaveText(`SELECT * FROM ${demo.prefix}POSITIONS`);
  await complete(`SELECT * FROM ${demo.prefix}POSITIONS WHERE last_p`, 'LAST_PRICE');
  await expect(editor(page)).toContainText('WHERE LAST_PRICE');
  await page.keyboard.press('Tab');
  await expect(button(page, 'Run')).toBeFocused();

  await go(page, 'Insert');
  await expect(editor(page)).toBeHidden();
  await go(page, 'Console');
  await expect(editor(page)).toContainText('WHERE LAST_PRICE');
});

test('shows an error at its line', async ({ page, demo }) => {
  const trades = `${demo.prefix}TRADES`;
  for (const [text, line, marked] of [
    [`-- A comment\nSELECT *\nFORM ${trades};`, 3, 'FORM'],
    [`\nSELECT id,\n  nope\nFROM ${trades} EMIT CHANGES;`, 3, 'nope'],
    ['SELECT *\nFROM nowhere_at_all;', 2, 'nowhere_at_all'],
    [`DEFINE a = '1';\n\nDROP STREAM\n  one two;`, 4, 'two'],
  ]) {
    await run(page, text);
    await expect(editor(page).locator('.cm-lintRange-error')).toHaveText(marked);
    await expect(page.getByRole('alert')).toContainText(`Error on line ${line}`);
  }
  await expect(gridRows(page)).toHaveText([/DEFINE a/]);
  await expectUsable(page);
});
