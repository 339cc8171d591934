import type { AuditResult } from '../../audit/result.ts';
import { plainRolloutsFor } from '../../stats/bands.ts';
import { paretoK } from '../../stats/pareto.ts';
import { logHistogram } from '../../stats/weights.ts';
import type { Run } from '../run.ts';
import { bandOf, estimateOf, rolloutsOf, type Finding } from './finding.ts';
import { assess, verdictOn } from './reliability.ts';

export function resultOf(run: Run, finding: Finding): AuditResult {
  const { request, event, lastStep } = run;
  const { vocabulary } = run.question.prompt.loaded.model;
  const { moments, nonZeroTerms, story } = finding.tally;
  const probability = estimateOf(finding);
  const confidence = finding.confidence ?? request.confidence;
  const interval = bandOf(finding, confidence);
  const { reliability, warnings } = assess(finding);
  const sampled = probability > 0 && finding.basis !== 'summed';

  return {
    probability: probability || null,
    interval,
    reliability,
    warnings: [...warnings, ...shortfall(run, finding), ...run.warnings],
    verdict: request.limit === undefined ? null : verdictOn(interval, request.limit, reliability),
    impossible: finding.basis === 'summed' && !probability,
    samples: rolloutsOf(finding),
    relativeError: sampled ? moments.relativeError : probability ? 0 : null,
    seconds: run.checkpoint.earlierSeconds + run.clock.elapsed,
    training: {
      steps: lastStep?.step ?? 0,
      hitRate: lastStep?.hitRate ?? null,
      lambda: lastStep?.lambda ?? null,
      essr: lastStep?.essr ?? null,
    },
    method: request.method === 'auto' ? 'guided' : request.method,
    choices: [...run.choices],
    stopped: finding.stopped ?? null,
    survey: run.surveyed === undefined ? null : { tokens: run.surveyed, of: vocabulary.size },
    crossCheck: finding.crossCheck ?? null,
    routes: story.routes(vocabulary),
    examples: story.examples(vocabulary, event),
    diagnostics: {
      nonZeroTerms: moments.nonZero,
      effectiveTerms: moments.effective,
      largestShare: moments.largestShare,
      paretoK: paretoK(nonZeroTerms),
      plainRollouts: sampled ? plainRolloutsFor(probability, interval, confidence) : null,
      logWeights: logHistogram(nonZeroTerms),
      byPosition: story.byPosition(probability),
    },
  };
}

function shortfall({ request }: Run, { stopped }: Finding): string[] {
  const goal = request.samples === undefined ? 'the precision that was asked for' : 'all of its rollouts';
  if (stopped === 'seconds')
    return [`The time budget ran out before the audit reached ${goal}. Resume it, or allow more seconds.`];
  return stopped === 'user'
    ? [`The audit was stopped before it reached ${goal}. Resume it to finish it.`]
    : [];
}
