// The kernels of what comes before and after an 8-bit product.
#pragma once
#include "loops.h"

namespace tailgauge {
namespace {

void even(float* into, const float* x, const float* centre, const float* gains, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] = (x[i] - centre[i]) * gains[i];
}

void hadamard(float* x, size_t parts, size_t n) {
  for (size_t half = n / 2; parts > 1; half /= 2, parts /= 2) {
    for (float* first = x; first < x + n; first += 2 * half) {
      float* second = first + half;
#pragma omp simd
      for (size_t i = 0; i < half; i++) {
        const float sum = first[i] + second[i];
        second[i] = first[i] - second[i];
        first[i] = sum;
      }
    }
  }
}

float toLevels(uint8_t* levels, const float* x, size_t n) {
  // As whole numbers, the sizes keep their order, and NaN is the largest.
  int32_t most = 0;
#pragma omp simd reduction(max : most)
  for (size_t i = 0; i < n; i++) {
    int32_t bits;
    memcpy(&bits, x + i, sizeof bits);
    bits &= INT32_MAX;
    most = bits > most ? bits : most;
  }
  float range;
  memcpy(&range, &most, sizeof range);
  if (!(range > 1e-30f && range < INFINITY)) {
    memset(levels, kZeroLevel, n);
    return range <= 1e-30f ? 0 : NAN;
  }
  const float perUnit = 127 / range;
#pragma omp simd
  for (size_t i = 0; i < n; i++) levels[i] = static_cast<uint8_t>(static_cast<int32_t>(x[i] * perUnit + 128.5f));
  return range / 127;
}

void fromSums(float* into, const int32_t* sums, float step, const float* scales, const float* bias, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] = static_cast<float>(sums[i]) * scales[i] * step + bias[i];
}

}  // namespace
}  // namespace tailgauge
