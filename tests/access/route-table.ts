const intruder = { tenant: '{tenant}', username: 'admin', password: 'not-the-password' };

/**
 * For each route: its status for an anonymous caller, a user with no rights and another tenant's admin; then the
 * path and the body that aim it at the first tenant. `{name}` is one of the `targets` in routes.test.ts.
 */
// biome-ignore format: one line for each route
export const ROUTE_TABLE = {
  'GET /healthz': [200, 200, 200],
  'POST /api/login': [401, 401, 401, '/api/login', intruder],
  'POST /api/logout': [401, 204, 204],
  'POST /api/password': [401, 401, 401, '/api/password', { ...intruder, newPassword: 'a-password-of-mine' }],
  'GET /api/me': [401, 200, 200],
  'POST /api/tokens': [401, 201, 201, '/api/tokens', { name: 'mine' }],
  'GET /api/tokens': [401, 200, 200, '/api/tokens?user={user}'],
  'DELETE /api/tokens/:id': [401, 404, 404, '/api/tokens/{token}'],
  'GET /api/records/:model': [401, 403, 200, '/api/records/Case'],
  'POST /api/records/:model': [401, 403, 201, '/api/records/Case', { name: 'mine' }],
  'POST /api/records/:model/search': [401, 403, 200, '/api/records/Case/search', { conditions: {} }],
  'GET /api/records/:model/:id': [401, 403, 404, '/api/records/Case/{record}'],
  'PATCH /api/records/:model/:id': [401, 403, 404, '/api/records/Case/{record}', { name: 'mine' }],
  'DELETE /api/records/:model/:id': [401, 403, 404, '/api/records/Case/{record}'],
  'GET /api/filters': [401, 403, 200, '/api/filters?model=Case'],
  'POST /api/filters': [401, 403, 201, '/api/filters', { model: 'Case', name: 'mine', conditions: {} }],
  'PATCH /api/filters/:id': [401, 404, 404, '/api/filters/{filter}', { label: 'mine' }],
  'DELETE /api/filters/:id': [401, 404, 404, '/api/filters/{filter}'],
  'POST /api/files': [401, 403, 201, '/api/files?name=mine.txt', 'mine'],
  'GET /api/files/:id': [401, 404, 404, '/api/files/{file}'],
  'POST /api/seed-packages': [401, 403, 422, '/api/seed-packages', 'no zip'],
  'POST /api/seed-packages/reload': [401, 403, 409],
  'GET /api/seed-packages': [401, 403, 200],
  'GET /api/seed-packages/:id': [401, 403, 404, '/api/seed-packages/1'],
  'POST /api/imports': [401, 403, 202, '/api/imports?model=Case', 'name\nmine\n'],
  'GET /api/imports': [401, 200, 200],
  'GET /api/imports/:id': [401, 404, 404, '/api/imports/{import}'],
  'GET /api/imports/:id/events': [401, 404, 404, '/api/imports/{import}/events'],
  'GET /api/imports/:id/rows': [401, 404, 404, '/api/imports/{import}/rows'],
  'GET /api/imports/:id/ids': [401, 404, 404, '/api/imports/{import}/ids?outcome=created'],
  'GET /api/imports/:id/failed.csv': [401, 404, 404, '/api/imports/{import}/failed.csv'],
  'POST /api/imports/:id/retry': [401, 404, 404, '/api/imports/{import}/retry', {}],
  'POST /api/imports/:id/commit': [401, 404, 404, '/api/imports/{import}/commit'],
  'POST /api/imports/:id/undo': [401, 404, 404, '/api/imports/{import}/undo'],
  'POST /api/imports/:id/pause': [401, 404, 404, '/api/imports/{import}/pause'],
  'POST /api/imports/:id/resume': [401, 404, 404, '/api/imports/{import}/resume'],
  'POST /api/imports/:id/cancel': [401, 404, 404, '/api/imports/{import}/cancel'],
};
