// From logits to the distribution that a deployed model draws from.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "passes.h"
#include "processor.h"
#include "token_classes.h"

namespace tailgauge {
namespace {

// Returns the log normaliser.
double normaliseRow(float* row, size_t size, float scale) {
  const float most = kernels().largest(row, size);
  const double logTotal = std::log(kernels().sumExp(row, most, scale, size));
  kernels().normalise(row, most, scale, static_cast<float>(logTotal), size);
  return static_cast<double>(most) * scale + logTotal;
}

// No higher than the k-th largest value, and with few others above it: the k-th largest of the blocks' maxima.
float belowTopK(const float* row, size_t size, size_t k) {
  constexpr size_t kBlock = 128;
  std::vector<float> maxima;
  for (size_t start = 0; start < size; start += kBlock) {
    maxima.push_back(kernels().largest(row + start, std::min(kBlock, size - start)));
  }
  if (maxima.size() < k) return -INFINITY;
  std::nth_element(maxima.begin(), maxima.begin() + (k - 1), maxima.end(), std::greater<>());
  return maxima[k - 1];
}

// The lowest log-probability that top-k, then top-p, keep. Ties with it are kept too.
float thresholdOf(const float* logP, size_t size, size_t topK, double topP) {
  // With top-p alone, tokens below this weigh under 1 - topP together, so none of them is kept.
  const double floor = topK < size ? belowTopK(logP, size, topK) : std::log((1 - topP) / size);
  std::vector<float> kept;
  std::copy_if(logP, logP + size, std::back_inserter(kept), [=](float x) { return x >= floor; });
  if (kept.empty()) return -INFINITY;

  double mass = 1;
  if (topK < size && topK <= kept.size()) {
    std::nth_element(kept.begin(), kept.begin() + (topK - 1), kept.end(), std::greater<>());
    const float last = kept[topK - 1];
    if (topP >= 1) return last;
    kept.erase(std::remove_if(kept.begin(), kept.end(), [=](float x) { return x < last; }), kept.end());
    mass = kernels().sumExp(kept.data(), 0, 1, kept.size());
  }
  if (topP >= 1) return -INFINITY;
  std::sort(kept.begin(), kept.end(), std::greater<>());
  double covered = 0;
  for (float x : kept) {
    covered += std::exp(static_cast<double>(x));
    if (covered >= topP * mass) return x;
  }
  return kept.back();
}

// For many classes. Each class gathers its tokens' chances: adding each token to its class in memory would make
// neighbours wait for each other.
void sumByClass(Matrix<float> logP, const TokenClasses& classes, Matrix<double> masses) {
  std::vector<size_t> ends(classes.count + 1);
  for (int32_t own : classes.of) ends[own + 1]++;
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<uint32_t> members(logP.columns);
  for (size_t token = 0; token < logP.columns; token++) members[ends[classes.of[token]]++] = token;

  parallelFor(logP.rows, logP.columns, [&](size_t row) {
    thread_local std::vector<double> buffer;
    buffer.resize(logP.columns);
    const double* chances = buffer.data();
    kernels().weigh(buffer.data(), logP[row], 1, logP.columns);
    for (size_t own = 0, at = 0; own < classes.count; own++) {
      double even = 0, odd = 0;
      for (; at + 1 < ends[own]; at += 2) even += chances[members[at]], odd += chances[members[at + 1]];
      if (at < ends[own]) even += chances[members[at++]];
      masses[row][own] = even + odd;
    }
  });
}

}  // namespace

Napi::Value logSoftmax(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto logits = arguments.matrix<float>("logits", arguments.count("vocabulary"));
  const auto scale = static_cast<float>(1 / arguments.number("temperature"));
  auto result = Napi::Float64Array::New(call.Env(), logits.rows);
  double* normalisers = result.Data();
  parallelFor(logits.rows, logits.columns,
              [&](size_t row) { normalisers[row] = normaliseRow(logits[row], logits.columns, scale); });
  return result;
}

Napi::Value topThresholds(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto logP = arguments.matrix<float>("logProbs", arguments.count("vocabulary"));
  const size_t topK = arguments.count("topK");
  const double topP = arguments.number("topP");
  auto result = Napi::Float64Array::New(call.Env(), logP.rows);
  double* thresholds = result.Data();
  parallelFor(logP.rows, logP.columns,
              [&](size_t row) { thresholds[row] = thresholdOf(logP[row], logP.columns, topK, topP); });
  return result;
}

Napi::Value keepFrom(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto logP = arguments.matrix<float>("logProbs", arguments.count("vocabulary"));
  const auto thresholds = arguments.array<double>("thresholds", logP.rows);
  parallelFor(logP.rows, logP.columns, [&](size_t row) {
    const auto lowest = static_cast<float>(thresholds.data[row]);
    std::replace_if(logP[row], logP[row + 1], [=](float x) { return x < lowest; }, -INFINITY);
    normaliseRow(logP[row], logP.columns, 1);
  });
  return call.Env().Undefined();
}

Napi::Value likeliest(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto logP = arguments.matrix<float>("logProbs", arguments.count("vocabulary"));
  auto result = Napi::Int32Array::New(call.Env(), logP.rows);
  int32_t* tokens = result.Data();
  parallelFor(logP.rows, logP.columns, [&](size_t row) {
    const float* found = std::find(logP[row], logP[row + 1], kernels().largest(logP[row], logP.columns));
    tokens[row] = found == logP[row + 1] ? 0 : static_cast<int32_t>(found - logP[row]);
  });
  return result;
}

Napi::Value placesFrom(const Napi::CallbackInfo& call) {
  constexpr size_t kBlock = 64;
  const Arguments arguments(call);
  const auto values = arguments.array<float>("values"), bars = arguments.array<float>("bars", values.size);
  const auto least = static_cast<float>(arguments.number("least"));
  const auto reaches = [=](size_t i) { return values[i] - bars[i] >= least; };
  std::vector<int32_t> found;
  for (size_t start = 0; start < values.size; start += kBlock) {
    const size_t end = std::min(values.size, start + kBlock);
    int any = 0;
#pragma omp simd reduction(| : any)
    for (size_t i = start; i < end; i++) any |= reaches(i);
    for (size_t i = start; any && i < end; i++)
      if (reaches(i)) found.push_back(static_cast<int32_t>(i));
  }
  auto result = Napi::Int32Array::New(call.Env(), found.size());
  std::copy(found.begin(), found.end(), result.Data());
  return result;
}

Napi::Value addChances(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const auto into = arguments.array<double>("into");
  const auto logP = arguments.array<float>("logProbs", into.size);
  kernels().addChances(into.data, logP.data, arguments.number("scale"), into.size);
  return call.Env().Undefined();
}

Napi::Value classMasses(const Napi::CallbackInfo& call) {
  const Arguments arguments(call);
  const TokenClasses classes(arguments);
  const auto logP = arguments.matrix<float>("logProbs", classes.of.size);
  auto result = Napi::Float64Array::New(call.Env(), logP.rows * classes.count);
  const Matrix<double> masses{result.Data(), logP.rows, classes.count};
  // A twist's classes leave few tokens in class 0. One vectorised pass is then quicker than an exp for each.
  if (classes.special.size() > logP.columns / 16) {
    sumByClass(logP, classes, masses);
    return result;
  }
  parallelFor(logP.rows, logP.columns, [&](size_t row) {
    masses[row][0] = kernels().plainMass(logP[row], classes.of.data, logP.columns);
    for (size_t token : classes.special) {
      masses[row][classes.of[token]] += std::exp(static_cast<double>(logP[row][token]));
    }
  });
  return result;
}

}  // namespace tailgauge
