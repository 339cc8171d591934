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

// The power of p / q in a divergence's gradient, or 0 for KL(q ‖ p), whose gradient has another form.
float orderOf(const std::string& divergence) {
  if (divergence == "reverse-kl") return 1;
  if (divergence == "chi-squared") return 2;
  require(divergence == "kl", "divergence must be kl, reverse-kl or chi-squared");
  return 0;
}

}  // namespace

// With Q the class masses of q = softmax(logits) and c(u) the class of token u:
//   ∂KL(q ‖ p)/∂logit(u)    = q(u) * (log q(u) - log p(u) - KL)
//   ∂KL(p ‖ q)/∂logit(u)    = q(u) * (1 - p(u) / q(u))
//   ∂χ²(p ‖ q)/∂logit(u)    = q(u) * (Σ p² / q - (p(u) / q(u))²)
//   ∂(slopes · Q)/∂logit(u) = q(u) * (slopes[c(u)] - slopes · Q)
Napi::Value objectiveGradient(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const TokenClasses classes(arguments);
  const size_t vocabulary = classes.of.size;
  const auto logQ = arguments.matrix<float>("proposal", vocabulary);
  const auto logP = arguments.matrix<float>("base", logQ.rows, vocabulary);
  const auto masses = arguments.matrix<double>("masses", logQ.rows, classes.count);
  const auto slopes = arguments.matrix<double>("slopes", logQ.rows, classes.count);
  const auto weights = arguments.array<double>("klWeights", logQ.rows);
  const float order = arguments.has("divergence") ? orderOf(arguments.text("divergence")) : 0;
  const auto gradient = arguments.matrix<float>("gradient", logQ.rows, vocabulary);
  const double scale = 1 / arguments.number("temperature");
  auto result = Napi::Float64Array::New(call.Env(), logQ.rows);
  double* divergences = result.Data();

  parallelFor(logQ.rows, vocabulary, [&](size_t row) {
    const double kl = divergences[row] = kernels().divergence(logQ[row], logP[row], vocabulary);
    const double weight = weights[row];
    double centre = weight * (order ? -kernels().ratioMoment(logQ[row], logP[row], order, vocabulary) : kl);
    for (size_t c = 0; c < classes.count; c++) centre += slopes[row][c] * masses[row][c];
    const double offset = (slopes[row][0] - centre) * scale;
    if (order) kernels().ratioGradient(gradient[row], logQ[row], logP[row], order, weight * scale, offset, vocabulary);
    else kernels().logitGradient(gradient[row], logQ[row], logP[row], weight * scale, offset, vocabulary);
    for (size_t token : classes.special) {
      const double logChance = logQ[row][token], logRatio = logChance - logP[row][token];
      const double own = order ? -std::exp(-order * logRatio) : logRatio;
      const double pull = weight * own + slopes[row][classes.of[token]] - centre;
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
