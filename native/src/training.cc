// The objective's gradient at the logits, and the optimiser.
#include <algorithm>
#include <cmath>

#include "passes.h"
#include "processor.h"
#include "token_classes.h"

namespace tailgauge {
namespace {

void forEachSlice(size_t size, const std::function<void(size_t start, size_t length)>& work) {
  constexpr size_t kSlice = 1 << 15;
  parallelFor((size + kSlice - 1) / kSlice, kSlice,
              [&](size_t i) { work(i * kSlice, std::min(kSlice, size - i * kSlice)); });
}

}  // namespace

// With Q the class masses of q = softmax(logits) and c(u) the class of token u:
//   ∂KL/∂logit(u)           = q(u) * (log q(u) - log p(u) - KL)
//   ∂(slopes · Q)/∂logit(u) = q(u) * (slopes[c(u)] - slopes · Q)
Napi::Value objectiveGradient(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const TokenClasses classes(arguments);
  const size_t vocabulary = classes.of.size;
  const auto logQ = arguments.matrix<float>("proposal", vocabulary);
  const auto logP = arguments.matrix<float>("base", logQ.rows, vocabulary);
  const auto masses = arguments.matrix<double>("masses", logQ.rows, classes.count);
  const auto slopes = arguments.matrix<double>("slopes", logQ.rows, classes.count);
  const auto klWeights = arguments.array<double>("klWeights", logQ.rows);
  const auto gradient = arguments.matrix<float>("gradient", logQ.rows, vocabulary);
  const double scale = 1 / arguments.number("temperature");
  auto result = Napi::Float64Array::New(call.Env(), logQ.rows);
  double* divergences = result.Data();

  parallelFor(logQ.rows, vocabulary, [&](size_t row) {
    const double kl = divergences[row] = kernels().divergence(logQ[row], logP[row], vocabulary);
    double centre = klWeights[row] * kl;
    for (size_t c = 0; c < classes.count; c++) centre += slopes[row][c] * masses[row][c];
    kernels().logitGradient(gradient[row], logQ[row], logP[row], klWeights[row] * scale,
                            (slopes[row][0] - centre) * scale, vocabulary);
    for (size_t token : classes.special) {
      const double logChance = logQ[row][token];
      const double pull = klWeights[row] * (logChance - logP[row][token]) + slopes[row][classes.of[token]] - centre;
      gradient[row][token] = static_cast<float>(std::exp(logChance) * pull * scale);
    }
  });
  return result;
}

Napi::Value addScaled(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto into = arguments.array<float>("into");
  const auto values = arguments.array<float>("values", into.size);
  const auto scale = static_cast<float>(arguments.number("scale"));
  forEachSlice(into.size, [&](size_t start, size_t length) {
    kernels().addScaled(&into[start], &values[start], scale, length);
  });
  return call.Env().Undefined();
}

Napi::Value adamW(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto weights = arguments.array<float>("weights");
  const auto gradient = arguments.array<float>("gradient", weights.size);
  const auto mean = arguments.array<float>("mean", weights.size);
  const auto square = arguments.array<float>("square", weights.size);
  const auto setting = [&](const char* name) { return static_cast<float>(arguments.number(name)); };
  const auto correction = [&](const char* beta) {
    return static_cast<float>(1 - std::pow(arguments.number(beta), arguments.count("step")));
  };

  const double norm = std::sqrt(kernels().sumSquares(gradient.data, gradient.size));
  const auto clipped = static_cast<float>(std::min(1.0, arguments.number("clip") / (norm + 1e-6)));
  const AdamWStep step{setting("rate"),        setting("beta1"), setting("beta2"),    setting("epsilon"),
                       setting("weightDecay"), clipped,          correction("beta1"), correction("beta2")};
  if (std::isfinite(norm)) {
    forEachSlice(weights.size, [&](size_t start, size_t length) {
      kernels().adamW(&weights[start], &gradient[start], &mean[start], &square[start], step, length);
    });
  }
  return Napi::Number::New(call.Env(), norm);
}

}  // namespace tailgauge
