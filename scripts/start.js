import './setup.js';
import { launch } from '../bin/launch.js';

// This command is for a person, wherever its output goes.
process.env.MILLRACE_LOG_LEVEL ||= 'warn';
launch(['serve', ...process.argv.slice(2)]);

// npm passes SIGTERM only to the shell it started this script with, and some shells die without passing it on.
const parent = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 200);
