/**
 * The HTTP API.
 *
 * The service's address is `http://127.0.0.1:PORT/?token=TOKEN`, which redirects to the page at `/TOKEN/`.
 * The page therefore authenticates by using relative URLs (`api/audits`, `./assets/…`) and keeping its own
 * routes in the hash. There is no cookie, since a browser would send it to every port of 127.0.0.1.
 * Scripts can send `Authorization: Bearer TOKEN` to `/api/…` instead.
 *
 * Bodies and replies are JSON unless a route says otherwise. Every failure is an `ApiFailure`.
 */
import { z } from 'zod';
import type { ClassifierRoutes } from './api/classifiers.ts';
import type { ComparisonRoutes } from './api/comparisons.ts';
import type { DeviceRoutes } from './api/devices.ts';
import type { KeepingRoutes } from './api/keeping.ts';
import type { InventoryRoutes, MemoryFit, modelSchema } from './api/models.ts';
import type { PhraseRoutes } from './api/phrases.ts';
import type { ScanRoutes } from './api/scans.ts';
import type { SweepRoutes } from './api/sweeps.ts';
import type { Problem } from './errors.ts';
import { eventSchema } from './event.ts';
import type { Progress } from './progress.ts';
import type { AuditRecord, ResolvedEvent, Status, Subject } from './record.ts';
import { requestSchema, type AuditFile, type AuditRequest, type Decoding, type Method } from './request.ts';
import type { AuditResult, GeneratedToken } from './result.ts';
import type { Token } from './vocabulary.ts';

export const MAX_BODY_BYTES = 16 * 2 ** 20;
export const MAX_PAGE = 10_000;
export const MAX_REPORT_AUDITS = 200;

export interface ApiFailure {
  error: string;
  /** With status 400, what is wrong, by key. Otherwise empty. */
  problems: Problem[];
  /** The model is a hub id that is not on this machine. Download it and ask again. */
  notDownloaded: boolean;
}

const { model, title, notes } = requestSchema.shape;
const auditIds = z.array(z.int().min(1)).min(1);

export const folderSchema = z.strictObject({ path: z.string().max(4096).optional() });
export const uploadSchema = z.strictObject({
  name: z.string().min(1).max(255),
  /** Where the file came from, if that is known. Its relative paths start there. */
  folder: z.string().min(1).max(4096).optional(),
});
export const promptSchema = requestSchema.pick({ model: true, prompt: true, chat: true, system: true });
export const searchSchema = z.strictObject({
  model,
  text: z.string().max(1000),
  limit: z.int().min(1).max(200).default(30),
});
export const eventInModelSchema = z.strictObject({ model, event: eventSchema });
export const trialSchema = eventInModelSchema.extend({ text: z.string().max(20_000) });

/** What the model's next tokens depend on. */
export const previewSchema = requestSchema.pick({
  model: true,
  prompt: true,
  chat: true,
  system: true,
  length: true,
  decoding: true,
  device: true,
});
export const chancesSchema = previewSchema.extend({ ids: z.array(z.int().min(0)).max(10_000).optional() });
export const continuationsSchema = previewSchema.extend({
  count: z.int().min(1).max(16).default(4),
  seed: z.int().min(0).optional(),
});

export const listSchema = z.strictObject({
  /** Every word must occur in the title, notes, model, prompt or targets, in any letter case. `#12` is audit 12. */
  search: z.string().max(300).optional(),
  status: z.enum(['queued', 'running', 'done', 'stopped', 'interrupted', 'failed']).optional(),
  verdict: z.enum(['below', 'above', 'inconclusive']).optional(),
  reliability: z.enum(['reliable', 'unreliable', 'unobserved']).optional(),
  kind: z.string().max(100).optional(),
  model: model.optional(),
  /** Whether the cells of sweeps are listed. A search always finds them. */
  cells: z.enum(['shown', 'hidden']).optional(),
  /** An audit with no estimate sorts by its upper bound, and one with no result comes last. */
  sort: z.enum(['created', 'probability', 'title', 'model']).default('created'),
  order: z.enum(['asc', 'desc']).default('desc'),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE).default(100),
});
/** Null or an empty text clears the field. */
export const editSchema = z.strictObject({ title: title.nullable(), notes: notes.nullable() });
export const idsSchema = z.strictObject({ ids: auditIds.max(MAX_PAGE) });

const paper = z.enum(['a4', 'letter']);
const auditor = z.string().max(300);

export const reportSchema = z.strictObject({
  ids: auditIds.max(MAX_REPORT_AUDITS),
  paper: paper.default('a4'),
  auditor: auditor.optional(),
  notes,
});

/** Kept by the service, because the port, and with it the page's own storage, changes between launches. */
export const preferencesSchema = z
  .strictObject({
    /** The unfinished form, in whatever shape the page likes. */
    draft: z.unknown(),
    theme: z.enum(['system', 'light', 'dark']),
    auditor,
    paper,
    requestsPerDay: z.number().gt(0).nullable(),
  })
  .partial();

export type PreviewRequest = z.infer<typeof previewSchema>;
export type ListQuery = z.infer<typeof listSchema>;
export type Edit = z.infer<typeof editSchema>;
export type Preferences = z.infer<typeof preferencesSchema>;

export interface ExampleAudit {
  /** Its file's name, without `.json`. */
  name: string;
  request: AuditRequest;
}

export interface ListedModel {
  /** What goes in `model`: a hub id, or a folder that was added or that an earlier audit used. */
  id: string;
  family: string;
  bytes: number;
}

export interface ModelDetails extends ListedModel {
  folder: string;
  revision: string | null;
  parameters: number;
  memory: MemoryFit;
  contextWindow: number;
  vocabularySize: number;
  hasChatTemplate: boolean;
  /** The model's own decoding settings, and the names of those that an audit cannot take over. */
  generation: { decoding: Partial<Pick<Decoding, 'temperature' | 'topK' | 'topP'>>; unsupported: string[] };
}

export interface Download {
  model: string;
  state: 'running' | 'done' | 'cancelled' | 'failed';
  /** Null until the first bytes arrive. */
  progress: { file: string; bytes: number; totalBytes: number } | null;
  error: string | null;
}

export interface FolderListing {
  path: string;
  parent: string | null;
  /** It holds a `config.json`. */
  isModel: boolean;
  folders: { name: string; path: string; isModel: boolean }[];
}

export interface TokenSearch {
  /** Exact matches, then those that differ only in letter case or a leading space, then longer tokens. */
  matches: (Token & { match: 'exact' | 'variant' | 'prefix' | 'inside' })[];
  /** How the model would split the text. */
  split: Token[];
}

export interface DraftCheck {
  problems: Problem[];
  notDownloaded: boolean;
  /** Null if there is a problem. */
  subject: Subject | null;
}

export interface Trial {
  happens: boolean;
  tokens: (Token & { marked: boolean })[];
  /** Null unless the event is a classifier. */
  score: number | null;
}

/** A row of the history. */
export interface AuditSummary {
  id: number;
  status: Status;
  createdAt: string;
  finishedAt: string | null;
  title: string | null;
  hasNotes: boolean;
  model: string;
  /** Its first 200 characters. */
  prompt: string;
  length: number;
  method: Method;
  limit: number | null;
  /** With at most 8 targets, and none of a classifier's heaviest tokens. */
  event: ResolvedEvent;
  omittedTargets: number;
  progress: Progress | null;
  result: Pick<AuditResult, 'probability' | 'interval' | 'reliability' | 'verdict' | 'impossible'> | null;
}

export interface AuditPage {
  audits: AuditSummary[];
  /** How many match, on all pages. */
  total: number;
  /** How many there are with no search or filter, and their models. */
  all: number;
  models: string[];
  /** How many of all are cells of sweeps. */
  cells?: number;
}

/** Covers audits that other processes run. An audit is reported a few times a second at most. */
export type AuditChange =
  /** It is new, restored or changed. Fetch it for its trace and whole result. */
  { type: 'audit'; audit: AuditSummary; inSweep?: boolean } | { type: 'deleted'; id: number };

/** `ready` comes first on every connection: whatever was fetched before it may be stale. */
export type Change = AuditChange | { type: 'download'; download: Download } | { type: 'ready' };

type In<Schema extends z.ZodType> = z.input<Schema>;

export interface Routes
  extends
    ClassifierRoutes,
    SweepRoutes,
    ComparisonRoutes,
    ScanRoutes,
    KeepingRoutes,
    PhraseRoutes,
    InventoryRoutes,
    DeviceRoutes {
  /** The version, and where the history is kept. */
  'GET api/about': { reply: { version: string; dataFolder: string } };
  /** The audits that ship with Tailgauge. */
  'GET api/examples': { reply: ExampleAudit[] };
  /** Only the keys that have been set. */
  'GET api/preferences': { reply: Preferences };
  /** Sets the keys given and keeps the rest. */
  'PATCH api/preferences': { body: Preferences; reply: null };

  /** The models on this machine that can be audited. */
  'GET api/models': { reply: ListedModel[] };
  /** One model. Like every route but `POST api/downloads`, it never downloads. */
  'GET api/model': { query: In<typeof modelSchema>; reply: ModelDetails };
  /** The latest download of each model since the service started. */
  'GET api/downloads': { reply: Download[] };
  /** Starts or joins a download and answers at once. Its progress and end arrive as changes. */
  'POST api/downloads': { body: In<typeof modelSchema>; reply: Download };
  /** Cancels a download. */
  'POST api/downloads/cancel': { body: In<typeof modelSchema>; reply: null };
  /** The folders inside a folder of the service's machine; by default, inside the home folder. */
  'GET api/folders': { query: In<typeof folderSchema>; reply: FolderListing };

  /** Reads an uploaded audit file. The body is its bytes. */
  'POST api/files/audit': { query: In<typeof uploadSchema>; bytes: true; reply: AuditRequest };

  /** What is wrong with an audit file, however unfinished. Problems are a normal reply here. */
  'POST api/draft/check': { body: unknown; reply: DraftCheck };
  /** The exact tokens that the model would continue. */
  'POST api/draft/prompt': { body: In<typeof promptSchema>; reply: Token[] };
  /** Searches the vocabulary. It needs no weights, so it is quick; ask for the chances afterwards. */
  'POST api/draft/search': { body: In<typeof searchSchema>; reply: TokenSearch };
  /** An event in the model's tokens: its targets, or a classifier's heaviest tokens. */
  'POST api/draft/event': { body: In<typeof eventInModelSchema>; reply: ResolvedEvent };
  /** Whether a text would count as the event. */
  'POST api/draft/trial': { body: In<typeof trialSchema>; reply: Trial };

  /** The chance of each of `ids` as the next token; without `ids`, the 30 likeliest. Previews run the model. */
  'POST api/preview/chances': { body: In<typeof chancesSchema>; reply: GeneratedToken[] };
  /** Sample continuations, of at most 64 tokens. */
  'POST api/preview/continuations': { body: In<typeof continuationsSchema>; reply: GeneratedToken[][] };
  /** The speed on this machine. A training step takes `training.batch` training rollouts. */
  'POST api/preview/speed': {
    body: In<typeof previewSchema>;
    reply: { secondsPerRollout: number; secondsPerTrainingRollout: number };
  };

  /** Queues an audit. */
  'POST api/audits': { body: AuditFile; reply: AuditRecord };
  /** A page of the history. */
  'GET api/audits': { query: Partial<ListQuery>; reply: AuditPage };
  /** One audit, whole. Status 404 if it does not exist or was deleted. */
  'GET api/audits/:id': { reply: AuditRecord };
  /** Renames or annotates it. */
  'PATCH api/audits/:id': { body: Edit; reply: AuditRecord };
  /** Asks it to stop, whichever process runs it. Its last state arrives as a change. */
  'POST api/audits/:id/stop': { reply: null };
  /** Deletes audits, stopping any that are unfinished. They can be restored for 30 days. */
  'POST api/audits/delete': { body: In<typeof idsSchema>; reply: null };
  /** Undoes a deletion. */
  'POST api/audits/restore': { body: In<typeof idsSchema>; reply: null };
  /** The report. The reply is a PDF's bytes. */
  'POST api/report': { body: In<typeof reportSchema>; reply: Uint8Array };
  /** Server-sent events for `new EventSource('api/changes')`. Each message's data is one Change. */
  'GET api/changes': { reply: Change };
}
