// Written for the compiler's vectoriser; the build names the table by INSTRUCTION_SET. No C++ library
// template may be used here: the linker could keep this file's AVX-512 copy of it for the whole addon.
#include "kernels.h"

#include <math.h>
#include <string.h>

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

float largest(const float* x, size_t n) {
  constexpr size_t kLanes = 32;
  float lanes[kLanes], most = -INFINITY;
  for (float& lane : lanes) lane = -INFINITY;
  size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
#pragma omp simd
    for (size_t j = 0; j < kLanes; j++) lanes[j] = x[i + j] > lanes[j] ? x[i + j] : lanes[j];
  }
  for (; i < n; i++) most = x[i] > most ? x[i] : most;
  for (float lane : lanes) most = lane > most ? lane : most;
  return most;
}

double sumExp(const float* x, float shift, float scale, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) total += wideExp((x[i] - shift) * scale);
  return total;
}

void normalise(float* x, float shift, float scale, float offset, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) x[i] = (x[i] - shift) * scale - offset;
}

double plainMass(const float* logP, const int32_t* classOf, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) total += wideExp(logP[i] + (classOf[i] == 0 ? 0.0f : -INFINITY));
  return total;
}

void weigh(double* weights, const float* logP, double twist, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) weights[i] = wideExp(logP[i]) * twist;
}

double sum(const double* x, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) total += x[i];
  return total;
}

double sumSquares(const float* x, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) total += static_cast<double>(x[i]) * x[i];
  return total;
}

void addScaled(float* into, const float* x, float scale, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] += x[i] * scale;
}

void addChances(double* into, const float* logP, double scale, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] += wideExp(logP[i]) * scale;
}

void addSquares(float* into, const float* x, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] += fabsf(x[i]) < 1e-18f ? 0.0f : x[i] * x[i];  // no subnormals
}

double divergence(const float* logQ, const float* logP, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) total += wideExp(logQ[i]) * (logQ[i] - logP[i]);
  return total;
}

// Subnormal gradients would slow the matrix multiplication that follows many times over.
inline float flushed(double gradient) {
  const float exact = static_cast<float>(gradient);
  return fabsf(exact) < 1e-30f ? 0.0f : exact;
}

void logitGradient(float* gradient, const float* logQ, const float* logP, double klWeight, double offset,
                   size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) gradient[i] = flushed(wideExp(logQ[i]) * (klWeight * (logQ[i] - logP[i]) + offset));
}

// q * (p / q)^order. One that is capped here is still far beyond a float, so the gradient shows it as infinite.
inline double ratioTerm(float logQ, float logP, float order) {
  const float log = logP + (order - 1) * (logP - logQ);
  return wideExp(log > 600.0f ? 600.0f : log);
}

double ratioMoment(const float* logQ, const float* logP, float order, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) total += ratioTerm(logQ[i], logP[i], order);
  return total;
}

void ratioGradient(float* gradient, const float* logQ, const float* logP, float order, double weight, double offset,
                   size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    gradient[i] = flushed(wideExp(logQ[i]) * offset - weight * ratioTerm(logQ[i], logP[i], order));
  }
}

void adamW(float* weights, const float* gradient, float* mean, float* square, const AdamWStep& step, size_t n) {
  const AdamWStep s = step;
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    const float g = gradient[i] * s.gradientScale;
    mean[i] = s.beta1 * mean[i] + (1 - s.beta1) * g;
    square[i] = s.beta2 * square[i] + (1 - s.beta2) * g * g;
    const float direction = mean[i] / s.firstCorrection / (sqrtf(square[i] / s.secondCorrection) + s.epsilon);
    weights[i] = weights[i] * (1 - s.rate * s.weightDecay) - s.rate * direction;
  }
}

constexpr size_t kLanes = 16;

// A text's keys lie far apart, so the processor cannot guess which it will need.
inline void prefetch(const float* const* rows, size_t i, size_t size, size_t n) {
#if defined(__GNUC__)
  if (i < n)
    for (size_t at = 0; at < size; at += kLanes) __builtin_prefetch(rows[i] + at);
#endif
}

inline float dot(const float* x, const float* y, size_t n) {
  float lanes[kLanes] = {}, rest = 0;
  size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) {
#pragma omp simd
    for (size_t j = 0; j < kLanes; j++) lanes[j] += x[i + j] * y[i + j];
  }
  for (; i < n; i++) rest += x[i] * y[i];
  float quarter[4];
  for (size_t j = 0; j < 4; j++) quarter[j] = (lanes[j] + lanes[j + 8]) + (lanes[j + 4] + lanes[j + 12]);
  return (quarter[0] + quarter[2]) + (quarter[1] + quarter[3]) + rest;
}

void score(float* scores, const float* queries, const float* const* keys, const Heads& heads, float scale, size_t n) {
  const size_t groups = heads.groups, inGroup = heads.inGroup, size = heads.size;
  for (size_t i = 0; i < n; i++) {
    prefetch(keys, i + 4, groups * size, n);
    for (size_t group = 0, head = 0; group < groups; group++)
      for (size_t j = 0; j < inGroup; j++, head++)
        scores[head * n + i] = scale * dot(queries + head * size, keys[i] + group * size, size);
  }
}

void hide(float* into, const float* x, const float* distance, float span, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] = x[i] + (distance[i] < span ? 0.0f : -INFINITY);
}

// x = exp(x - shift), or 0 where that is so small that a product with it could be subnormal. → their sum
double exponentiate(float* x, float shift, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) {
    const double chance = wideExp(x[i] - shift < -60.0f ? -INFINITY : x[i] - shift);
    total += chance;
    x[i] = static_cast<float>(chance);
  }
  return total;
}

void softmax(float* x, size_t m, float* y, size_t n) {
  const float ofX = largest(x, m), ofY = largest(y, n), most = ofX > ofY ? ofX : ofY;
  const float scale = static_cast<float>(1 / (exponentiate(x, most, m) + exponentiate(y, most, n)));
  normalise(x, 0, scale, 0, m);
  normalise(y, 0, scale, 0, n);
}

void mix(float* into, const float* weights, const float* const* values, const Heads& heads, size_t n) {
  const size_t groups = heads.groups, inGroup = heads.inGroup, size = heads.size;
  memset(into, 0, groups * inGroup * size * sizeof(float));
  for (size_t i = 0; i < n; i++) {
    prefetch(values, i + 4, groups * size, n);
    for (size_t group = 0, head = 0; group < groups; group++)
      for (size_t j = 0; j < inGroup; j++, head++)
        addScaled(into + head * size, values[i] + group * size, weights[head * n + i], size);
  }
}

}  // namespace

#define QUOTE(name) #name
#define NAME_OF(name) QUOTE(name)
const Kernels INSTRUCTION_SET = {
    NAME_OF(INSTRUCTION_SET), largest, sumExp, normalise, plainMass, weigh, sum, sumSquares, addScaled,
    addChances, addSquares, divergence, logitGradient, ratioMoment, ratioGradient, adamW, score, hide, softmax, mix};

}  // namespace tailgauge
