#!/usr/bin/env node
import { become } from './launch.js';

become(process.argv.slice(2));
