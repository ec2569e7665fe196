import { refuseCircles } from '../records/circles.ts';
import type { Feature } from '../records/context.ts';
import { CONFIG_MODEL } from './configs.ts';

export const CONFIG: Feature = {
  models: [CONFIG_MODEL],
  behaviours: {
    [CONFIG_MODEL.name]: {
      derive(record) {
        record.key ??= record.name;
        record.name ??= record.key;
      },
      afterWrite: (tx, changes) => refuseCircles(tx, CONFIG_MODEL.name, changes),
    },
  },
};
