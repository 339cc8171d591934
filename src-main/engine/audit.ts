import type { AuditResult } from '../audit/result.ts';
import { formatList } from '../audit/wording/quantities.ts';
import { hashModel } from '../models/hash.ts';
import { VERSION } from '../system/install.ts';
import { resultOf } from './estimation/result.ts';
import type { AuditJob, JobControl } from './jobs.ts';
import { ESTIMATORS } from './methods/index.ts';
import { poseQuestion } from './question.ts';
import { Run } from './run.ts';
import type { LoadedModel } from './runtime/loaded-model.ts';
import { RUNTIME_VERSION } from './runtime/session.ts';
import { compilePossibleEvent } from './subject.ts';
import type { Clock } from './time.ts';

export async function runAudit(
  loaded: LoadedModel,
  job: AuditJob,
  control: JobControl,
  clock: Clock,
): Promise<AuditResult> {
  const { model, device } = loaded;
  const event = compilePossibleEvent(job.request, model);
  const [modelHash, question] = await Promise.all([
    hashModel(model, job.cacheFolder),
    poseQuestion(loaded, job.request, event.automaton),
  ]);
  control.onUpdate({
    type: 'provenance',
    provenance: {
      model: { family: model.family, revision: model.revision, sha256: modelHash },
      versions: { tailgauge: VERSION, node: process.versions.node, onnxruntime: RUNTIME_VERSION },
      device,
    },
  });

  const run = new Run({ job, control, clock, question, event, modelHash });
  if (model.generation.unsupported.length) {
    run.warnings.push(
      `The model's own settings include ${formatList(model.generation.unsupported)}, which this audit does not ` +
        'apply. Where the model is deployed with them, the probability differs.',
    );
  }

  loaded.signal = control.signal;
  try {
    return resultOf(run, await ESTIMATORS[job.request.method](run));
  } catch (error) {
    // Stopped before its first rollout, an audit has no answer at all, which is not the same as no hit.
    if (error !== control.signal.reason || !run.best.tally.moments.count) throw error;
    return resultOf(run, { ...run.best, stopped: 'user' });
  } finally {
    loaded.signal = undefined;
  }
}
