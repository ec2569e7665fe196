export { importWorkflow } from './import.ts';
export { seedsWorkflow } from './seeds.ts';
