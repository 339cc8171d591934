import type { Model } from '../../models/model.ts';
import { RequestError } from '../../schema/errors.ts';
import type { ModelNotice } from '../../schema/model-notice.ts';
import { softCap } from '../graph/arithmetic.ts';
import type { KvTensor, Reach } from '../graph/attention.ts';
import { Checkpoint } from '../graph/checkpoint.ts';
import { gradients } from '../graph/gradients.ts';
import { gather } from '../graph/layout.ts';
import { type AdaptedLayer, Network } from '../graph/network.ts';
import type { Graph } from '../graph/onnx.ts';
import { product } from '../graph/products.ts';
import { input, type Value } from '../graph/value.ts';
import { checkClaims } from './claims.ts';
import { familyNamed } from './families/index.ts';

/** The name under which the gradient of an input or output goes in or comes out. */
export const gradientName = (name: string) => `gradient.${name}`;

/** `plainBody` is `body` with no adapter or steering. A partial head gives the logits of some tokens only. */
export type GraphName =
  'body' | 'plainBody' | 'bodyBackward' | 'head' | 'headBackward' | 'partialHead' | 'partialHeadBackward';

export interface ModelGraphs {
  /** All that there is to say of the model's folders. */
  notices: ModelNotice[];
  width: number;
  /** The floating-point operations of one generated token, attention aside. */
  flopsPerToken: number;
  modules: string[];
  adapted: AdaptedLayer[];
  kvTensors: KvTensor[];
  /** The width of each output of `body` that `bodyBackward` is given. */
  kept: Map<string, number>;
  build: Record<GraphName, () => Graph>;
  /** [rows, width] → [rows, vocabulary] */
  logitsOf(hidden: Value): Value;
  /** A pass with no cache, no adapter and no steering. */
  plainPass(): Graph;
  /** A pass with no cache, whose rows are a whole tree of texts. `trained` are the inputs that a proposal sets. */
  wholePass(): { network: Network; hidden: Value; trained: Value[] };
}

/** Every graph of a model. Describing them reads no weights, and refuses a model that cannot be run. */
export function describeGraphs(model: Model, adapterModules?: string[]): ModelGraphs {
  const family = familyNamed(model.family);
  const modules = adapterModules ?? family.adapterModules;
  const checkpoint = new Checkpoint(model, family.prefix);
  const claimed = checkClaims(checkpoint, model.config, family);
  const { body, outputWeights, logitCap } = family.describe(checkpoint);
  const network = new Network(checkpoint, { modules, reach: 'rows and cache', steering: 'by row' });
  const hidden = body(network);
  const { kvTensors } = network.attention;
  refuseUnknownModules(modules, network);

  const headInput = input('hidden', hidden.shape);
  const logitsOf = (hidden: Value, weights = outputWeights) =>
    softCap(product(hidden, weights, { transposeB: true }), logitCap);
  const logits = logitsOf(headInput);
  const someLogits = logitsOf(headInput, gather(outputWeights, input('candidates', [null], 'int32')));
  const only = (name: string, value: Value): Graph => ({ outputs: new Map([[name, value]]) });
  const backFrom = (logits: Value) =>
    only(gradientName('hidden'), gradients(seedsFor({ logits }), [headInput])[0]);
  function plain(reach: Reach) {
    const bare = new Network(checkpoint, { modules: [], reach });
    return forward(bare, body(bare));
  }
  function wholePass() {
    const whole = new Network(checkpoint, { modules, reach: 'rows', steering: 'shared' });
    const hidden = body(whole);
    const trained = [
      ...whole.adapted.flatMap(({ a, b }) => [a, b]),
      ...(whole.steering ? [whole.steering] : []),
    ];
    return { network: whole, hidden, trained };
  }

  return {
    notices: [...model.notices, ...claimed, ...checkpoint.account(family.harmless)],
    width: hidden.shape[1] as number,
    flopsPerToken: 2 * (network.weightCount + Number(outputWeights.shape[0]) * Number(hidden.shape[1])),
    modules,
    adapted: network.adapted,
    kvTensors,
    kept: new Map([...network.kept].map(([name, { shape }]) => [name, shape[1] as number])),
    build: {
      body: () => forward(network, hidden, network.kept),
      plainBody: () => plain('rows and cache'),
      head: () => only('logits', logits),
      headBackward: () => backFrom(logits),
      partialHead: () => only('logits', someLogits),
      partialHeadBackward: () => backFrom(someLogits),
      bodyBackward: () => backward(wholePass()),
    },
    logitsOf,
    plainPass: () => plain('rows'),
    wholePass,
  };
}

function forward({ attention }: Network, hidden: Value, kept = new Map<string, Value>()): Graph {
  const kvTensors = attention.kvTensors.map(({ name, fresh }) => [name, fresh] as const);
  return { outputs: new Map([['hidden', hidden], ...kvTensors, ...kept]) };
}

function seedsFor(outputs: Record<string, Value>): Map<Value, Value> {
  return new Map(
    Object.entries(outputs).map(([name, value]) => [value, input(gradientName(name), value.shape)]),
  );
}

/** The prompt's keys and values are differentiated too: a last pass carries that back through the prompt. */
function backward({ network, hidden, trained }: ReturnType<ModelGraphs['wholePass']>): Graph {
  const { kvTensors } = network.attention;
  const seeds = seedsFor({
    hidden,
    ...Object.fromEntries(kvTensors.map(({ name, fresh }) => [name, fresh])),
  });
  return {
    outputs: namedGradients(seeds, [...trained, ...kvTensors.map(({ prompt }) => prompt)]),
    given: new Map([...network.kept].map(([name, value]) => [value, name])),
  };
}

/** The gradients of some inputs, as a graph's outputs. */
export function namedGradients(seeds: Map<Value, Value>, inputs: Value[]): Map<string, Value> {
  const names = inputs.map(({ origin }) => gradientName(origin.kind === 'input' ? origin.name : ''));
  return new Map(gradients(seeds, inputs).map((gradient, i) => [names[i], gradient]));
}

function refuseUnknownModules(modules: string[], { adapted, kept }: Network): void {
  const unknown = modules.find((module) => !adapted.some(({ name }) => name.endsWith(`.${module}`)));
  if (unknown === undefined) return;
  const known = new Set([...kept.keys()].map((name) => name.split('.').at(-1)));
  throw new RequestError({
    key: 'training.modules',
    message: `The model has no layer called "${unknown}". Choose from: ${[...known].join(', ')}.`,
  });
}
