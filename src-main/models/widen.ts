/** Fills `target` from the little-endian values at the start of `source`. */
type Widener = (source: ArrayBuffer, target: Float32Array) => void;

const converting =
  (View: new (source: ArrayBuffer, offset: number, length: number) => ArrayLike<number>): Widener =>
  (source, target) =>
    target.set(new View(source, 0, target.length));

/** A bf16 is the upper half of a float32. */
const widenBf16: Widener = (source, target) => {
  const halves = new Uint16Array(source, 0, target.length);
  const words = new Uint32Array(target.buffer, target.byteOffset, target.length);
  for (let i = 0; i < halves.length; i++) words[i] = halves[i] << 16;
};

const convertInt64: Widener = (source, target) => {
  new BigInt64Array(source, 0, target.length).forEach((value, i) => (target[i] = Number(value)));
};

/** By safetensors' names for the types. */
export const WIDENERS = new Map<string, Widener>([
  ['F32', converting(Float32Array)],
  ['F16', (source, target) => target.set(new Float16Array(source, 0, target.length))],
  ['BF16', widenBf16],
  ['F64', converting(Float64Array)],
  ['I32', converting(Int32Array)],
  ['I64', convertInt64],
]);
