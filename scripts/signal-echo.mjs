// Makes one Ctrl-C count once, for a launcher and for the command that runs in it.
import { STOP_SIGNALS } from './child.mjs';

const ECHO_MILLISECONDS = 500;

/** @type {Map<unknown, number>} */
const lastHeard = new Map(STOP_SIGNALS.map((signal) => [signal, -Infinity]));

// A terminal sends Ctrl-C to every process of the job, and npm then passes its own copy on. A command
// would take that echo for a second press, so listeners hear only the first of a quick run.
process.emit = new Proxy(process.emit, {
  apply(emit, self, args) {
    const last = lastHeard.get(args[0]);
    if (last === undefined) return Reflect.apply(emit, self, args);
    if (performance.now() - last < ECHO_MILLISECONDS) return true;
    const heard = Reflect.apply(emit, self, args);
    // Timed from here, since the echo waits behind a slow listener.
    lastHeard.set(args[0], performance.now());
    return heard;
  },
});
