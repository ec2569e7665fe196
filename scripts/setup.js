// Runs in a bare clone, so it and what it imports use only what Node 20 ships with.
import { buildIfChanged } from './build.js';
import { installIfChanged } from './install.js';

installIfChanged();
buildIfChanged();
