// The kernels of attention. They take four keys at a time, so that a query or a sum is loaded once for all four.
#pragma once
#include "loops.h"

namespace tailgauge {
namespace {

constexpr size_t kKeys = 4;

// Part of the rows from `first` on. Past the end, the last stands in.
struct Block {
  const float* row[kKeys];

  Block(const float* const* rows, size_t first, size_t n, size_t offset) {
    for (size_t k = 0; k < kKeys; k++) row[k] = rows[first + k < n ? first + k : n - 1] + offset;
  }

  // A text's keys may lie anywhere, so the processor cannot guess which it will need.
  void prefetch([[maybe_unused]] size_t at) const {
#if defined(__GNUC__)
#pragma GCC unroll 4
    for (size_t k = 0; k < kKeys; k++) __builtin_prefetch(row[k] + at);
#endif
  }
};

inline void dots(float* into, const float* query, const Block& keys, size_t size) {
  float lanes[kKeys][kLanes] = {};
  size_t i = 0;
  for (; i + kLanes <= size; i += kLanes) {
#pragma GCC unroll 4
    for (size_t k = 0; k < kKeys; k++) {
#pragma omp simd
      for (size_t j = 0; j < kLanes; j++) lanes[k][j] += query[i + j] * keys.row[k][i + j];
    }
  }
  float quarters[kKeys][4];
#pragma GCC unroll 4
  for (size_t k = 0; k < kKeys; k++)
    for (size_t j = 0; j < 4; j++)
      quarters[k][j] = (lanes[k][j] + lanes[k][j + 8]) + (lanes[k][j + 4] + lanes[k][j + 12]);
  for (size_t k = 0; k < kKeys; k++) into[k] = (quarters[k][0] + quarters[k][1]) + (quarters[k][2] + quarters[k][3]);
  for (; i < size; i++)
    for (size_t k = 0; k < kKeys; k++) into[k] += query[i] * keys.row[k][i];
}

// Calls use(head, first, block) for each head and each block of its group's rows.
template <typename Use>
inline void byBlocks(const float* const* rows, const Heads& heads, size_t n, Use use) {
  const size_t groups = heads.groups, inGroup = heads.inGroup, size = heads.size;
  for (size_t first = 0; first < n; first += kKeys) {
    for (size_t group = 0; group < groups; group++) {
      const Block block(rows, first, n, group * size), later(rows, first + 2 * kKeys, n, group * size);
      for (size_t at = 0; at < size; at += kLanes) later.prefetch(at);
      for (size_t head = group * inGroup; head < (group + 1) * inGroup; head++) use(head, first, block);
    }
  }
}

void score(float* scores, const float* queries, const float* const* keys, const Heads& heads, float scale, size_t n) {
  const size_t size = heads.size;
  byBlocks(keys, heads, n, [=](size_t head, size_t first, const Block& block) {
    float found[kKeys];
    dots(found, queries + head * size, block, size);
    float* into = scores + head * n + first;
    if (first + kKeys <= n)
      for (size_t k = 0; k < kKeys; k++) into[k] = scale * found[k];
    else
      for (size_t k = 0; first + k < n; k++) into[k] = scale * found[k];
  });
}

void mix(float* into, const float* weights, const float* const* values, const Heads& heads, size_t n) {
  const size_t size = heads.size;
  memset(into, 0, heads.groups * heads.inGroup * size * sizeof(float));
  byBlocks(values, heads, n, [=](size_t head, size_t first, const Block& block) {
    const auto weight = [=](size_t k) { return first + k < n ? weights[head * n + first + k] : 0.0f; };
    const float a = weight(0), b = weight(1), c = weight(2), d = weight(3);
    const float *w = block.row[0], *x = block.row[1], *y = block.row[2], *z = block.row[3];
    float* sums = into + head * size;
#pragma omp simd
    for (size_t i = 0; i < size; i++) sums[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i];
  });
}

void hide(float* into, const float* x, const float* distance, float span, size_t n) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) into[i] = x[i] + (distance[i] < span ? 0.0f : -INFINITY);
}

// x = exp(x - shift), or 0 where that is so small that a product with it could be subnormal. → their sum
inline double exponentiate(float* x, float shift, size_t n) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (size_t i = 0; i < n; i++) {
    const double chance = wideExp(x[i] - shift + (x[i] - shift < -60.0f ? -INFINITY : 0.0f));
    total += chance;
    x[i] = static_cast<float>(chance);
  }
  return total;
}

void softmax(float* x, size_t m, float* y, size_t n) {
  const float ofX = largest(x, m), ofY = largest(y, n), most = ofX > ofY ? ofX : ofY;
  const float scale = static_cast<float>(1 / (exponentiate(x, most, m) + exponentiate(y, most, n)));
#pragma omp simd
  for (size_t i = 0; i < m; i++) x[i] *= scale;
#pragma omp simd
  for (size_t i = 0; i < n; i++) y[i] *= scale;
}

}  // namespace
}  // namespace tailgauge
