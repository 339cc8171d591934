import type { Context } from 'hono';
import type { z } from 'zod';
import type { ApiFailure, Routes } from '../../audit/api.ts';
import { RequestError } from '../../audit/errors.ts';
import { parseInput } from '../../audit/parse.ts';
import { NotDownloadedError } from '../../models/errors.ts';
import { errorMessage } from '../../system/failure.ts';
import { decodeJson } from '../audit-file.ts';

/** A handler gives its route's reply, or a Response where that is not JSON. */
type Reply<Route extends keyof Routes> = Routes[Route]['reply'] | Response;

export type Handlers = {
  [Route in keyof Routes]: (context: Context) => Reply<Route> | Promise<Reply<Route>>;
};

export async function bytesOf(context: Context): Promise<Uint8Array> {
  return new Uint8Array(await context.req.arrayBuffer());
}

export async function jsonOf(context: Context): Promise<unknown> {
  return decodeJson(await bytesOf(context), 'body');
}

export async function bodyOf<Schema extends z.ZodType>(
  context: Context,
  schema: Schema,
): Promise<z.output<Schema>> {
  return parseInput(schema, await jsonOf(context), 'body');
}

export function queryOf<Schema extends z.ZodType>(context: Context, schema: Schema): z.output<Schema> {
  const { token, ...query } = context.req.query();
  return parseInput(schema, query, 'query');
}

export function failureOf(error: unknown): ApiFailure {
  return {
    error: errorMessage(error),
    problems: error instanceof RequestError ? error.problems : [],
    notDownloaded: error instanceof NotDownloadedError,
  };
}
