import type { Problem } from '../errors.ts';
import type { Values } from '../models/model.ts';
import { refuseCircles } from '../records/circles.ts';
import type { Feature } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow } from '../records/parts.ts';
import { addressOf, isLinkType, typeOfLink } from './menu-links.ts';
import { MENU } from './menu-model.ts';

function checkMenu({ label, type, link }: Values): Problem[] {
  if (!label) return [{ column: 'label', code: 'required', message: 'A menu needs a label or a name.' }];
  if (!isLinkType(type)) return [];
  if (!link) return [{ column: 'link', code: 'required', message: `A menu of type ${type} needs its link.` }];
  const message = 'The link must be a path, such as /jobs, or start with http:// or https://.';
  return addressOf(type, String(link)) ? [] : [{ column: 'link', code: 'invalid_link', message }];
}

export const MENUS: Feature = {
  models: [MENU],
  behaviours: {
    [MENU.name]: {
      derive(record, before) {
        follow(record, before, 'label', 'name');
        record.name ??= record.label;
        if (record.link) record.type ??= typeOfLink(String(record.link));
      },
      check: (_write, after) => (after ? checkMenu(after) : []),
      async afterWrite(tx, changes) {
        await refuseCircles(tx, MENU.name, changes);
        await renewCatalog(tx);
      },
    },
  },
};
