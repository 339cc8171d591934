import { describeGraphs, gradientName, type GraphName, type ModelGraphs } from '../../graph/model-graphs.ts';
import type { Model } from '../../models/model.ts';
import type { Device } from './device.ts';
import { type Feeds, type Outputs, Session, tensor } from './session.ts';

/** A model on a device. Each graph is loaded when it is first run. */
export class LoadedModel {
  readonly model: Model;
  readonly device: Device;
  readonly graphs: ModelGraphs;
  /** How many tokens the model can generate. */
  readonly vocabulary: number;
  /** Once this is aborted, the next graph to be run throws instead. */
  signal: AbortSignal | undefined;
  readonly #sessions = new Map<GraphName, Session>();

  constructor(model: Model, device: Device, adapterModules?: string[]) {
    this.model = model;
    this.device = device;
    this.graphs = describeGraphs(model, adapterModules);
    this.vocabulary = model.vocabulary.size;
  }

  async run(graph: GraphName, feeds: Feeds, outputs?: string[]): Promise<Outputs> {
    this.signal?.throwIfAborted();
    const session =
      this.#sessions.get(graph) ?? (await Session.create(this.graphs.build[graph](), this.device));
    this.#sessions.set(graph, session);
    return session.run(feeds, outputs);
  }

  /** [rows, width] → [rows, vocabulary], or [rows, candidates] */
  async logits(hidden: Float32Array, candidates?: Int32Array): Promise<Float32Array> {
    const feeds = { hidden: this.#rows(hidden, this.graphs.width) };
    const { logits } = await (candidates
      ? this.run('partialHead', { ...feeds, candidates: tensor(candidates, candidates.length) })
      : this.run('head', feeds));
    return logits;
  }

  /** The gradient at the logits [rows, vocabulary] → that at `hidden` [rows, width] */
  async hiddenGradient(hidden: Float32Array, logitGradient: Float32Array): Promise<Float32Array> {
    const outputs = await this.run('headBackward', {
      hidden: this.#rows(hidden, this.graphs.width),
      [gradientName('logits')]: this.#rows(logitGradient, this.vocabulary),
    });
    return outputs[gradientName('hidden')];
  }

  async unload(graphs: GraphName[] = [...this.#sessions.keys()]): Promise<void> {
    for (const graph of graphs) {
      await this.#sessions.get(graph)?.release();
      this.#sessions.delete(graph);
    }
  }

  #rows(data: Float32Array, width: number) {
    return tensor(data, data.length / width, width);
  }
}
