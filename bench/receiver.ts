// A receiver that does as little as it can, in a process of its own. It tells its parent the port, and when it has had enough.
import { createServer } from 'node:http';

let awaited = 0;
process.on('message', (count) => {
  awaited = count;
  process.send('ready');
});
process.on('disconnect', () => process.exit());
const server = createServer((request, response) => {
  request.resume().on('end', () => {
    response.writeHead(204).end();
    if (--awaited === 0) process.send('done');
  });
});
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
