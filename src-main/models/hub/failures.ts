// No message here repeats what a server or a library said, since that could quote the user's token.
import { errorCode } from '../../system/failure.ts';
import { modelError } from '../errors.ts';
import type { HubModel } from './cache.ts';

/** Trouble that another attempt may not meet. */
export class TransientError extends Error {}

const LOG_IN =
  'save your access token on the Models screen or with "tailgauge models token", or set HF_TOKEN';

interface Refusal {
  status: number;
  headers: { get(name: string): string | null };
}

function rateLimited({ headers }: Refusal, hasToken: boolean): Error {
  const seconds = Number(headers.get('retry-after') ?? /\bt=(\d+)/.exec(headers.get('ratelimit') ?? '')?.[1]);
  return new Error(
    `The hub's rate limit has been reached. Try again in ${seconds > 1 ? `${seconds} seconds` : 'a few minutes'}.` +
      (hasToken ? '' : ` For a higher limit, ${LOG_IN}.`),
  );
}

/** What an HTTP error means for the user. */
export function refusalError(refusal: Refusal, hub: string, model: HubModel, hasToken: boolean): Error {
  const { status, headers } = refusal;
  const code = headers.get('x-error-code');
  if (code === 'GatedRepo') {
    return modelError(
      `${model.id} is gated. Accept its licence at ${hub}/${model.id} and then ` +
        (hasToken ? 'try again, with a token of the same account that may read gated models.' : `${LOG_IN}.`),
    );
  }
  if (code === 'RevisionNotFound') {
    return modelError(
      `${model.id} has no branch, tag or commit called ${model.revision}. Check the spelling.`,
    );
  }
  // To a stranger, the hub answers 401 for a private model and for one that does not exist.
  if (status === 401 && hasToken && code !== 'RepoNotFound') {
    return new Error(`The hub did not accept your token. Make a new one, and ${LOG_IN}.`);
  }
  if (status === 401 || status === 404) {
    return modelError(
      `There is no model called ${model.id} on the hub, and no such folder. Check the spelling. ` +
        `If it is private, ${LOG_IN}.`,
    );
  }
  if (status === 429) return rateLimited(refusal, hasToken);
  const refused = `The request to ${hub} for ${model.id} failed with HTTP status ${status}.`;
  return status >= 500
    ? new TransientError(`${refused} Try again later.`)
    : new Error(`${refused} Check that your proxy or firewall allows it.`);
}

function deepestCode(error: unknown): string {
  return error instanceof Error ? deepestCode(error.cause) || errorCode(error) : '';
}

/** What a failed or broken connection means for the user. */
export function connectionError(error: unknown, hub: string): Error {
  const code = deepestCode(error) || 'no answer';
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code)) {
    return new Error(
      `The certificate of ${hub} is not trusted (${code}). If your network has its own certificate ` +
        'authority, set SSL_CERT_FILE to the file that holds its certificate.',
    );
  }
  return new TransientError(
    `The connection to ${hub} failed (${code}). Check your network, and HTTPS_PROXY if you use a proxy. ` +
      'A download carries on from where it stopped.',
  );
}

export function diskFull(cache: string, detail = ''): Error {
  return new Error(
    `There is not enough space on the disk that holds ${cache}${detail}. Free some and try again, ` +
      'or set HF_HUB_CACHE to a folder on another disk.',
  );
}

/** What a failure to write to the cache means for the user. Other errors pass through. */
export function cacheError(error: unknown, cache: string): unknown {
  const code = errorCode(error);
  if (code === 'ENOSPC' || code === 'EDQUOT') return diskFull(cache);
  if (!['EACCES', 'EPERM', 'EROFS', 'ENOTDIR', 'EEXIST'].includes(code)) return error;
  return new Error(`${cache} cannot be written to (${code}). Set HF_HUB_CACHE to a folder that can be.`);
}
