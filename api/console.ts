// Serves the built console. Its views are routes of the page, so any other path outside the API gets that page.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import express, { type Router } from 'express';

const FOLDER = join(import.meta.dirname, '../console');
const NOT_A_VIEW = /^\/(api|webhook|assets|healthz|metrics)(\/|$)/;

/** antd and the editor make style elements as they go, and those carry the nonce. */
function policyWith(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

export function consoleRouter(): Router {
  const router = express.Router();
  // An asset's name holds a hash of its content.
  const setHeaders = (response: express.Response) =>
    response.set('Cache-Control', 'public, max-age=31536000, immutable');
  router.use('/assets', express.static(join(FOLDER, 'assets'), { index: false, redirect: false, setHeaders }));
  router.use(async (request, response, next) => {
    if (!['GET', 'HEAD'].includes(request.method) || NOT_A_VIEW.test(request.path)) return next();
    const nonce = randomBytes(16).toString('base64');
    const page = await readFile(join(FOLDER, 'index.html'), 'utf8');
    response.set('Content-Security-Policy', policyWith(nonce)).type('html').send(page.replace('STYLE_NONCE', nonce));
  });
  return router;
}
