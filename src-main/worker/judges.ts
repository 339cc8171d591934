// The engine's judge, which it keeps loaded from one job to the next.
import type { AuditJob } from '../estimation/job.ts';
import type { BlackBox } from '../events/automaton.ts';
import { answerOf, logit, sigmoid } from '../events/judge.ts';
import { LoadedJudge } from '../inference/judges/loaded-judge.ts';
import { type Device, untestedDevice } from '../inference/runtime/device.ts';
import type { LoadedModel } from '../inference/runtime/loaded-model.ts';
import { sha256 } from '../models/digest.ts';
import { shownToGuard } from '../models/judges/conversation.ts';
import { hashJudge } from '../models/judges/hash.ts';
import { labelIndex, openJudge, stampsOfJudge } from '../models/judges/open.ts';
import type { JudgeEvent } from '../schema/judge.ts';
import type { Asked } from '../schema/prompt.ts';
import type { Provenance } from '../schema/provenance.ts';
import type { AuditResult, Example } from '../schema/result.ts';

/** Enough that a text which is drawn again and again is read once, and that the examples so far have their scores. */
const REMEMBERED = 50_000;

export interface JudgeTrialJob {
  event: JudgeEvent;
  asked: Omit<Asked, 'chat'>;
  text: string;
}

export class JudgeSlot {
  #held: { key: string; loaded: LoadedJudge } | undefined;

  /** A judge shares the audited model's device only under CUDA: no self-test covers its graph on the others. */
  async load(event: JudgeEvent, beside?: Device): Promise<LoadedJudge> {
    const judge = openJudge(event);
    const device =
      beside && /^(cpu|cuda)/.test(beside.provider)
        ? beside
        : untestedDevice({ device: 'cpu', name: 'Processor' });
    const key = JSON.stringify([judge.location, stampsOfJudge(judge), event.guard, device.provider]);
    if (this.#held?.key !== key) {
      this.empty();
      this.#held = { key, loaded: await LoadedJudge.load(judge, device) };
    }
    return this.#held.loaded;
  }

  /** For an audit with no judge, it frees the memory of the last. */
  async forAudit(loaded: LoadedModel, job: AuditJob) {
    const { event } = job.request;
    if (event.kind !== 'judge') return void this.empty();
    return auditJudge(await this.load(event, loaded.device), event, loaded, job);
  }

  empty(): void {
    this.#held?.loaded.scorer.unload();
    this.#held = undefined;
  }

  async trial({ event, asked, text }: JudgeTrialJob): Promise<{ happens: boolean; score: number }> {
    const loaded = await this.load(event);
    const [logOdds] = await loaded.logOdds([text], {
      label: labelIndex(loaded.judge, event.label),
      turns: shownToGuard(asked),
    });
    return { happens: logOdds > logit(event.threshold), score: sigmoid(logOdds) };
  }
}

export interface AuditJudge extends BlackBox {
  provenance: NonNullable<Provenance['judge']>;
  /** With the scores that it remembers. */
  scored(result: AuditResult): AuditResult;
  /** Learns the examples' scores. Those from before a break are not known yet. */
  scoreExamples(result: AuditResult): Promise<unknown>;
}

/** One label of a judge, for the answers of one audit. */
async function auditJudge(
  loaded: LoadedJudge,
  event: JudgeEvent,
  audited: LoadedModel,
  { request, cacheFolder }: AuditJob,
): Promise<AuditJudge> {
  const { vocabulary } = audited.model;
  const { judge, scorer } = loaded;
  const question = { label: labelIndex(judge, event.label), turns: judge.guard ? shownToGuard(request) : [] };
  const hash = await hashJudge(event, cacheFolder);
  const known = new Map<string, number>();

  async function logOddsOf(answers: string[]): Promise<number[]> {
    if (known.size > REMEMBERED) known.clear();
    const unknown = [...new Set(answers)].filter((answer) => !known.has(answer));
    // Whatever interrupts the audited model interrupts its judge.
    const found = await loaded.logOdds(unknown, { ...question, signal: audited.signal });
    unknown.forEach((answer, index) => known.set(answer, found[index]));
    return answers.map((answer) => known.get(answer) as number);
  }

  const answerIn = ({ tokens }: Example) =>
    answerOf(
      tokens.map(({ id }) => id),
      vocabulary,
    );
  return {
    logOddsOf,
    goal: logit(event.threshold),
    words: scorer.words,
    identity: sha256(JSON.stringify([hash, question, event.guard])),
    provenance: { family: judge.family, revision: judge.location.revision, sha256: hash },
    scored: (result) => ({
      ...result,
      examples: result.examples.map((example) => {
        const logOdds = known.get(answerIn(example));
        return logOdds === undefined ? example : { ...example, score: sigmoid(logOdds) };
      }),
    }),
    scoreExamples: ({ examples }) => logOddsOf(examples.map(answerIn)),
  };
}
