import { button, expect, expectUsable, go, panel, test } from './support.ts';

/** Finds and reads the cells in one step. `allInnerTexts` takes two, and rows can change places between them. */
const amounts = (scope, selector) =>
  scope.evaluate(
    (element, all) =>
      [...element.querySelectorAll(all)].map((cell) => Number(cell.textContent.replaceAll(',', ''))),
    selector,
  );

test('ranks, sorts, searches and pages a live table, by keyboard', async ({ page }) => {
  await go(page, 'Customers');
  const table = panel(page, 'All customers');
  const range = table.getByRole('navigation').getByRole('status');
  const ids = table.locator('tbody td:first-child');
  await expect(range).toHaveText('1–12 of 10,000');

  const leaders = () => amounts(panel(page, 'Top ten'), 'li .number');
  await expect.poll(leaders).toHaveLength(10);
  const top = await leaders();
  expect(top).toEqual(top.toSorted((a, b) => b - a));
  await expect.poll(leaders).not.toEqual(top);

  await button(table, 'Last page').press('Enter');
  await expect(ids).toHaveText(['9997', '9998', '9999', '10000']);
  await expect(button(table, 'Last page')).toBeFocused();

  await button(table, 'Turnover').press('Enter');
  await expect(range).toHaveText('1–12 of 10,000');
  await expect(table.locator('th[aria-sort="descending"]')).toHaveText('Turnover');
  const turnovers = () => amounts(table, 'tbody td:last-child');
  await expect.poll(async () => (await turnovers())[0]).toBeGreaterThanOrEqual(top[0]);
  const before = await turnovers();
  await expect.poll(turnovers).not.toEqual(before);
  await expect(button(table, 'Turnover')).toBeFocused();
  await expectUsable(page);

  await table.getByRole('searchbox').pressSequentially('ZO');
  // In Firefox, Playwright only simulates a letter that a US keyboard lacks, and a render can then undo it.
  await page.evaluate(() => document.execCommand('insertText', false, 'Ë'));
  await page.keyboard.type(' oak');
  await expect(range).toHaveText('1–10 of 10');
  await expect(table.locator('tbody th')).toHaveText(Array(10).fill(/^Zoë Oak/));
  await page.keyboard.type('%');
  await expect(table).toContainText('No customer matches');
});
