// Written for the compiler's vectoriser; the build names the table by INSTRUCTION_SET. No C++ library
// template may be used here: the linker could keep this file's AVX-512 copy of it for the whole addon.
#include "kernels.h"

#include "attention_loops.h"
#include "loops.h"
#include "rounding_loops.h"

namespace tailgauge {
namespace {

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

}  // namespace

#define QUOTE(name) #name
#define NAME_OF(name) QUOTE(name)
const Kernels INSTRUCTION_SET = {
    NAME_OF(INSTRUCTION_SET), largest, sumExp, normalise, plainMass, weigh, sum, sumSquares, addScaled,
    addChances, addSquares, divergence, logitGradient, ratioMoment, ratioGradient, adamW,
    score, maskedSoftmax, mix, even, hadamard, toLevels, fromSums};

}  // namespace tailgauge
