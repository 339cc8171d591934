// What the kernels' loops share. Only kernels.cc may include this, as it is compiled for each instruction set.
#pragma once
#include <math.h>
#include <string.h>

#include "kernels.h"

namespace tailgauge {
namespace {

// exp(x) for x <= 700, with a float's precision and a double's range: probabilities far below 1e-38 count.
// NaN stays NaN.
inline double wideExp(float x) {
  constexpr float kLowest = -700.0f, kRounder = 12582912.0f;  // 1.5 * 2^23
  const float bounded = x < kLowest ? kLowest : x;
  const float shifted = bounded * 1.44269504f + kRounder;
  const float twos = shifted - kRounder;
  const float r = bounded - twos * 0.693359375f + twos * 2.12194440e-4f;  // ln 2 in two parts
  const float series =
      1 + r * (1 + r * (1 / 2.f + r * (1 / 6.f + r * (1 / 24.f + r * (1 / 120.f + r * (1 / 720.f + r / 5040))))));
  uint32_t low;  // the low bits of `shifted` hold `twos`
  memcpy(&low, &shifted, sizeof low);
  const uint64_t bits = static_cast<uint64_t>(low + 1023) << 52;
  double power;
  memcpy(&power, &bits, sizeof power);
  return (x < kLowest ? 0.0f : series) * power;
}

inline float largest(const float* x, size_t n) {
  constexpr size_t kAtOnce = 32;
  float lanes[kAtOnce], most = -INFINITY;
  for (float& lane : lanes) lane = -INFINITY;
  size_t i = 0;
  for (; i + kAtOnce <= n; i += kAtOnce) {
#pragma omp simd
    for (size_t j = 0; j < kAtOnce; j++) lanes[j] = x[i + j] > lanes[j] ? x[i + j] : lanes[j];
  }
  for (; i < n; i++) most = x[i] > most ? x[i] : most;
  for (float lane : lanes) most = lane > most ? lane : most;
  return most;
}

}  // namespace
}  // namespace tailgauge
