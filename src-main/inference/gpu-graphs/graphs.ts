import type { GraphName, ModelGraphs } from '../architectures/model-graphs.ts';
import { onlyIf } from '../graph/control.ts';
import { type Graph, input } from '../graph/value.ts';
import { classDrawsGraph, classMassesGraph } from './classes.ts';
import { decodeLoopGraph } from './decode-loop.ts';
import { objectiveGraph } from './objective.ts';

/** A model's own graphs, and the whole jobs that only a GPU has. */
export type GpuGraphName = GraphName | 'decode' | 'objective' | 'classMasses' | 'classDraws';

export type GpuWork = 'steps' | 'jobs';

export function gpuGraphs(graphs: ModelGraphs, vocabulary: number, work: GpuWork): Map<GpuGraphName, Graph> {
  const own = (Object.keys(graphs.build) as GraphName[]).filter((name) => name !== 'plainBody');
  const all = new Map<GpuGraphName, Graph>(own.map((name) => [name, graphs.build[name]()]));
  if (work === 'steps') return all;
  return all
    .set('decode', decodeLoopGraph(graphs, vocabulary))
    .set('objective', objectiveGraph(graphs))
    .set('classMasses', classMassesGraph(graphs, vocabulary))
    .set('classDraws', classDrawsGraph(vocabulary));
}

/** The input that is true for the graph to be run. A condition that the GPU worked out would make the host wait. */
export const switchName = (graph: string) => `run.${graph}`;
export const outputName = (graph: string, output: string) => `${graph}/${output}`;

/** Sessions share no weights on a GPU, so all graphs are branches of one. */
export function asBranches(graphs: Map<string, Graph>): Graph {
  const outputs = [...graphs].flatMap(([name, graph]) =>
    [...onlyIf(input(switchName(name), [], 'bool'), graph)].map(
      ([output, value]) => [outputName(name, output), value] as const,
    ),
  );
  return { outputs: new Map(outputs) };
}
