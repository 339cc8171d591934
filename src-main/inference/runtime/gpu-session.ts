import { asBranches, type GpuGraphName, outputName, switchName } from '../gpu-graphs/graphs.ts';
import { inputsOf } from '../graph/control.ts';
import { type Graph, typeOf } from '../graph/value.ts';
import { type Device, keepsKvCache } from './device.ts';
import { isOutOfMemory, outOfMemoryFor } from './micro-batches.ts';
import type { DeviceArray, Tensor } from './onnx-runtime.ts';
import { release } from './memory.ts';
import { type Feeds, type Outputs, Session, type SharedWeights, tensor, type Wanted } from './session.ts';

export const scalar = (value: number | boolean) => tensor(Float32Array.of(Number(value)));

interface Branch {
  inputs: string[];
  outputs: string[];
}

/** All of a model's graphs in one session, so that the device holds its weights once. */
export class GpuSession {
  readonly #session: Session;
  readonly #branches = new Map<GpuGraphName, Branch>();
  /** Every input must be fed, so those of the idle graphs get one number each. */
  readonly #idle: Feeds = {};
  /** That number, where it can stay on the device: hundreds would be sent up at each run. */
  readonly #unread: Tensor['data'];

  private constructor(session: Session, graphs: Map<GpuGraphName, Graph>, device: Device) {
    this.#session = session;
    this.#unread = keepsKvCache(device) ? session.allocate('hidden', 1) : new Float32Array(1);
    for (const [name, graph] of graphs) {
      const inputs = inputsOf(graph);
      this.#branches.set(name, { inputs: [...inputs.keys()], outputs: [...graph.outputs.keys()] });
      this.#idle[switchName(name)] = tensor(Uint8Array.of(0));
      for (const [input, value] of inputs) {
        const data = typeOf(value) === 'int32' ? new Int32Array(1) : this.#unread;
        this.#idle[input] = tensor(data, ...value.shape.map(() => 1));
      }
    }
  }

  static async open(
    graphs: Map<GpuGraphName, Graph>,
    device: Device,
    shared?: SharedWeights,
    asStored = false,
  ): Promise<GpuSession> {
    try {
      return new GpuSession(
        await Session.create(asBranches(graphs), device, shared, asStored),
        graphs,
        device,
      );
    } catch (error) {
      throw isOutOfMemory(error) ? outOfMemoryFor("the model's weights", error) : error;
    }
  }

  async run(graph: GpuGraphName, feeds: Feeds, wanted: Wanted = {}): Promise<Outputs> {
    const branch = this.#branches.get(graph) as Branch;
    const { outputs = branch.outputs, into = {} } = wanted;
    const own = Object.fromEntries(branch.inputs.map((name) => [name, feeds[name]]));
    const results = await this.#session.run(
      { ...this.#idle, ...own, [switchName(graph)]: tensor(Uint8Array.of(1)) },
      {
        outputs: outputs.map((name) => outputName(graph, name)),
        into: Object.fromEntries(Object.entries(into).map(([name, each]) => [outputName(graph, name), each])),
      },
    );
    return Object.fromEntries(outputs.map((name) => [name, results[outputName(graph, name)]]));
  }

  allocate(input: string, length: number): DeviceArray {
    return this.#session.allocate(input, length);
  }

  release(): void {
    release(this.#unread);
    this.#session.release();
  }
}
