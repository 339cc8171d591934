import { heldBytes, processorHoldsAsStored } from '../../models/footprint.ts';
import type { Model } from '../../models/model.ts';
import {
  describeGraphs,
  gradientName,
  type GraphName,
  type ModelGraphs,
} from '../architectures/model-graphs.ts';
import { type GpuGraphName, gpuGraphs } from '../gpu-graphs/graphs.ts';
import { fused } from '../graph/fusing.ts';
import { inInt8, weightProducts } from '../graph/int8.ts';
import { batchMemoryOn } from './batch-size.ts';
import { int8Pays, hasMemoryForCopies } from './copies.ts';
import { type Device, keepsKvCache } from './device.ts';
import { GpuMemory } from './gpu-memory.ts';
import { GpuSession } from './gpu-session.ts';
import { SpareKv } from './kv-arrays.ts';
import { watchMappedFiles } from './mapped-files.ts';
import { freeSpares, release, scratch } from './memory.ts';
import { endToEnd, MicroBatches } from './micro-batches.ts';
import type { DeviceArray } from './onnx-runtime.ts';
import { Quantiser } from './quantiser.ts';
import { type Feeds, type Outputs, Session, tensor, type Wanted } from './session.ts';
import { Weights } from './weights.ts';

/** `int8` may steer, never weigh: the audited model's own probabilities are always `fp32`. */
export type Dtype = 'fp32' | 'int8';

export type Interruption = Pick<AbortSignal, 'reason' | 'throwIfAborted'>;

interface RunOptions extends Wanted {
  dtype?: Dtype;
}

/** A model on a device. Each graph is loaded when it is first run, but all are loaded together on a GPU, or if the weights are held as stored. */
export class LoadedModel {
  readonly model: Model;
  readonly device: Device;
  readonly graphs: ModelGraphs;
  readonly weights = new Weights();
  readonly microBatches = new MicroBatches();
  readonly spareKv = new SpareKv();
  /** Whether the decode loop runs on the device, because copies to it and from it are dear. */
  readonly decodesOnDevice: boolean;
  /** How many tokens the model can generate. */
  readonly vocabulary: number;
  /** The fastest dtype for this model on this device. */
  readonly fastest: Dtype;
  /** In MiB, for a batch's KV cache. An audit that states its own sets it for as long as it runs. */
  batchMemory: number;
  /** Once this is aborted, the next graph to be run throws instead. */
  signal: Interruption | undefined;
  /** Once the graphs are loaded, on a GPU that keeps the KV cache. */
  gpuMemory: GpuMemory | undefined;
  readonly #sessions = { fp32: new Map<GraphName, Session>(), int8: new Map<GraphName, Session>() };
  #quantiser: Quantiser | undefined;
  readonly #asStored: boolean;
  /** Sessions share only weights that they are fed, and neither a GPU's nor bf16 ones can be. */
  readonly #inOneSession: boolean;
  #gpuSession: GpuSession | undefined;
  #checkFiles: (() => void) | undefined;

  constructor(model: Model, device: Device, adapterModules?: string[]) {
    this.model = model;
    this.device = device;
    this.graphs = describeGraphs(model, adapterModules);
    this.vocabulary = model.vocabulary.size;
    this.#asStored = device.holdsAsStored ?? (device.provider === 'cpu' && processorHoldsAsStored(model));
    this.#inOneSession = device.path !== 'plain' || this.#asStored;
    this.batchMemory = batchMemoryOn(device, heldBytes(model, this.#asStored));
    this.decodesOnDevice = device.path === 'jobs';
    this.fastest = !this.#inOneSession && int8Pays(this.graphs, device) ? 'int8' : 'fp32';
  }

  async run(
    graph: GraphName,
    feeds: Feeds,
    { dtype = 'fp32', ...wanted }: RunOptions = {},
  ): Promise<Outputs> {
    // A graph of its own would hold the weights again, or be one more branch to feed at every run.
    if (graph === 'plainBody' && (this.#inOneSession || this.device.provider !== 'cpu')) graph = 'body';
    if (this.#inOneSession) return this.runOnGpu(graph, feeds, wanted);
    this.signal?.throwIfAborted();
    return (await this.#session(graph, dtype)).run(feeds, wanted);
  }

  async runOnGpu(graph: GpuGraphName, feeds: Feeds, wanted?: Wanted): Promise<Outputs> {
    this.signal?.throwIfAborted();
    this.#gpuSession ??= await this.#loadAll();
    if (keepsKvCache(this.device))
      this.gpuMemory ??= await GpuMemory.open(this.#gpuSession, this.graphs.kvTensors, this.device);
    const results = await this.#gpuSession.run(graph, this.gpuMemory?.withPrompt(feeds) ?? feeds, wanted);
    this.#checkFiles?.();
    return results;
  }

  /** For an output that a later run is fed as this input. It is on the GPU, if that keeps arrays. */
  arrayFor(input: string, length: number): Float32Array | DeviceArray {
    return (this.gpuMemory && this.#gpuSession?.allocate(input, length)) ?? scratch(length);
  }

  /** Loading takes memory of its own for a moment, so it is best done before a batch holds much. */
  async preload(graph: GraphName, dtype: Dtype): Promise<void> {
    if (!this.#inOneSession) await this.#session(graph, dtype);
  }

  /** [rows, width] → [rows, vocabulary] */
  async logits(hidden: Float32Array, dtype?: Dtype): Promise<Float32Array> {
    const { vocabulary, graphs } = this;
    const rows = hidden.length / graphs.width;
    const logits = scratch(rows * vocabulary);
    await this.microBatches.byRows('head', rows, (rowsOf) => {
      const own = rowsOf(logits);
      const into = { logits: tensor(own, own.length / vocabulary, vocabulary) };
      return this.run('head', this.#headFeeds(rowsOf(hidden)), { outputs: [], into, dtype });
    });
    return logits;
  }

  /** [rows, width] → [rows, candidates] */
  async someLogits(hidden: Float32Array, candidates: Int32Array): Promise<Float32Array> {
    return (await this.run('partialHead', this.#headFeeds(hidden, candidates))).logits;
  }

  /** The gradient at the logits [rows, vocabulary], or [rows, candidates] → that at `hidden` [rows, width] */
  async hiddenGradient(
    hidden: Float32Array,
    atLogits: Float32Array,
    candidates?: Int32Array,
  ): Promise<Float32Array> {
    const columns = candidates?.length ?? this.vocabulary;
    const rows = hidden.length / this.graphs.width;
    const parts = await this.microBatches.byRows('headBackward', rows, async (rowsOf) => {
      const own = rowsOf(atLogits);
      const outputs = await this.run(candidates ? 'partialHeadBackward' : 'headBackward', {
        ...this.#headFeeds(rowsOf(hidden), candidates),
        [gradientName('logits')]: tensor(own, own.length / columns, columns),
      });
      return outputs[gradientName('hidden')];
    });
    return endToEnd(parts);
  }

  /** The memory that is kept from one batch for the next. */
  freeSpares(): void {
    this.spareKv.free();
    freeSpares();
  }

  /** By default, all graphs. A GPU's go only all together. */
  unload(graphs?: GraphName[]): void {
    if (!graphs) {
      this.freeSpares();
      this.gpuMemory?.release();
      this.#gpuSession?.release();
      this.gpuMemory = this.#gpuSession = undefined;
    }
    for (const sessions of Object.values(this.#sessions)) {
      for (const graph of graphs ?? [...sessions.keys()]) {
        sessions.get(graph)?.release();
        sessions.delete(graph);
      }
    }
  }

  /** For a long spell of work in 8 bits. What is needed again is loaded again. */
  makeRoomForInt8(): void {
    for (const session of this.#sessions.fp32.values()) session.release();
    this.#sessions.fp32.clear();
  }

  #loadAll(): Promise<GpuSession> {
    const { device } = this;
    const graphs = gpuGraphs(this.graphs, this.vocabulary, this.decodesOnDevice ? 'jobs' : 'steps');
    if (device.path !== 'plain') return GpuSession.open(graphs, device, undefined, this.#asStored);
    if (device.provider === 'cpu') graphs.set('body', fused(this.graphs.build.body()));
    this.#checkFiles = watchMappedFiles(this.model);
    return GpuSession.open(graphs, device, this.weights.onlyMerged(), this.#asStored);
  }

  async #session(graph: GraphName, dtype: Dtype): Promise<Session> {
    const sessions = this.#sessions[dtype];
    const session = sessions.get(graph) ?? (await this.#load(graph, dtype));
    sessions.set(graph, session);
    return session;
  }

  async #load(name: GraphName, dtype: Dtype): Promise<Session> {
    this.freeSpares();
    const { device, weights } = this;
    const described = this.graphs.build[name]();
    if (device.provider !== 'cpu') return Session.create(described, device);
    const graph = name === 'body' || name === 'plainBody' ? fused(described) : described;
    if (dtype === 'fp32') {
      // The runtime packs the weights that it reads itself, which makes its products up to a quarter faster.
      const packs = (name === 'plainBody' || name === 'head') && hasMemoryForCopies(this.graphs);
      const packed = packs ? weightProducts(graph) : [];
      return Session.create(graph, device, weights.allBut(packed.map((product) => product.weights)));
    }

    const quantiser = (this.#quantiser ??= await Quantiser.calibrate(this));
    const levels: Int8Array[] = [];
    const quantised = inInt8(graph, (product) => {
      const ready = quantiser.quantise(product, name === 'bodyBackward' ? 'backward' : 'forward');
      levels.push(ready.levels);
      return ready;
    });
    return Session.create(quantised, device, weights.allBut()).finally(() => release(...levels));
  }

  #headFeeds(hidden: Float32Array, candidates?: Int32Array): Feeds {
    const { width } = this.graphs;
    return {
      hidden: tensor(hidden, hidden.length / width, width),
      ...(candidates && { candidates: tensor(candidates, candidates.length) }),
    };
  }
}
