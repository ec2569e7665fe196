const conditions = { open: { matchMode: '>', value: 0 } };
const imports = await application.records.find('ImportRecord', conditions, { sort: '-id', limit: 5 });
if (imports.length === 0) return { data: 'No row is waiting to be fixed.\n\n[Import a file](/import) or [see all jobs](/jobs).' };

// A file's name is anyone's text, and must not be read as Markdown.
const plain = (text) => text.replace(/[^\p{L}\p{N} ]/gu, (mark) => `&#${mark.codePointAt(0)};`);
const lines = imports.map(
  ({ id, fileName, model, open }) => `- [${plain(fileName ?? model)}](/imports/${id}): ${open} ${open === 1 ? 'row' : 'rows'}`,
);
return { data: lines.join('\n') };
