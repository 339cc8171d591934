import type { Method } from '../../audit/request.ts';
import type { Finding } from '../estimation/finding.ts';
import type { Run } from '../run.ts';
import { auto } from './auto.ts';
import { firstCompletion } from './first-completion.ts';
import { guided } from './guided.ts';
import { iu } from './iu.ts';
import { mcmcMbar } from './mcmc-mbar.ts';
import { naive } from './naive.ts';
import { twistedSmc } from './twisted-smc.ts';

export const ESTIMATORS: Record<Method, (run: Run) => Promise<Finding>> = {
  auto,
  guided,
  iu,
  naive,
  'first-completion': firstCompletion,
  'twisted-smc': twistedSmc,
  'mcmc-mbar': mcmcMbar,
};
