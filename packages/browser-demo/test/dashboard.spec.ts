import { button, expect, expectUsable, fact, panel, test } from './support.ts';

const received = async (page) =>
  Number((await fact(page, 'Trades received').innerText()).replaceAll(',', ''));
const states = (page) => page.locator('.dashboard .badge');
const FOUR_LIVE = Array(4).fill('Live');

test('moves, names its server, and remembers its theme', async ({ page, demo }) => {
  await expect(page.getByRole('banner')).toContainText(demo.upstream ?? 'In-memory server');
  await expect(states(page)).toHaveText(FOUR_LIVE);

  const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
  const drawn = await picture();
  await expect.poll(picture).not.toBe(drawn);
  await page.getByRole('radio', { name: 'KITE' }).check();
  await expect(page.getByRole('img', { name: /price of KITE/ })).toBeVisible();
  await expect(page.locator('.latest b')).toHaveText(/^\d{3}\.\d\d$/);

  // Of any two ids in a row, a JavaScript number would change one.
  const ids = panel(page, 'Latest trades').locator('tbody td:last-child');
  await expect(ids).toHaveCount(8);
  const [newest, before] = (await ids.allInnerTexts()).map(BigInt);
  expect([newest > 2n ** 53n, newest - before]).toEqual([true, 1n]);

  const seen = new Set();
  await expect
    .poll(async () => {
      const symbols = await panel(page, 'Open positions').locator('tbody th').allInnerTexts();
      for (const symbol of symbols) seen.add(symbol);
      return symbols.length > 0 && symbols.length < seen.size;
    }, 'a position disappears')
    .toBe(true);

  await expectUsable(page);
  await button(page, 'Use the dark theme').press('Enter');
  await page.reload();
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(14, 15, 21)');
});

test('recovers with no gap when the connection is cut', async ({ page }) => {
  await expect(states(page)).toHaveText(FOUR_LIVE);
  await expect(panel(page, 'Open positions').locator('tbody tr').first()).toBeVisible();
  // The page takes note itself, since a slow test could miss the outage.
  await fact(page, 'Connection').evaluate((element) => {
    const note = () => (window.outage ??= [element.textContent, document.querySelector('.bar') !== null]);
    new MutationObserver(note).observe(element, { subtree: true, childList: true, characterData: true });
  });

  await button(page, 'Cut the connection').click();
  await expect(fact(page, 'Reconnects')).toHaveText('1');
  await expect(states(page)).toHaveText(FOUR_LIVE);
  expect(await page.evaluate(() => window.outage)).toEqual(['Reconnecting', true]);
  const total = await received(page);
  await expect.poll(() => received(page)).toBeGreaterThan(total);
  await expect(fact(page, 'Gaps')).toHaveText('0');
});

test('a thousand more viewers cost ksqlDB no query', async ({ page }) => {
  await expect(states(page)).toHaveText(FOUR_LIVE);
  await expect(fact(page, 'Viewers')).toHaveText('2');
  await expect(fact(page, 'Queries on ksqlDB')).toHaveText('4');
  await button(page, 'Add 1,000 viewers').click();
  await expect(fact(page, 'Viewers')).toHaveText('1,002', { timeout: 120_000 });
  await expect(fact(page, 'Queries on ksqlDB')).toHaveText('4');
  await button(page, 'Remove them').click();
  await expect(fact(page, 'Viewers')).toHaveText('2');
});
