import { type KvTensor, widthOf } from '../graph/attention.ts';
import { cast } from '../graph/elements.ts';
import { gather } from '../graph/layout.ts';
import { apply, type Graph, input } from '../graph/value.ts';

/** into[targets] = from[sources], for each KV tensor. It works in place if each output is written to its `into`. */
export function copyingGraph(kvTensors: KvTensor[]): Graph {
  const targets = cast(input('targets', [null, 1], 'int32'), 'int64');
  const sources = input('sources', [null], 'int32');
  const outputs = kvTensors.map((kvTensor) => {
    const { name } = kvTensor;
    const [into, from] = ['into', 'from'].map((part) => input(`${part}.${name}`, [null, widthOf(kvTensor)]));
    return [name, apply('ScatterND', [into, targets, gather(from, sources)], into.shape)] as const;
  });
  return { outputs: new Map(outputs) };
}
