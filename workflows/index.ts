export { actionWorkflow } from './action.ts';
export { importWorkflow } from './import.ts';
export { outgoingWorkflow } from './outgoing.ts';
export { seedsWorkflow } from './seeds.ts';
export { wizardWorkflow } from './wizard.ts';
