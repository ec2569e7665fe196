/** The sections of the document, in order. A route is in the one whose `paths` match the most of its path. */
export const TAGS = [
  {
    name: 'Access',
    description: 'Login, passwords and API tokens',
    paths: /^\/api\/(login|logout|password|me|tokens)\b/,
  },
  { name: 'Imports', description: 'Upload a file, watch it, mend and retry its rows', paths: /^\/api\/imports\b/ },
  {
    name: 'Seed packages',
    description: 'Load many files in the order that they need',
    paths: /^\/api\/seed-packages\b/,
  },
  { name: 'Models', description: 'The models and their fields', paths: /^\/api\/models\b/ },
  { name: 'Records', description: "Read, search and write any model's records", paths: /^\/api\/(records|filters)\b/ },
  {
    name: 'Exports',
    description: 'Files that can be imported again',
    paths: /^\/api\/records\/:model\/(export|template|layout)$/,
  },
  { name: 'Files', description: 'Attachments', paths: /^\/api\/files\b/ },
  { name: 'Actions', description: 'Logic that people run on records', paths: /^\/api\/(actions|action-runs)\b/ },
  { name: 'Wizards', description: 'Forms of several steps', paths: /^\/api\/(wizards|wizard-runs)\b/ },
  { name: 'Messages', description: "The caller's inbox", paths: /^\/api\/messages\b/ },
  {
    name: 'Integrations',
    description: 'Webhooks in and out',
    paths: /^\/(api\/integrations|api\/deliveries|webhook)\b/,
  },
  {
    name: 'Forms',
    description: 'What a client needs to draw a form and to follow its edits',
    paths: /^\/api\/(forms|field-hooks|models\/:model\/form)\b/,
  },
  { name: 'Dashboards', description: 'Figures, tables and charts', paths: /^\/api\/dashboards\b/ },
  { name: 'Settings', description: 'Menus, themes and public settings', paths: /^\/api\/(menus|theme|public)\b/ },
  { name: 'Server', description: 'Health, metrics and this document', paths: /^\// },
];

export function tagOf(path: string): string {
  const matched = ({ paths }: { paths: RegExp }) => paths.exec(path)?.[0].length ?? 0;
  return TAGS.reduce((best, tag) => (matched(tag) > matched(best) ? tag : best)).name;
}
