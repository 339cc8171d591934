// Loops over one row, compiled once for each instruction set. Every array has `n` elements.
#pragma once
#include <cstddef>
#include <cstdint>

namespace tailgauge {

struct AdamWStep {
  float rate, beta1, beta2, epsilon, weightDecay;
  float gradientScale;
  float firstCorrection, secondCorrection;  // 1 - beta^step
};

// Grouped-query attention: `groups` keys, each read by `inGroup` queries of this `size`.
struct Heads {
  size_t groups, inGroup, size;
};

// [heads, columns] Keys go by blocks of kKeys, so a last block's spare columns are written as scores, and must be 0 as
// weights.
struct Scores {
  float* data;
  size_t columns;
};

constexpr size_t kKeys = 4;
// Floats in the widest vector, and in a line of the cache.
constexpr size_t kLanes = 16;
constexpr uint8_t kZeroLevel = 128;

struct Kernels {
  const char* name;
  float (*largest)(const float* x, size_t n);
  // Σ exp((x - shift) * scale)
  double (*sumExp)(const float* x, float shift, float scale, size_t n);
  // x = (x - shift) * scale - offset
  void (*normalise)(float* x, float shift, float scale, float offset, size_t n);
  // Σ exp(logP) over the tokens of class 0
  double (*plainMass)(const float* logP, const int32_t* classOf, size_t n);
  // weights = exp(logP) * twist
  void (*weigh)(double* weights, const float* logP, double twist, size_t n);
  double (*sum)(const double* x, size_t n);
  double (*sumSquares)(const float* x, size_t n);
  // into += x * scale
  void (*addScaled)(float* into, const float* x, float scale, size_t n);
  // into += exp(logP) * scale
  void (*addChances)(double* into, const float* logP, double scale, size_t n);
  // into += x * x
  void (*addSquares)(float* into, const float* x, size_t n);
  // KL(q ‖ p)
  double (*divergence)(const float* logQ, const float* logP, size_t n);
  // gradient = q * (klWeight * (logQ - logP) + offset)
  void (*logitGradient)(float* gradient, const float* logQ, const float* logP, double klWeight, double offset,
                        size_t n);
  // Σ q * (p / q)^order
  double (*ratioMoment)(const float* logQ, const float* logP, float order, size_t n);
  // gradient = q * (offset - weight * (p / q)^order)
  void (*ratioGradient)(float* gradient, const float* logQ, const float* logP, float order, double weight,
                        double offset, size_t n);
  void (*adamW)(float* weights, const float* gradient, float* mean, float* square, const AdamWStep& step,
                size_t n);

  // scores [heads, n] = scale * queries [heads, size] · each of the keys [groups, size]
  void (*score)(Scores scores, const float* queries, const float* const* keys, const Heads& heads, float scale,
                size_t n);
  // In place, with no weight where the mask is not 0. n is a multiple of kLanes.
  void (*maskedSoftmax)(float* x, const float* mask, size_t n);
  // into [heads, size] = Σ weights [heads, n] * each of the values [groups, size]
  void (*mix)(float* into, Scores weights, const float* const* values, const Heads& heads, size_t n);

  // into = (x - centre) * gains
  void (*even)(float* into, const float* x, const float* centre, const float* gains, size_t n);
  // The fast Walsh-Hadamard transform of x [parts, n / parts] along its first axis, in place.
  void (*hadamard)(float* x, size_t parts, size_t n);
  // x ≈ step * (levels - kZeroLevel). → the step, which is NaN if x is not finite
  float (*toLevels)(uint8_t* levels, const float* x, size_t n);
  // into = sums * step * scales + bias
  void (*fromSums)(float* into, const int32_t* sums, float step, const float* scales, const float* bias, size_t n);
};

// The portable path is SSE2 on x86-64 and NEON on Arm.
extern const Kernels portable, avx2, avx512;

}  // namespace tailgauge
