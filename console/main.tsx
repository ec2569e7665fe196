import './shell/style-nonce.ts';
import './shell/console.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter, RouterProvider } from 'react-router';
import { Nested } from './fields/nested.ts';
import { NESTED_VIEWS } from './forms/nested-views.tsx';
import { queries } from './http/queries.ts';
import { Themed } from './shell/theme.tsx';
import { VIEWS } from './shell/views.tsx';

createRoot(document.getElementById('root') as HTMLElement).render(
  <QueryClientProvider client={queries}>
    <Themed>
      <Nested value={NESTED_VIEWS}>
        <RouterProvider router={createBrowserRouter(VIEWS)} />
      </Nested>
    </Themed>
  </QueryClientProvider>,
);
