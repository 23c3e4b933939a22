import { writeFileSync } from 'node:fs';
import {
  button,
  createStream,
  expect,
  expectUsable,
  fact,
  go,
  gridRows,
  panel,
  runToEnd,
  test,
} from './support.ts';

const MARKUP = '<img src=x onerror=alert(1)>';

async function insertInto(page, name) {
  await go(page, 'Insert');
  await page.getByRole('combobox', { name: 'Into' }).selectOption(name);
}

async function upload(page, bytes) {
  const path = test.info().outputPath('rows.jsonl');
  writeFileSync(path, bytes);
  await expect(page.getByLabel('JSON Lines')).toBeEnabled();
  await page.getByLabel('JSON Lines').setInputFiles(path);
}

test('writes a row from the form exactly, and shows it back as text', async ({ page, demo }) => {
  const name = `${demo.prefix}FORM`;
  const columns =
    'tag STRING KEY, big BIGINT, cost DECIMAL(20, 2), ok BOOLEAN, raw BYTES, many ARRAY<BIGINT>, spare INT';
  await createStream(page, name, columns);
  await insertInto(page, name);

  const form = panel(page, 'One row');
  const typed = {
    TAG: MARKUP,
    BIG: '9007199254740993',
    COST: '1.999',
    RAW: 'aGk=',
    MANY: '[9007199254740995]',
  };
  for (const [column, text] of Object.entries(typed))
    await form.getByLabel(new RegExp(`^${column}`)).fill(text);
  await form.getByLabel(/^OK/).selectOption('true');
  await button(form, 'Insert the row').click();
  await expect(form.getByRole('alert')).toContainText('COST: "1.999" does not fit DECIMAL(20, 2)');
  await expect(form.getByLabel('COST')).toHaveAttribute('aria-invalid', 'true');
  await expectUsable(page);

  await form.getByLabel('COST').fill('123456789012345678.91');
  await form.getByLabel('COST').press('Enter');
  await expect(form.getByRole('status')).toContainText('acknowledged');

  await runToEnd(page, `SELECT * FROM ${name};`);
  const cells = ['1', MARKUP, typed.BIG, '123456789012345678.91', 'true', typed.RAW, typed.MANY, 'NULL'];
  await expect(gridRows(page).getByRole('cell')).toHaveText(cells);
});

test('uploads a file, and names the line that is refused', async ({ page, demo }) => {
  const name = `${demo.prefix}FILE`;
  await createStream(page, name, 'id BIGINT KEY, cost DECIMAL(20, 2), note STRING');
  await insertInto(page, name);
  await expect(panel(page, 'One row').getByLabel('NOTE')).toBeVisible();

  const good = (id) => `{"id": ${id}, "cost": 123456789012345678.91, "note": "é😀"}`;
  const lines = [good(9007199254740993n), '', good(2), '  ', '{"id": 3, "cost": 0.001}', good(4)];
  await upload(page, Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le'));
  await expect(page.getByRole('alert')).toHaveText(
    /^Line 5 was refusedCOST: "0.001" does not fit .*Everything up to line 3 is written. Nothing else is written.$/,
  );
  await expect(fact(page, 'Acknowledged')).toHaveText('2 rows');
  await expect(fact(page, 'Route')).toHaveText('websocket');
  await expectUsable(page);

  await runToEnd(page, `SELECT * FROM ${name};`);
  await expect(gridRows(page)).toHaveText([
    ['1', '9007199254740993', '123456789012345678.91', 'é😀'].join(''),
    ['2', '2', '123456789012345678.91', 'é😀'].join(''),
  ]);

  await insertInto(page, `${demo.prefix}TRADES`);
  await button(page, 'Upload sample trades').click();
  await expect(panel(page, 'A file of rows').getByRole('status')).toHaveText('Wrote 2,000 rows');
  expect(await page.getByRole('progressbar').evaluate((bar) => bar.position)).toBe(1);
});
