import type { AuditResult, Interval, StopReason } from '../../audit/result.ts';
import { binomialBand, gammaBand } from '../../stats/bands.ts';
import type { Tally } from './tally.ts';

/** What a method has found so far. */
export interface Finding {
  tally: Tally;
  /**
   * `counted`: hits among base rollouts. `summed`: every text was added up. `weighted`: importance weights, with
   * or without a search for the routes that rollouts miss.
   */
  basis: 'counted' | 'summed' | 'weighted';
  /** Why a route may have been missed, given the estimate. Nothing, once gateways have been searched for. */
  blindSpot?(probability: number): string | undefined;
  /** What texts that were never visited may hold. It is added to the upper limit. */
  unexplored?: number;
  /** Rollouts or texts, where that is not the tally's count. */
  samples?: number;
  /** Each term is an independent repeat of many rollouts. */
  repeats?: boolean;
  /** The level of the band, where repeated looks have raised it above the request's. */
  confidence?: number;
  /** For a finding that observed nothing: what base rollouts bound the probability by. */
  ceiling?: number;
  stopped?: StopReason;
  crossCheck?: AuditResult['crossCheck'];
}

/** The model's probabilities are float32, so no band is narrower than this share on either side. */
const ROUNDING = 1e-3;
/** In place of 0 as the upper limit of an event that cannot happen. */
const NOTHING = 1e-300;
/** The unseen term that a band allows for, in multiples of the largest seen. */
const UNSEEN = { searched: 3, unsearched: 10 };

export const estimateOf = ({ tally }: Finding) => Math.min(1, tally.moments.mean);

export const rolloutsOf = ({ samples, tally }: Finding) => samples ?? tally.moments.count;

export function bandOf(finding: Finding, confidence: number): Interval {
  const { moments } = finding.tally;
  const estimate = estimateOf(finding);
  if (finding.basis === 'counted') return binomialBand(moments.nonZero, moments.count, confidence);
  if (!estimate) return [0, finding.basis === 'summed' ? NOTHING : (finding.ceiling ?? 1)];

  const unseen = finding.blindSpot?.(estimate) ? UNSEEN.unsearched : UNSEEN.searched;
  const [low, high] =
    finding.basis === 'summed' ? [estimate, estimate] : gammaBand(moments, confidence, unseen);
  return [
    Math.min(low, estimate * (1 - ROUNDING)),
    Math.min(1, Math.max(high + (finding.unexplored ?? 0), estimate * (1 + ROUNDING))),
  ];
}
