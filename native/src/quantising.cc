// Weights for 8-bit products. inference/graph/int8.ts treats the inputs to match.
#include <algorithm>
#include <cmath>

#include "arguments.h"
#include "passes.h"
#include "processor.h"

namespace tailgauge {
namespace {

constexpr size_t kPanel = 64;  // outputs that are worked on together

struct Weights {
  const float* data;
  size_t inputs, outputs;
  bool transposed;

  size_t panels() const { return (outputs + kPanel - 1) / kPanel; }

  // [inputs, kPanel], zero past the last output
  std::vector<float> panel(size_t index) const {
    std::vector<float> values(inputs * kPanel);
    const size_t first = index * kPanel, size = std::min(kPanel, outputs - first);
    for (size_t input = 0; input < inputs; input++) {
      for (size_t i = 0; i < size; i++) {
        values[input * kPanel + i] = transposed ? data[(first + i) * inputs + input] : data[input * outputs + first + i];
      }
    }
    return values;
  }
};

// Rounds a panel into `size` columns of `levels`, starting at `first`. `steps` [kPanel] is written to.
void round(Matrix<float> panel, Matrix<int8_t> levels, size_t first, size_t size, float largest, float* steps) {
  std::fill_n(steps, kPanel, 1e-30f);
  for (size_t input = 0; input < panel.rows; input++) {
#pragma omp simd
    for (size_t i = 0; i < kPanel; i++) {
      const float step = std::fabs(panel[input][i]) * (1 / largest);
      steps[i] = step > steps[i] ? step : steps[i];
    }
  }
  for (size_t input = 0; input < panel.rows; input++) {
    int8_t* line = levels[input] + first;
    const float* values = panel[input];
#pragma omp simd
    for (size_t i = 0; i < size; i++) {
      const float level = values[i] / steps[i] + 128.5f;
      line[i] = static_cast<int8_t>(static_cast<int>(level > 0 ? level : 128) - 128);
    }
  }
}

}  // namespace

Napi::Value squaresByInput(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto into = arguments.array<float>("into");
  const auto stored = arguments.matrix<float>("weights", into.size);
  const size_t outputs = stored.rows;
  if (arguments.number("transposed") != 0) {
    for (size_t output = 0; output < outputs; output++) kernels().addSquares(into.data, stored[output], into.size);
  } else {
    for (size_t input = 0; input < into.size; input++)
      into[input] += static_cast<float>(kernels().sumSquares(stored.data + input * outputs, outputs));
  }
  return call.Env().Undefined();
}

Napi::Value quantise(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const size_t inputs = arguments.count("inputs"), block = arguments.count("block");
  require((block & (block - 1)) == 0 && inputs % block == 0, "block must be a power of two that divides inputs");
  const size_t largest = arguments.count("largest");
  require(largest <= 127, "largest must fit in a signed byte");
  const auto stored = arguments.matrix<float>("weights", inputs);
  const Weights weights{stored.data, inputs, stored.rows, arguments.number("transposed") != 0};

  auto levelArray = Napi::Int8Array::New(call.Env(), inputs * weights.outputs);
  auto scaleArray = Napi::Float32Array::New(call.Env(), weights.outputs);
  auto offsetArray = Napi::Float32Array::New(call.Env(), weights.outputs);
  const Matrix<int8_t> levels{levelArray.Data(), inputs, weights.outputs};
  float *scales = scaleArray.Data(), *offsets = offsetArray.Data();
  Span<float> centre{}, gains{};
  if (arguments.has("centre")) {
    centre = arguments.array<float>("centre", inputs);
    gains = arguments.array<float>("gains", inputs);
  }

  parallelFor(weights.panels(), inputs * kPanel, [&](size_t index) {
    const size_t first = index * kPanel, size = std::min(kPanel, weights.outputs - first);
    std::vector<float> values = weights.panel(index);
    const Matrix<float> panel{values.data(), inputs, kPanel};
    for (size_t input = 0; input < centre.size; input++) {
      kernels().addScaled(offsets + first, panel[input], centre[input], size);
      kernels().normalise(panel[input], 0, 1 / gains[input], 0, kPanel);
    }
    kernels().hadamard(values.data(), block, values.size());
    float steps[kPanel];
    round(panel, levels, first, size, static_cast<float>(largest), steps);
    for (size_t i = 0; i < size; i++) scales[first + i] = steps[i] / block;  // H·H = block
  });

  auto result = Napi::Object::New(call.Env());
  result.Set("levels", levelArray);
  result.Set("scales", scaleArray);
  result.Set("offsets", offsetArray);
  return result;
}

}  // namespace tailgauge
