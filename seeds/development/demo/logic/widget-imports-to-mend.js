const { records } = application;
const found = await records.find('ImportRecord', { open: { matchMode: '>', value: 0 } }, { sort: '-id', limit: 20 });
const imports = [];
// A preview that has been run for real is replaced by that run.
for (const each of found) if ((await records.count('ImportRecord', { commitOf: each.id })) === 0) imports.push(each);
if (imports.length === 0) return { data: 'No row is waiting.\n\n[Import a file](/import) or [see all jobs](/jobs).' };

// A file's name is anyone's text, and must not be read as Markdown.
const plain = (text) => text.replace(/[^\p{L}\p{N} ]/gu, (mark) => `&#${mark.codePointAt(0)};`);
const line = ({ id, fileName, model, open }) =>
  `- [${plain(fileName ?? model)}](/imports/${id}): ${open}&nbsp;${open === 1 ? 'row' : 'rows'}`;
return { data: imports.slice(0, 5).map(line).join('\n') };
