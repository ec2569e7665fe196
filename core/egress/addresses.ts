import ipaddr from 'ipaddr.js';
import { Refusal } from '../errors.ts';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
const NAT64 = ipaddr.parseCIDR('64:ff9b::/96');
const HOST_NAME = /^(?=.*[a-z])[a-z\d_-]+(\.[a-z\d_-]+)*$/;

/** An IPv6 address that only wraps an IPv4 one counts as that. */
function unwrapped(text: string): Address {
  const address = ipaddr.process(text);
  const isTranslated = address.kind() === 'ipv6' && address.match(NAT64);
  return isTranslated ? ipaddr.fromByteArray(address.toByteArray().slice(-4)) : address;
}

/** Not private, loopback, link-local, shared, multicast, a tunnel or reserved in any other way. */
export function isPublic(text: string): boolean {
  const address = unwrapped(text);
  return address.range() === 'unicast' && (address.kind() === 'ipv4' || address.match(GLOBAL_IPV6));
}

const plainName = (host: string) => host.toLowerCase().replace(/\.$/, '');

function networkOf(entry: string): [Address, number] | undefined {
  if (ipaddr.isValidCIDR(entry)) return ipaddr.parseCIDR(entry);
  if (!ipaddr.isValid(entry)) return undefined;
  const address = unwrapped(entry);
  return [address, address.kind() === 'ipv4' ? 32 : 128];
}

/** The test of whether a host may be reached at an address. `allowed` are host names, addresses and CIDR ranges. */
export function guardFor(allowed: readonly string[]): (host: string, address: string) => boolean {
  const names = allowed.filter((entry) => !networkOf(entry)).map(plainName);
  const networks = allowed.map(networkOf).filter((network) => network !== undefined);
  const odd = names.find((name) => !HOST_NAME.test(name));
  if (odd !== undefined) {
    const message = `MILLRACE_EGRESS_ALLOW takes host names, addresses and CIDR ranges, without ports. "${odd}" is none.`;
    throw new Refusal('invalid', 'invalid_setting', message);
  }
  return (host, text) => {
    const address = unwrapped(text);
    const isListed = networks.some((network) => network[0].kind() === address.kind() && address.match(network));
    return isListed || names.includes(plainName(host)) || isPublic(text);
  };
}
