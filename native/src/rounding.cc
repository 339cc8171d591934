// The operators before and after an 8-bit product. src-main/inference/graph/int8.ts gives the formula.
#include "operators.h"
#include "processor.h"

namespace tailgauge {
namespace {

using ort::kFloat;
constexpr size_t kAny = Node::kAny;

// x [rows, inputs], centre and gains [inputs] → levels [rows, inputs], steps [rows]
void round(const Node& node) {
  const auto x = node.input(0, {kAny, kAny});
  const size_t rows = x[0], inputs = x[1];
  const float *centre = node.input(1, {inputs}).data, *gains = node.input(2, {inputs}).data;
  const auto block = static_cast<size_t>(node.attributes[0]);
  require(block && (block & (block - 1)) == 0 && inputs % block == 0, "block must be a power of two that divides inputs");
  uint8_t* levels = node.output<uint8_t>(0, x.dims);
  float* steps = node.output(1, {x.dims[0]});
  const Kernels& kernel = kernels();
  node.parallelFor(rows, inputs, [&](size_t row) {
    thread_local std::vector<float> mixed;
    mixed.resize(inputs);
    kernel.even(mixed.data(), x.data + row * inputs, centre, gains, inputs);
    kernel.hadamard(mixed.data(), block, inputs);
    steps[row] = kernel.toLevels(levels + row * inputs, mixed.data(), inputs);
  });
}

// sums [rows, outputs], steps [rows], scales and bias [outputs] → [rows, outputs]
void scale(const Node& node) {
  const auto sums = node.input<int32_t>(0, {kAny, kAny});
  const size_t rows = sums[0], outputs = sums[1];
  const float* steps = node.input(1, {rows}).data;
  const float *scales = node.input(2, {outputs}).data, *bias = node.input(3, {outputs}).data;
  float* y = node.output(0, sums.dims);
  const Kernels& kernel = kernels();
  node.parallelFor(rows, outputs, [&](size_t row) {
    kernel.fromSums(y + row * outputs, sums.data + row * outputs, steps[row], scales, bias, outputs);
  });
}

}  // namespace

Operator roundRows() { return {"RoundRows", {kFloat, kFloat, kFloat}, {ort::kUint8, kFloat}, {"block"}, round}; }

Operator scaleSums() { return {"ScaleSums", {ort::kInt32, kFloat, kFloat, kFloat}, {kFloat}, {}, scale}; }

}  // namespace tailgauge
