import { Alert } from 'antd';
import { TextSection } from '../actions/run-result.tsx';
import { Facts, timeIf } from '../parts/section.tsx';
import { count } from '../parts/text.tsx';
import type { Exchange } from './integrations.ts';

const asLines = (headers: string | null) =>
  Object.entries(JSON.parse(headers ?? '{}') ?? {})
    .map(([name, value]) => `${name}: ${value}`)
    .join('\n');

/** Bodies are shown as they went: parsing one would round its large numbers. */
export function ExchangeDetails({ exchange, isOpen }: { exchange: Exchange; isOpen: boolean }) {
  const { httpMethod, url, responseStatus, milliseconds, message, status } = exchange;
  const took = milliseconds !== null && `${count(milliseconds)} ms`;
  return (
    <>
      <Facts of={{ Time: timeIf(exchange.dateCreated), Method: httpMethod, Answer: responseStatus, Took: took }} />
      {url && <span className="as-written">{url}</span>}
      {message && (
        <Alert showIcon className="as-written" type={status === 'FAILED' ? 'error' : 'warning'} title={message} />
      )}
      <TextSection label="Request headers" text={asLines(exchange.requestHeaders)} />
      <TextSection label="Request body" text={exchange.requestBody} open={isOpen} />
      <TextSection label="Response headers" text={asLines(exchange.responseHeaders)} />
      <TextSection label="Response body" text={exchange.responseBody} open={isOpen} />
      <TextSection label="Log" text={exchange.execLog} open={isOpen} />
    </>
  );
}
