import { button, expect, expectUsable, fact, go, panel, runToEnd, test } from './support.ts';

const choose = (page, name) => page.getByRole('list').getByRole('link', { name }).click();

test('lists streams, tables, topics and connectors', async ({ page, demo: { prefix, upstream } }) => {
  await go(page, 'Catalogue');
  await choose(page, `${prefix}TRADES`);
  const schema = page.getByRole('group', { name: 'Schema' });
  await expect(schema.getByRole('row', { name: 'SYMBOL' })).toHaveText('SYMBOL KeySTRING');
  await expect(schema.getByRole('row', { name: 'PRICE' })).toContainText('DECIMAL(10, 2)');
  await expectUsable(page);

  await go(page, 'Tables');
  await choose(page, `${prefix}POSITIONS`);
  await expect(fact(page, 'Written by')).toContainText(`CTAS_${prefix}POSITIONS`);
  await go(page, 'Topics');
  await expect(page.getByRole('row', { name: `${prefix}quotes` }).getByRole('cell')).toHaveText(['1', '1']);

  if (!upstream) {
    await go(page, 'Connectors');
    await expect(page.getByRole('main')).toContainText('The in-memory server has no Kafka Connect');
    return;
  }
  const name = `${prefix}SINK`;
  const config = `'connector.class'='FileStreamSinkConnector', 'topics'='${prefix.toLowerCase()}trades', 'file'='/dev/null'`;
  await runToEnd(page, `CREATE SINK CONNECTOR IF NOT EXISTS ${name} WITH (${config});`);
  try {
    await go(page, 'Catalogue');
    await go(page, 'Connectors');
    await choose(page, name);
    await expect(fact(page, 'Class')).toContainText('FileStreamSinkConnector');
    await expectUsable(page);
  } finally {
    await runToEnd(page, `DROP CONNECTOR IF EXISTS ${name};`);
  }
});

test('pauses, resumes and, once confirmed, terminates a query', async ({ page, demo: { prefix } }) => {
  const name = `${prefix}COPY`;
  await runToEnd(
    page,
    `CREATE STREAM IF NOT EXISTS ${name} WITH (KAFKA_TOPIC='${name}') AS SELECT * FROM ${prefix}TRADES;`,
  );
  await go(page, 'Catalogue');
  await choose(page, name);
  const id = await fact(page, 'Written by').innerText();
  await go(page, id);
  const query = panel(page, id);

  await button(query, 'Pause').click();
  await expect(query.locator('.badge')).toHaveText('Paused');
  await button(query, 'Resume').click();
  await expect(query.locator('.badge')).toHaveText('Running');

  await button(query, 'Terminate').press('Enter');
  const dialog = page.getByRole('dialog', { name: `Terminate ${id}?` });
  await expect(button(dialog, 'Cancel')).toBeFocused();
  await expectUsable(page);
  await page.keyboard.press('Enter');
  await button(page, 'Refresh').click();
  await expect(query.locator('.badge')).toHaveText('Running');

  await button(query, 'Terminate').click();
  await button(dialog, 'Terminate').click();
  await expect(page.getByText('Not on the server')).toBeVisible();
});
