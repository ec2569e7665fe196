import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { detect } from './detecting.ts';

test.each([
  ['windows-1252', 'Müller'],
  ['windows-1252', 'Crème à l’ancienne – 5 €'],
  ['windows-1252', 'CONCEIÇÃO, Málaga, Århus, „Fuß“'],
  ['windows-1252', '20 m², Ø 8, 5 µm, 30°C'],
  ['windows-1250', 'Łódź, część żółta'],
  ['windows-1250', 'Žluťoučký kůň, Přerov'],
  ['windows-1251', 'Болт стальной'],
  ['windows-1251', 'ООО Ромашка'],
  ['windows-1253', 'Αθήνα, Θεσσαλονίκη'],
  ['windows-1254', 'Şişli, İstanbul, Çağrı'],
  ['windows-1255', 'ירושלים, תל אביב'],
  ['windows-1256', 'القاهرة, شركة النيل'],
  ['gb18030', '是'],
  ['gb18030', 'M8螺栓，深圳市'],
  ['gb18030', '咖啡'],
  ['gb18030', '不锈钢螺母'],
  ['euc-kr', '에스프레소 원두'],
  ['euc-kr', '커피 필터'],
  ['euc-kr', '서울특별시 강남구'],
  ['euc-kr', '김민준'],
  ['shift_jis', '東京'],
  ['shift_jis', 'ステンレスのボルト表'],
  ['utf-16le', '是 é'],
  ['utf-16be', '一 é'],
])('%s is detected from %j, with a warning', async (encoding, name) => {
  const { rows, warnings } = await detect(iconv.encode(`sku,name\nA,"${name}"\n`, encoding), { chunkSizes: [3] });
  expect(rows?.[1]).toEqual(['A', name]);
  expect(warnings).toEqual([expect.stringContaining(encoding.toUpperCase())]);
});

test('a byte late in the file counts', async () => {
  const { rows } = await detect(iconv.encode(`sku,name\n${'A,Bolt\n'.repeat(30_000)}Z,Straße`, 'cp1252'));
  expect(rows.at(-1)).toEqual(['Z', 'Straße']);
});

test('a header that matches decides between encodings', async () => {
  const { format } = await detect(iconv.encode('sku,č\nA,1', 'cp1250'), { fields: ['sku', 'č'] });
  expect(format.encoding).toBe('windows-1250');
});

const joined = (...parts) => Buffer.concat(parts.map(([text, encoding]) => iconv.encode(text, encoding)));

test.each([
  ['UTF-8', joined(['sku,name\nA,Müller\n', 'utf8'], ['B,Söhne\n', 'cp1252'])],
  ['UTF-8', joined(['sku,name\nA,北京市公司\n', 'utf8'], ['B,5\xa0kg\n', 'latin1'])],
  ['UTF-8', joined(['sku,name\nA,Müller\n', 'utf8'], ['B,Söhne Köln Zürich\n', 'cp1252'])],
  ['SHIFT_JIS', joined(['sku,name\nA,東京都のステンレスボルトと表示\n', 'sjis'], ['B,\x81\n', 'latin1'])],
])('%s with stray bytes is refused with their line', async (encoding, file) => {
  expect((await detect(file)).refusal).toContain(`Line 3 holds bytes that are not valid ${encoding}`);
});

test.each([
  ['cp1250', 'crčme'],
  ['Latin-1', 'é'],
  ['GBK', '喆'],
  ['cp932', 'ｱ①'],
  ['koi8-r', 'болт'],
  ['UTF-16LE', '是'],
])('the option %s is followed without a warning', async (encoding, name) => {
  expect(
    await detect(iconv.encode(`name\n${name}`, encoding), { options: { encoding }, chunkSizes: [1] }),
  ).toMatchObject({
    rows: [['name'], [name]],
    warnings: [],
  });
});

test('a byte-order mark wins over the option, and says so', async () => {
  expect(await detect('\ufeffname\né', { options: { encoding: 'cp1252' } })).toMatchObject({
    rows: [['name'], ['é']],
    warnings: [expect.stringContaining('byte-order mark')],
  });
});

test('a byte that the code page leaves unassigned is refused', async () => {
  const { refusal } = await detect(Buffer.from('name\n\x81', 'latin1'), { options: { encoding: 'cp1252' } });
  expect(refusal).toContain('Line 2');
});
