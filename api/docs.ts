// The OpenAPI document, and Swagger UI to browse it. The console's build puts the page's files in place.

import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Response } from 'express';
import { z } from 'zod';
import { productVersion } from '../core/version.ts';
import { openApiDocument } from './openapi/document.ts';
import { type Route, route } from './route.ts';
import { freeObject } from './schemas/common.ts';

const FOLDER = join(import.meta.dirname, '../console/api-docs');

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

async function send(response: Response, file: string): Promise<void> {
  const bytes = await readFile(join(FOLDER, file));
  response.set('Content-Security-Policy', POLICY).type(extname(file)).send(bytes);
}

/** `allRoutes` is a function, because these routes are among them. */
export function docsRoutes(allRoutes: () => readonly Route[]): Route[] {
  let document: ReturnType<typeof openApiDocument> | undefined;
  return [
    route({
      method: 'get',
      path: '/api/openapi.json',
      operationId: 'getOpenApiDocument',
      summary: 'Describes every route in OpenAPI 3.1',
      open: true,
      answer: z.object({
        openapi: z.string(),
        info: z.object({ title: z.string(), version: z.string(), description: z.string() }),
        tags: z.array(z.object({ name: z.string(), description: z.string() })),
        paths: freeObject('As OpenAPI defines it.'),
        components: freeObject('As OpenAPI defines it.'),
      }),
      handle() {
        document ??= openApiDocument(allRoutes(), productVersion());
        return document;
      },
    }),
    route({
      method: 'get',
      path: '/api/docs',
      operationId: 'getDocsPage',
      summary: 'Shows the routes in a page on which they can be tried',
      open: true,
      answer: { description: 'The page.', mediaTypes: ['text/html'] },
      handle: ({ response }) => send(response, 'index.html'),
    }),
    route({
      method: 'get',
      path: '/api/docs/:file',
      operationId: 'getDocsPageFile',
      summary: 'Gives a script or a style sheet of that page',
      open: true,
      params: z.object({ file: z.enum(['start.js', 'swagger-ui-bundle.js', 'swagger-ui.css']) }),
      answer: { description: 'The file.', mediaTypes: ['text/javascript', 'text/css'] },
      handle: ({ params, response }) => send(response, params.file),
    }),
  ];
}
