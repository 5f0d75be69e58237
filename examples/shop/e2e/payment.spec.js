import { expect, test } from 'indirections/playwright';

test('a declined card', async ({ page, inServer }) => {
  const charge = await inServer(({ replace }) =>
    replace('src/payments.js:charge').mockRejectedValue(new Error('declined')),
  );
  await page.goto('/');
  await page.getByRole('button').click();
  await expect(page.getByRole('status')).toHaveText('Your card was declined.');
  expect(await charge.calls()).toMatchObject([{ args: [250] }]);
});

test('meanwhile another customer pays', async ({ page }) => {
  await page.goto('/');
  await page.getByRole('button').click();
  await expect(page.getByRole('status')).toHaveText('Paid. Your receipt is R-250.');
});
