// A worker that loads this bundle starts sooner and takes a third less memory than one that bundles for itself.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { writeNotices } from './notices.js';
import { root } from './run.js';

const { code } = await bundleWorkflowCode({
  workflowsPath: join(root, 'workflows/index.ts'),
  logger: new DefaultLogger('WARN'),
});
// The worker keeps the source map in memory, and needs only its positions.
const start = code.lastIndexOf('base64,') + 'base64,'.length;
const map = { ...JSON.parse(Buffer.from(code.slice(start), 'base64').toString()), sourcesContent: undefined };
const lean = code.slice(0, start) + Buffer.from(JSON.stringify(map)).toString('base64');
await writeFile(join(root, 'dist/workflow-bundle.js'), lean);
writeNotices('workflows', map.sources);
