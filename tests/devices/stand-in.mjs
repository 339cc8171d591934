// A CUDA card that computes on the processor. Engine processes get it through `--import`.
import { runtime } from '../../src-main/inference/runtime/onnx-runtime.ts';

const { createSession, runSession } = runtime;
/** By the card's sessions, the names of their inputs. */
const onCard = new WeakMap();

/** `beforeRun` and `afterRun` act in this process only, so that the self-test passes and the audit fails. */
export const card = {};

const fault = () => JSON.parse(process.env.CARD_FAULT ?? '{}');

function inTf32({ data, dims }) {
  const bits = new Uint32Array(data.slice().buffer).map((word) => (word + 0x1000) & ~0x1fff);
  return { data: new Float32Array(bits.buffer), dims };
}

runtime.createSession = (call) => {
  if (call.provider !== 'CUDA') return createSession(call);
  const { operator, message } = fault();
  if (operator && Buffer.from(call.model).includes(operator)) {
    throw new Error(
      `Non-zero status code returned while running If node. Name:'' Status Message: ` +
        `Non-zero status code returned while running ${operator} node. Name:'' Status Message: ${message}`,
    );
  }
  const session = createSession({ ...call, provider: 'CPU' });
  onCard.set(session, call.inputs);
  return session;
};

runtime.runSession = (call) => {
  const inputs = onCard.get(call.session);
  if (!inputs) return runSession(call);
  card.beforeRun?.(call.outputs);
  const isRounded = (feed, i) => inputs[i] === 'hidden' && ArrayBuffer.isView(feed.data) && fault().tf32;
  const results = runSession({
    ...call,
    feeds: call.feeds.map((feed, i) => (isRounded(feed, i) ? inTf32(feed) : feed)),
  });
  card.afterRun?.(results, call.into);
  return results;
};
