import type { Feature } from '../records/context.ts';
import { attachRule } from './attach-rule.ts';
import { ATTACHMENT, ATTACHMENT_BEHAVIOUR } from './attachment-model.ts';

export const FILES: Feature = {
  models: [ATTACHMENT],
  behaviours: { [ATTACHMENT.name]: ATTACHMENT_BEHAVIOUR },
  behaviourFor: (_tx, model) => attachRule(model),
};
