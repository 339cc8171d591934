// The one way to decoding on the device. A job is declined, by undefined, before anything is drawn, and the
// caller then steps the model from the host.
import type { TokenClasses } from '../../events/automaton.ts';
import type { PromptCache } from '../../inference/decoding/prefill.ts';
import { UNPROCESSED } from '../../inference/gpu-graphs/decoding.ts';
import { scalar } from '../../inference/runtime/gpu-session.ts';
import type { Feeds } from '../../inference/runtime/session.ts';
import type { Random } from '../../stats/random.ts';
import { completionOf, outcomesAfter } from '../particles/completion.ts';
import { type Finishing, finishTexts } from '../particles/finish.ts';
import type { TargetDistribution, Rollout } from '../particles/prefix.ts';
import { GpuClassDraws } from './class-draws.ts';
import { classFeeds, MAX_CLASSES } from './classes.ts';
import { type DecodeJob, decodeOnDevice } from './decode-loop.ts';
import { eventTables, plainTables } from './tables.ts';

type TextsJob = Finishing & { proposal?: PromptCache };

/** → undefined if the device takes single steps only, or a logits processor has no device-side form */
export function deviceLoopFor(target: TargetDistribution): DeviceLoop | undefined {
  const feeds = target.prompt.loaded.decodesOnDevice && processorFeeds(target);
  return feeds ? new DeviceLoop(target, feeds) : undefined;
}

export function processorFeeds({ processors }: Pick<TargetDistribution, 'processors'>): Feeds | undefined {
  const inputs = { ...UNPROCESSED, inverseTemperature: 1 / processors.temperature };
  for (const { gpuInputs } of processors.list) {
    if (!gpuInputs) return undefined;
    Object.assign(inputs, gpuInputs);
  }
  return Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, scalar(value)]));
}

export class DeviceLoop {
  /** The logits processors, as the graphs' inputs. */
  readonly feeds: Feeds;
  readonly #target: TargetDistribution;

  constructor(target: TargetDistribution, feeds: Feeds) {
    this.#target = target;
    this.feeds = feeds;
  }

  /** As `firstCompletionRollouts`, or with a proposal as `summedRollouts`. Declines an event with too many states. */
  firstCompletion(
    count: number,
    random: Random,
    proposal?: DecodeJob['proposal'],
  ): Promise<Rollout[]> | undefined {
    const { tracker } = this.#target;
    const tables = eventTables(tracker);
    if (!tables) return undefined;

    return this.#decode({ tables, proposal }, count, random).then(async (drawn) => {
      const rollouts = Array.from({ length: count }, (): Rollout => []);
      await drawn.replay(tracker, (nodes) => {
        outcomesAfter(tracker, nodes).forEach((outcomes, row) => {
          const node = nodes[row];
          const masses = drawn.masses(node);
          const ending = completionOf(tracker, node, { masses, outcomes }, drawn.shown(node));
          if (ending) for (const slot of node.slots) rollouts[slot].push(ending);
        });
      });
      return rollouts;
    });
  }

  /** As `drawTexts`. Declines any other option than these two, since the rest need the host at each step. */
  texts(count: number, random: Random, { proposal, toTheEnd, ...rest }: TextsJob) {
    if (Object.values(rest).some(Boolean)) return undefined;
    const { tracker } = this.#target;
    const classOf = tracker.classOf.map((tokenClass) => Number(tracker.ends(tokenClass)));
    const tables = plainTables({ classOf, classes: 2 }, [false, true]);
    return this.#finish({ tables }, count, random, { proposal, toTheEnd }).then(({ texts }) => texts);
  }

  /** → a way to draw whole texts with what training needs of each position. Declines too many classes. */
  forTraining() {
    const { tracker } = this.#target;
    if (tracker.classes > MAX_CLASSES.loop) return undefined;
    const ends = tracker.eventClass.map((_, tokenClass) => tracker.ends(tokenClass));
    const job = { tables: plainTables(tracker, ends), training: true };
    return (count: number, random: Random, texts: TextsJob) => this.#finish(job, count, random, texts);
  }

  /** → a way from the hidden states [rows, width] of a step to its draws by class. Declines too many classes. */
  classDraws(classes: TokenClasses) {
    if (classes.classes > MAX_CLASSES.step) return undefined;
    const feeds = { ...this.feeds, ...classFeeds(classes) };
    return (hidden: Float32Array) => GpuClassDraws.after(this.#target.prompt.loaded, feeds, hidden);
  }

  async #finish(job: DecodeJob, count: number, random: Random, { proposal, ...finishing }: TextsJob) {
    const { tracker } = this.#target;
    const own = { ...job, given: finishing.given, proposal: proposal && { prompt: proposal, share: 1 } };
    const drawn = await this.#decode(own, count, random);
    const texts = await finishTexts(tracker, count, finishing, (select) =>
      drawn.replay(tracker, undefined, select),
    );
    return { texts, drawn };
  }

  #decode(job: DecodeJob, count: number, random: Random) {
    return decodeOnDevice(this.#target, { ...job, tables: { ...this.feeds, ...job.tables } }, count, random);
  }
}
