import { findAttachments } from '../files/attachment-model.ts';
import { idsOf } from '../models/model.ts';
import type { Change } from '../records/change.ts';
import type { Feature, Tx } from '../records/context.ts';
import { refusalFor } from '../records/refusals.ts';
import { quoted } from '../values/unreadable.ts';
import { THEME, THEME_IMAGES } from './theme-model.ts';

/** A theme's files are public, so a document that is attached by mistake must not become one. */
async function refuseOtherFiles(tx: Tx, changes: Change[]): Promise<void> {
  for (const column of THEME_IMAGES) {
    const ids = changes.flatMap(({ after }) => idsOf(after?.[column]));
    const files = ids.length > 0 ? await findAttachments(tx, ids) : [];
    const other = files.find(({ mimeType }) => !String(mimeType).startsWith('image/'));
    if (!other) continue;
    const message = `${quoted(String(other.name))} is no image. Use a file such as a PNG, a JPEG or an SVG.`;
    throw refusalFor([{ column, code: 'not_an_image', message }]);
  }
}

export const THEMES: Feature = { models: [THEME], behaviours: { [THEME.name]: { afterWrite: refuseOtherFiles } } };
